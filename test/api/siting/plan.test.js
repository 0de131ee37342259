import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { cover } from '../../../lib/core.js'
import { BOUND, LEVELS, PARTIAL_BUDGETS } from '../../../lib/solver/partial/tuning.js'
import { withTuning } from '../../solver/support.js'
import { blob, randomFrom, seeds, tangles, times } from '../../support/inputs.js'
import { globe, plane, WORLDS } from '../../support/worlds.js'
import { coveredBy, mostCovered, weightOf } from './oracle.js'

const RUNS = Number(process.env.FC_RUNS ?? 1)

/** Points with duplicates, and every combination of the options. */
function problems(world, inputs) {
  return fc.tuple(inputs, seeds).map(([input, seed]) => {
    const random = randomFrom(seed)
    const pick = (...values) => values[Math.floor(random() * values.length)]
    const points = [...input, ...input.slice(0, pick(0, 0, 2))]
    const weigh = pick(
      () => 1,
      () => pick(0, 1, 2, 3, 1000),
      () => 10 * random() ** 3,
    )
    const nearPoints = (count) =>
      times(count, () =>
        world.step(pick(...points), pick(0, 7 * random()), pick(1, 1.3 * random())),
      )
    const options = {
      maxDiscs: pick(undefined, undefined, 0, 1, 2, 3, 50),
      coverage: pick(undefined, undefined, 0.5, 0.8, 0.995, 1),
      minWeight: pick(undefined, undefined, undefined, 1, 2, 2.5),
      sites: pick(undefined, undefined, 'points', nearPoints(pick(0, 1, 6, 20))),
      existing: pick(undefined, undefined, nearPoints(pick(1, 2))),
    }
    return { points, weights: points.map(weigh), ...options }
  })
}

function solve(world, { points, weights, ...options }, effort) {
  const records = points.map(([x, y], i) => ({ x, y, people: weights[i] }))
  return cover(records, { ...world.options, ...options, weight: 'people', effort })
}

/** Checks all that an answer claims, and returns the true weight for each number of discs. */
function expectTruthful(world, problem, { centres, estimate }) {
  const { points, weights, sites, existing = [], maxDiscs, minWeight = 0, coverage } = problem
  const { lower, upper, covered, total, coveredAtMost, unreachable } = estimate
  const most = mostCovered(world, problem)
  const rounding = 1e-12 * total
  const places = centres.map(({ x, y }) => [x, y])
  const truly = (count) =>
    weightOf(coveredBy(world, points, [...existing, ...places.slice(0, count)]), weights)

  expect(total).toBeCloseTo(weightOf(-1, weights), 9)
  expect(upper).toBe(centres.length)
  expect(upper).toBeLessThanOrEqual(maxDiscs ?? Infinity)
  let claimed = truly(0)
  centres.forEach(({ weight }, disc) => {
    expect(weight).toBeGreaterThanOrEqual(Math.max(minWeight, Number.MIN_VALUE))
    expect(weight).toBeLessThanOrEqual(centres[disc - 1]?.weight ?? Infinity)
    expect((claimed += weight)).toBeLessThanOrEqual(truly(disc + 1) + rounding)
  })
  expect(covered).toBeCloseTo(claimed, 9)
  if (sites) {
    expect(coveredBy(world, places, sites === 'points' ? points : sites, 0)).toBe(2 ** upper - 1)
    expect(unreachable).toBeLessThanOrEqual(total - most.at(-1) + rounding)
  }
  expect(lower).toBeLessThanOrEqual(upper)
  const aim = Math.min(covered, (coverage ?? 1) * total)
  if (lower > 0) expect(most[lower - 1]).toBeLessThan(aim)
  if (maxDiscs !== undefined) {
    expect(coveredAtMost).toBeGreaterThanOrEqual(most[Math.min(maxDiscs, points.length)] - rounding)
  }
  return most
}

describe('every bound holds', () => {
  test.each(WORLDS.map((world) => [world.name, world]))('%s', async (_, world) => {
    const property = fc.asyncProperty(
      problems(world, tangles(world, 11)),
      fc.constantFrom('fast', 'fast', 'balanced'),
      async (problem, effort) =>
        void expectTruthful(world, problem, await solve(world, problem, effort)),
    )
    await fc.assert(property, { numRuns: 20 * RUNS })
  })
})

const PRECISE = [
  plane('l2'),
  plane('l1', 3, [-100, 40]),
  plane('linf', 0.25),
  globe(20_000, [179.9, 62]),
]
const NAMED = PRECISE.map((world) => [world.name, world])

describe('every bound holds where the search and the bound work on merged cells', () => {
  withTuning(LEVELS, { widths: [1 / 4, 1 / 2], minShrink: 1, minItems: 1 })
  withTuning(PARTIAL_BUDGETS.balanced.bound, { maxItems: 1, itemsPerRadius: 1 })
  withTuning(BOUND, { maxEntries: 10, coarsestRadius: 0.2 })

  test.each(NAMED)('%s', async (_, world) => {
    const crowds = seeds
      .map(randomFrom)
      .map((random) =>
        blob(world, world.origin, 4, 2, random).flatMap((centre) =>
          blob(world, centre, 3, 0.3, random),
        ),
      )
    const property = fc.asyncProperty(problems(world, crowds), async (problem) => {
      expectTruthful(world, problem, await solve(world, problem, 'balanced'))
    })
    await fc.assert(property, { numRuns: 20 * RUNS })
  })
})

describe("effort 'exact' finds the optimum and proves it", () => {
  // With no search to speak of, it is the integer programs that must find the answer.
  withTuning(PARTIAL_BUDGETS, { exact: { ...PARTIAL_BUDGETS.fast, movesPerItem: 0.1 } })

  test.each(NAMED)('%s', async (_, world) => {
    const onGrid = (random) =>
      times(11, () => world.at(...times(2, () => Math.floor(6 * random()) - 3)))
    const inputs = fc.oneof(
      seeds.map((seed) => blob(world, world.origin, 12, 3, randomFrom(seed))),
      seeds.map((seed) => onGrid(randomFrom(seed))),
    )
    const property = fc.asyncProperty(problems(world, inputs), async (problem) => {
      const answer = await solve(world, problem, 'exact')
      const { lower, upper, covered, total, open, unreachable = 0 } = answer.estimate
      const { maxDiscs = Infinity, minWeight = 0, coverage = 1 } = problem
      const most = expectTruthful(world, problem, answer)
      const allowed = most.slice(0, maxDiscs + 1)
      expect({ lower, open }).toEqual({ lower: upper, open: 0 })
      expect(unreachable).toBeCloseTo(total - most.at(-1), 9)
      const aim = Math.min(coverage * total, allowed.at(-1)) * (1 - 1e-12)
      if (minWeight === 0) {
        expect(covered).toBeGreaterThanOrEqual(aim)
        expect(upper).toBe(allowed.findIndex((weight) => weight >= aim))
      } else if (problem.coverage === undefined) {
        const profit = Math.max(...allowed.map((weight, discs) => weight - minWeight * discs))
        expect(covered - minWeight * upper).toBeCloseTo(profit, 6)
      }
    })
    await fc.assert(property, { numRuns: 30 * RUNS })
  })
})
