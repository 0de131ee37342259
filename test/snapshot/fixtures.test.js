import { crc32 } from 'node:zlib'
import { expect, test } from 'vitest'
import { resolveSettings } from '../../lib/api/options.js'
import { ALGORITHM_NAMES, PROBLEMS } from '../../lib/algorithms/settings.js'
import { ALGORITHMS } from '../../lib/algorithms/registry.js'
import { loadSketch } from '../../lib/index.js'
import { digest, emptyIn, fixture, FIXTURES, KINDS, planted } from './support.js'

test.each(FIXTURES)(
  '$name of format $format still means the same',
  async ({ name, format, options, regime, sizes }) => {
    const stored = fixture(name)
    const { batch, optimum } = planted(options, sizes)
    const sketch = loadSketch(stored)
    expect(digest(sketch.toBytes())).toBe(digest(stored))
    expect(digest(emptyIn(format, options).add(batch).toBytes())).toBe(digest(stored))
    const { lower, upper, complete, bytes } = await sketch.estimate({ effort: 'fast' })
    expect(lower).toBeLessThanOrEqual(optimum)
    expect(upper).toBeGreaterThanOrEqual(optimum)
    // The coarsest state has every window, but may be solved as a sample.
    if (regime !== 'coarsest') expect(complete).toBe(!/sampled|dropped/.test(regime))
    expect(bytes).toBeGreaterThanOrEqual(stored.length)
  },
)

test('each problem of each one-pass algorithm has its fixtures', () => {
  const covered = Object.values(KINDS).map(
    ({ algorithm, problem = 'cover' }) => `${algorithm} ${problem}`,
  )
  for (const algorithm of ALGORITHM_NAMES.filter((name) => ALGORITHMS[name].create)) {
    for (const problem of PROBLEMS) {
      const served = [{}, { dimensions: 1 }, { metric: 'linf' }].some((space) =>
        ALGORITHMS[algorithm].serves(resolveSettings({ algorithm, problem, ...space })),
      )
      if (served) expect(covered).toContain(`${algorithm} ${problem}`)
    }
  }
})

test('the envelope is as docs/snapshot-format.md says', () => {
  const bytes = fixture('adaptive-sphere.whole')
  const [version, text, state] = [4, 8, 12].map((at) => bytes.readUInt32LE(at))
  expect([bytes.toString('latin1', 0, 4), version, bytes.length]).toEqual([
    'UDCS',
    1,
    20 + text + state,
  ])
  expect(JSON.parse(bytes.subarray(16, 16 + text))).toMatchObject({
    radius: '1000m',
    maxBytes: 65536,
  })
  expect(bytes.readUInt32LE(bytes.length - 4)).toBe(crc32(bytes.subarray(0, -4)))
})
