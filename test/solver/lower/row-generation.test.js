import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { runTaskNow } from '../../../lib/runtime/scheduler.js'
import { spanOf } from '../../../lib/solver/job.js'
import { LowerBound } from '../../../lib/solver/lower/lower-bound.js'
import { RowGeneration } from '../../../lib/solver/lower/row-generation.js'
import { NeighbourIndex } from '../../../lib/solver/spatial/neighbour-index.js'
import { PACKING } from '../../../lib/solver/tuning.js'
import { randomFrom, seeds, tangles, times, uniform } from '../../support/inputs.js'
import { discSets, fractionalOptimum } from '../../support/optimum.js'
import { globe, plane, REACH } from '../../support/worlds.js'
import { embed, sum, withTuning } from '../support.js'

/** The weights of each round, in the order of the points. */
function roundsOf(job, count, coverSize) {
  const index = runTaskNow(NeighbourIndex.of(job.shape, job, spanOf(job.problem)))
  const lowerBound = runTaskNow(LowerBound.of(job, index))
  const family = lowerBound.family(coverSize)
  const hardness = new Float64Array(index.size)
  const generation = runTaskNow(
    RowGeneration.of(lowerBound, family, spanOf(job.problem) / 2, hardness),
  )
  return times(count, () => {
    const weights = []
    runTaskNow(generation.round()).forEach((weight, item) => (weights[index.source[item]] = weight))
    return weights
  })
}

function realSets(world, points, problem) {
  if (problem === 'cover') return discSets(world, points)
  return points.map((a) =>
    [...points.keys()].filter((i) => world.distance(a, points[i]) <= 2 * REACH),
  )
}

describe.each([plane('l2'), plane('l1'), globe(1, [9, 89]), globe(1e6, [0, 90])])(
  '$name',
  (world) => {
    describe('with few witnesses sampled and kept', () => {
      withTuning(PACKING, { samplePerActive: 0.3, maxEntries: 60, sweeps: 6, firstCellWidth: 1.5 })

      // A cover size of 0 makes a dominating set count as dense, so that discs stand in for its sets.
      test.each([
        ['cover', Infinity],
        ['dominating-set', Infinity],
        ['dominating-set', 0],
      ])('no real set of a %s holds more than 1 (cover size %d)', (problem, coverSize) => {
        const slacks = fc.constantFrom([0], [0.1], [0, 1e-9, 0.02, 0.3])
        const holds = (points, choices, seed) => {
          const random = randomFrom(seed)
          const { shape, items } = embed(world, points, choices, random)
          const witnesses = seed & 1 ? embed(world, points).items : undefined
          if (witnesses)
            witnesses.slack = witnesses.slack.map((s) => (random() < 0.2 ? Infinity : s))
          const sets = realSets(world, points, problem)
          for (const weights of roundsOf({ ...items, witnesses, shape, problem }, 4, coverSize)) {
            const loads = sets.map((set) => sum(set.map((i) => weights[i])))
            expect(Math.max(...loads)).toBeLessThanOrEqual(1 + 1e-12)
            expect(Math.min(...weights)).toBeGreaterThanOrEqual(0)
            expect(
              weights.some((weight, i) => weight > 0 && witnesses?.slack[i] === Infinity),
            ).toBe(false)
          }
        }
        fc.assert(fc.property(tangles(world, 30), slacks, seeds, holds), { numRuns: 40 })
      })
    })

    test.each(['cover', 'dominating-set'])(
      'the rounds approach the fractional optimum: %s',
      (problem) => {
        const points = uniform(world, 110, problem === 'cover' ? 6 : 8.5, randomFrom(3))
        const { shape, items } = embed(world, points)
        const sums = roundsOf({ ...items, shape, problem }, 20, Infinity).map(sum)
        const best = fractionalOptimum(realSets(world, points, problem), points)
        expect(Math.max(...sums)).toBeLessThanOrEqual(best + 1e-6)
        expect(Math.max(...sums)).toBeGreaterThan(0.98 * best)
      },
    )
  },
)
