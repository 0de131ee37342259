import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { DiscFamily } from '../../../lib/solver/lower/set-families.js'
import { Packing } from '../../../lib/solver/lower/packing.js'
import { NeighbourIndex } from '../../../lib/solver/spatial/neighbour-index.js'
import { runTask } from '../../../lib/runtime/scheduler.js'
import { randomFrom, seeds, tangles, times } from '../../support/inputs.js'
import { discSets as realSets } from '../../support/optimum.js'
import { globe, plane } from '../../support/worlds.js'
import { embed } from '../support.js'

// On the globe the walk is shortened in each hemisphere, but not at the equator or a pole.
const globes = [
  [0, 90],
  [30, 62],
  [170, 3],
  [-70, -30],
  [0, -78],
].map((origin) => globe(1e6, origin))
const worlds = [plane('l2'), plane('linf'), plane('l1'), globe(1, [9, 89]), ...globes]

describe.each(worlds)('$name', (world) => {
  const slacks = fc.constantFrom([0], [0.1], [0, 1e-9, 0.02, 0.3])

  test('the rim walk lists all that a real disc holds, and a packing answers to it', async () => {
    const holds = async (few, choices, seed) => {
      const points = [...few, ...few.slice(0, 3)]
      const { shape, items } = embed(world, points, choices, randomFrom(seed))
      const index = await runTask(NeighbourIndex.of(shape, items))
      const sets = await runTask(new DiscFamily(index).list(Int32Array.from(points.keys())))
      const listed = times(sets.first.length - 1, (k) =>
        sets.members.slice(sets.first[k], sets.first[k + 1]).map((item) => index.source[item]),
      )
      const real = realSets(world, points)
      const isListed = (set) => listed.some((list) => set.every((i) => list.includes(i)))
      expect(real.filter((set) => !isListed(set))).toEqual([])

      const packing = await runTask(Packing.of(sets, index.size))
      await runTask(packing.ascend(Math.abs(seed) % 20))
      const weights = []
      ;(await runTask(packing.feasible())).forEach((w, item) => (weights[index.source[item]] = w))
      const loads = real.map((set) => set.reduce((sum, i) => sum + weights[i], 0))
      expect(Math.min(...weights)).toBeGreaterThanOrEqual(0)
      expect(Math.max(...loads)).toBeLessThanOrEqual(1 + 1e-12)
    }
    await fc.assert(fc.asyncProperty(tangles(world, 24), slacks, seeds, holds), { numRuns: 80 })
  })
})
