import { Readable } from 'node:stream'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { RADIUS } from '../../../lib/algorithms/siting/tuning.js'
import { udcRadius } from '../../../lib/index.js'
import { withTuning } from '../../solver/support.js'
import { blob, randomFrom, seeds, times } from '../../support/inputs.js'
import { globe, plane } from '../../support/worlds.js'
import { mostCovered } from './oracle.js'

const RUNS = Number(process.env.FC_RUNS ?? 1)

async function smallestRadius(points, options) {
  const search = udcRadius(options)
  let estimate
  search.on('estimate', (value) => (estimate = value))
  const centres = await Readable.from(points).pipe(search).toArray()
  return { centres, estimate }
}

/** Each gives a world for any radius, and the radius at which its points are laid out. */
const SPACES = [
  ['l2', (radius) => plane('l2', radius), 1, {}],
  ['l1', (radius) => plane('l1', radius, [500, -20]), 7, { metric: 'l1' }],
  ['linf', (radius) => plane('linf', radius), 0.001, { metric: 'linf' }],
  ['the date line', (radius) => globe(radius, [179.99, -40]), 3000, { sphere: true }],
  ['a continent at the pole', (radius) => globe(radius, [10, 85]), 1.4e6, { sphere: true }],
]

function problems(world) {
  return seeds.map(randomFrom).map((random) => {
    const pick = (...values) => values[Math.floor(random() * values.length)]
    const scatter = (count) => blob(world, world.origin, count, 3, random)
    const onGrid = (count) =>
      times(count, () => world.at(...times(2, () => Math.floor(4 * random()) - 2)))
    const make = pick(scatter, onGrid)
    return {
      points: make(pick(1, 3, 11, 11, 11)),
      discs: pick(1, 2, 3, 5),
      sites: pick(undefined, undefined, 'points', make(pick(1, 12))),
      existing: pick(undefined, undefined, make(2)),
    }
  })
}

/** Checks the bracket, and returns whether the discs are enough at a given radius. */
function expectTruthful(worldAt, problem, { centres, estimate: { lower, upper } }) {
  const { points, discs, sites, existing = [] } = problem
  const weights = points.map(() => 1)
  const areEnough = (radius) =>
    mostCovered(worldAt(radius), { ...problem, weights })[Math.min(discs, points.length)] ===
    points.length
  const { distance } = worldAt(1)
  const needed = Math.max(
    ...points.map((point) =>
      Math.min(...[...centres, ...existing].map((centre) => distance(point, centre))),
    ),
  )
  expect(centres.length).toBeLessThanOrEqual(discs)
  expect(Math.abs(upper - needed)).toBeLessThanOrEqual(1e-9 * needed)
  for (const centre of sites ? centres : []) {
    expect((sites === 'points' ? points : sites).map(String)).toContain(String(centre))
  }
  expect(lower).toBeLessThanOrEqual(upper)
  if (lower > 0) expect(areEnough(lower * (1 - 1e-8))).toBe(false)
}

describe.each(SPACES)('%s', (_, worldAt, scale, options) => {
  const check = (effort, numRuns, more = () => {}) =>
    fc.assert(
      fc.asyncProperty(problems(worldAt(scale)), async (problem) => {
        const { points, ...asked } = problem
        const answer = await smallestRadius(points, { ...options, ...asked, effort })
        expectTruthful(worldAt, problem, answer)
        more(answer.estimate)
      }),
      { numRuns: numRuns * RUNS },
    )

  test("effort 'exact' closes the bracket", () =>
    check('exact', 8, ({ lower, upper }) => {
      // On the sphere no radius above 5,000 km is tried.
      expect(lower).toBeGreaterThanOrEqual(Math.min(upper * (1 - 1e-7), 5e6))
    }))

  describe('where the trials use only some of the points and sites', () => {
    withTuning(RADIUS, { minPoints: 8, pointsPerDisc: 0, maxSites: 8 })
    test('the bracket holds', () => check('fast', 10))
  })
})

test('longitudes and latitudes give metres, unless a metric is named', async () => {
  const points = [-1, 1].map((lon) => ({ lon, lat: 0 }))
  const { centres, estimate } = await smallestRadius(points, { discs: 1 })
  expect(estimate.upper).toBeCloseTo(111_195, 0)
  expect(centres).toEqual([{ lon: expect.closeTo(0, 6), lat: expect.closeTo(0, 6) }])
  expect((await smallestRadius(points, { discs: 1, metric: 'l2' })).estimate.upper).toBe(1)
})

test('a disc for each distinct point needs no radius', async () => {
  const points = [
    [11.5, 48.1],
    [11.5, 48.1],
    [3, 4],
  ]
  expect(await smallestRadius(points, { discs: 2 })).toMatchObject({
    centres: points.slice(1),
    estimate: { lower: 0, upper: 0, points: 3, final: true },
  })
  expect(await smallestRadius([], { discs: 2 })).toMatchObject({
    centres: [],
    estimate: { upper: 0 },
  })
})

test('points that are merged to fit in maxBytes are still covered', async () => {
  const world = plane('l2')
  const points = blob(world, [0, 0], 6000, 10, randomFrom(1))
  const { centres, estimate } = await smallestRadius(points, {
    discs: 1,
    maxBytes: '64KiB',
    effort: 'fast',
  })
  expect(estimate.bytes).toBeLessThanOrEqual(2 ** 16)
  expect(Math.max(...points.map((point) => world.distance(point, centres[0])))).toBeLessThanOrEqual(
    estimate.upper,
  )
  expect(estimate.lower).toBeLessThanOrEqual(10)
  expect(estimate.upper).toBeLessThan(11.5)
})

test.each([
  [{}, /discs must be the number of discs/],
  [{ discs: 0 }, /discs must be an integer from 1/],
  [{ discs: 2, radius: 5 }, /because the radius is the answer/],
  [{ discs: 2, coverage: 0.9 }, /because every point is covered/],
  [{ discs: 2, sphere: true, metric: 'l1' }, /metric must be 'l2' on the sphere/],
])('%j is refused', (options, message) => expect(() => udcRadius(options)).toThrow(message))

test('with no site at all there is no radius', () =>
  expect(smallestRadius([[0, 0]], { discs: 1, sites: [] })).rejects.toThrow(/no sites/))

test('a site that is absurdly far away changes nothing', async () => {
  const sites = [
    [0, 0.5],
    [-1e30, 5],
    [1, 0.5],
  ]
  const { estimate } = await smallestRadius(
    [
      [0, 0],
      [1, 0],
      [0, 1],
      [1, 1],
    ],
    { discs: 2, sites },
  )
  expect(estimate.upper).toBe(0.5)
})
