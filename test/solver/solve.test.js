import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { solveJob } from '../../lib/solver/solve.js'
import { BUDGETS, EXACT_LIMITS, PACKING, SEARCH } from '../../lib/solver/tuning.js'
import { blob, randomFrom, seeds, tangles, uniform } from '../support/inputs.js'
import { optimum } from '../support/optimum.js'
import { globe, missed, plane, WORLDS } from '../support/worlds.js'
import { embed, sum, withTuning } from './support.js'

/** Solves for the points, and checks the shares and that the discs cover. */
async function solve(world, points, options, ...blur) {
  const { shape, items, project } = embed(world, points, ...blur)
  const { problem = 'cover' } = options
  const centres = problem === 'cover'
  const job = { ...items, shape, problem, effort: 'balanced', floorShare: 1, centres, ...options }
  const solution = await solveJob(job)
  expect(sum(solution.lowerShares)).toBeCloseTo(solution.lower, 2)
  if (!job.centres) expect(sum(solution.upperShares)).toBe(solution.upper)
  else {
    expect(solution.centres.length).toBe(3 * solution.upper)
    expect(missed(world, points, project(solution.centres))).toEqual([])
  }
  return solution
}

describe('with limits so low that small inputs count as dense', () => {
  withTuning(SEARCH, {
    activePerGroup: { whole: 1, first: 1, most: 2 },
    tileSide: 3,
    maxItemsToRefit: 4,
  })
  withTuning(PACKING, { samplePerActive: 0.5, firstCellWidth: 2, sweeps: 5 })
  withTuning(EXACT_LIMITS, { pairs: 0, cellWidth: 2 })
  withTuning(BUDGETS, { best: { ...BUDGETS.balanced, maxStepsPerItem: 0, stepsPerItem: 100 } })

  test.each(WORLDS)('$name: the bracket holds', async (world) => {
    const options = fc.record({
      problem: fc.constantFrom('cover', 'cover', 'dominating-set', 'independent-set'),
      effort: fc.constantFrom('balanced', 'exact'),
      budgetScale: fc.constantFrom(0, 0.05, 1),
      floorShare: fc.constantFrom(0, 1e-3),
      undivided: fc.boolean(),
    })
    const slacks = fc.constantFrom([0], [0], [0.05], [0, 1e-9, 0.02, 0.3])
    const holds = async (tangle, chosen, choices, seed) => {
      // The oracle counts a repeated point once, and so must a graph.
      const points = [...new Map(tangle.map((point) => [point.join(), point])).values()]
      const centres = chosen.problem === 'cover' && !chosen.undivided
      const { lower, upper } = await solve(
        world,
        points,
        { ...chosen, centres },
        choices,
        randomFrom(seed),
      )
      const best = optimum(world, points, chosen.problem)
      expect(lower).toBeLessThanOrEqual(best)
      expect(upper).toBeGreaterThanOrEqual(best)
    }
    await fc.assert(fc.asyncProperty(tangles(world, 45), options, slacks, seeds, holds), {
      numRuns: 20,
    })
  })

  test.each([
    ['cover', plane('l2'), 7],
    ['cover', plane('linf'), 8],
    ['cover', globe(20_000, [180, 60]), 7],
    ['dominating-set', plane('l2'), 12],
  ])('generated rows close what the search leaves open: %s %#', async (problem, world, side) => {
    let open = 0
    for (let seed = 1; seed <= 4; seed++) {
      const points = uniform(world, 70, side, randomFrom(seed))
      const options = { problem, budgetScale: 0, floorShare: 0 }
      open += (await solve(world, points, options)).open
      const best = optimum(world, points, problem)
      const exact = await solve(world, points, { ...options, effort: 'exact' })
      expect(exact).toMatchObject({ lower: best, upper: best, open: 0 })
    }
    expect(open).toBeGreaterThan(1)
  })
})

// Seven unit discs cover a disc of radius 2, and six cover none larger than 1.8 (Bezdek, 1979).
test.each([plane('l2'), globe(5000, [10, 50])])(
  '$name: a dense disc needs seven',
  async (world) => {
    const points = blob(world, world.origin, 6000, 1.97, randomFrom(1))
    const { lower, upper } = await solve(world, points, { floorShare: 0.2 })
    expect(upper).toBe(7)
    expect(lower).toBeGreaterThanOrEqual(6)
  },
)

test('the floor of work narrows a dense problem, and is not spent on a small one', async () => {
  const world = plane('l2')
  const dense = uniform(world, 6000, 9, randomFrom(1))
  const without = await solve(world, dense, { budgetScale: 0.25, floorShare: 0 })
  const withFloor = await solve(world, dense, { budgetScale: 0.25, floorShare: 0.2 })
  expect(withFloor.lower).toBeGreaterThan(without.lower)
  expect(withFloor.upper).toBeLessThan(without.upper)
  const small = await solve(world, uniform(world, 200, 12, randomFrom(1)), {})
  expect(small.work).toBeLessThan(BUDGETS.balanced.floor / 25)
})
