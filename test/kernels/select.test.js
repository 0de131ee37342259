import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { loadKernels } from '../../lib/kernels/kernels.js'
import { Run, RUN_POINTS } from '../../lib/kernels/run.js'

const halves = fc.constantFrom(0, 1, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1)
const hashLists = fc.array(fc.tuple(halves, halves), { maxLength: RUN_POINTS, size: 'medium' })

describe.each([
  ['with the kernels', new Run(loadKernels())],
  ['without them', new Run(undefined)],
])('%s', (_, run) => {
  const listed = (count) => [...run.selected.subarray(0, count)]

  test('a run selects the values within limits, or the hashes that do not repeat', () => {
    const { highs, lows } = run.cellHashes
    const holds = fc.property(hashLists, halves, halves, (hashes, lowest, highest) => {
      run.count = hashes.length
      hashes.forEach((hash, k) => ([highs[k], lows[k]] = hash))
      const within = [...hashes.keys()].filter((k) => hashes[k][1] <= highest)
      const changes = within.filter((k) => String(hashes[k]) !== String(hashes[k - 1]))
      const between = within.filter((k) => hashes[k][1] >= lowest)
      expect(listed(run.selectBetween(lows, lowest, highest))).toEqual(between)
      expect(listed(run.selectChanges(run.cellHashes, highest))).toEqual(changes)
    })
    fc.assert(holds, { numRuns: 500 })
  })
})
