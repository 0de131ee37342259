import { describe, expect, test } from 'vitest'
import { createSketch } from '../../../lib/index.js'
import { expectBracket } from '../../support/bracket.js'
import { blob, planted, randomFrom, times, TURN, uniform } from '../../support/inputs.js'
import { globe, plane } from '../../support/worlds.js'
import { checkedCover, estimateOf, SMALL } from './support.js'

const l2 = plane('l2')
const WORLDS = [
  l2,
  plane('linf', 0.25),
  plane('l1', 3, [3 * 2 ** 39, -3 * 2 ** 38]),
  globe(2000, [180, 55]),
  globe(100, [0, -90]),
]

const widthOf = ({ lower, upper }) => upper / lower

describe.each(WORLDS)('$name', (world) => {
  test('every window coarsened: witnesses barely out of reach all count once', async () => {
    const points = planted(world, { count: 64, each: 400, gap: 2.02 })
    const options = { ...SMALL, effort: 'fast' }
    const set = await estimateOf(world, points, { ...options, problem: 'independent-set' })
    for (const estimate of [await checkedCover(world, points, options), set]) {
      expect(estimate).toMatchObject({ complete: true, confidence: 1 })
      expectBracket(estimate, 64)
    }
  })

  // The clusters lie apart, so the lower bound is tight and one counted twice would break it.
  test.each(['cover', 'independent-set', 'dominating-set'])(
    'sampled: %s counts a cluster on a border at most once',
    async (problem) => {
      const points = planted(world, { count: 4900, each: 4, gap: 6.1 })
      const estimate = await estimateOf(world, points, { ...SMALL, problem, windowSize: 6 })
      expect(estimate).toMatchObject({ complete: false, confidence: 0.99 })
      expect(estimate.bytes).toBeLessThanOrEqual(2 ** 16)
      expectBracket(estimate, 4900)
      expect(Math.abs(estimate.estimate / 4900 - 1)).toBeLessThan(0.15)
    },
  )
})

describe('more items than one job takes', () => {
  const options = { maxBytes: '1MiB', effort: 'fast' }

  // The rows of clusters are rotated, or a border could run between two of them and cut nothing.
  const rotated = { ...l2, at: (x, y) => l2.at(0.96 * x - 0.28 * y, 0.28 * x + 0.96 * y) }

  test.each([
    ['cover', rotated],
    ['dominating-set', rotated],
    ['independent-set', globe(2000, [0, 90])],
  ])('%s: regions share no witness', async (problem, world) => {
    const points = planted(world, { count: 10_000, each: 16, gap: 6.1 })
    const estimate = await (problem === 'cover'
      ? checkedCover(world, points, options)
      : estimateOf(world, points, { ...options, problem }))
    expect(estimate.complete).toBe(true)
    expectBracket(estimate, 10_000)
    expect(estimate.upper, 'a border cuts some clusters').toBeGreaterThan(10_000)
    expect(widthOf(estimate)).toBeLessThan(1.03)
  })

  test('solid windows beside loose ones', async () => {
    // 3,600 squares tile the solid part, so it needs no more.
    const world = plane('linf')
    const loose = planted(plane('linf', 1, [125, 0]), { count: 400, each: 50, gap: 6.1 })
    const points = [...uniform(world, 500_000, 120, randomFrom(1)), ...loose]
    const estimate = await checkedCover(world, points, { ...options, windowSize: 4 })
    expect(estimate.lower).toBeLessThanOrEqual(3600 + 400)
    expect(widthOf(estimate)).toBeLessThan(1.4)
  })
})

describe('dense points', () => {
  test('a million at 300 a disc', async () => {
    const random = randomFrom(1)
    const coords = new Float64Array(2_000_000).map(() => 102 * random())
    const estimate = await createSketch().add({ coords }).estimate()
    // No packing weighs more than the area that the discs can reach, over that of one.
    expect(estimate.lower).toBeLessThan(104 ** 2 / Math.PI)
    expect(widthOf(estimate)).toBeLessThanOrEqual(1.5)
  })

  test.each([
    ['windows in the plane', l2, SMALL],
    ['exact points in the plane', l2, {}],
    ['exact points on the sphere', globe(5000, [180, 40]), {}],
  ])('%s: a lattice covers them', async (_, world, options) => {
    const points = uniform(world, 100_000, 30, randomFrom(1))
    const estimate = await checkedCover(world, points, { ...options, effort: 'fast' })
    expect(estimate.lower).toBeLessThan(32 ** 2 / Math.PI)
    // Without the lattice, a sweep takes 392 discs for the exact points and 449 for the windows.
    expect(estimate.upper).toBeLessThan(options === SMALL ? 400 : 385)
  })

  test('sampled solid windows', async () => {
    // 80² squares tile it all. No square holds two of the 80² points added next.
    const random = randomFrom(2)
    const coords = new Float64Array(2_000_000).map(() => 160 * random())
    const sketch = createSketch({ ...SMALL, metric: 'linf' }).add({ coords })
    for (let i = 0; i < 80 ** 2; i++) sketch.add([2.01 * (i % 80), 2.01 * Math.floor(i / 80)])
    const estimate = await sketch.estimate()
    expect(estimate.complete).toBe(false)
    expectBracket(estimate, 80 ** 2)
    expect(estimate.lower, 'more than the count of cells tells').toBeGreaterThan(80 ** 2 / 4)
  })
})

test.each(['cover', 'independent-set', 'dominating-set'])(
  '%s: a line keeps a useful lower bound, even along a border',
  async (problem) => {
    // Windows are 8 radii high, so some of these lines lie within 1 of a border.
    for (let y = 0; y < 8; y++) {
      const line = times(5000, (i) => [5 * i, y])
      const estimate = await estimateOf(l2, line, { ...SMALL, problem, effort: 'fast' })
      expectBracket(estimate, 5000)
      expect(widthOf(estimate)).toBeLessThan(problem === 'cover' ? 10 : 25)
    }
  },
)

test('a line is estimated by whole windows where their middles miss it', async () => {
  for (let y = 0; y < 8; y += 0.25) {
    const line = times(5000, (i) => [3 * i, y])
    const { estimate, lower } = await estimateOf(l2, line, { ...SMALL, effort: 'fast' })
    expect(estimate).toBeGreaterThan(1.1 * lower)
  }
})

test.each([false, true])('a planted stream, skewed: %s, over several seeds', async (skew) => {
  const points = planted(l2, { count: 40_000, each: 3, gap: 2.2, skew })
  for (let seed = 0; seed < 2; seed++) {
    const estimate = await estimateOf(l2, points, { ...SMALL, seed, effort: 'fast' })
    expect(estimate.complete).toBe(false)
    expectBracket(estimate, 40_000)
  }
})

test('a sample that misses the few heavy windows still holds the optimum', async () => {
  const lone = times(20_000, (i) => [100 * (i % 200), 100 * Math.floor(i / 200)])
  const heavy = planted(plane('l2', 1, [-200, 0]), { count: 2500, each: 1, gap: 2.01 })
  for (let seed = 0; seed < 8; seed++) {
    const options = { ...SMALL, seed, windowSize: 16, effort: 'fast' }
    expectBracket(await estimateOf(l2, [...lone, ...heavy], options), 22_500)
  }
})

describe.each([
  ['exact', {}],
  ['coarsened', SMALL],
])('degenerate inputs, %s', (regime, options) => {
  const circle = (count, radius) => times(count, (i) => l2.step([5, 5], (TURN * i) / count, radius))
  const grid = times(72 ** 2, (i) => [i % 72, Math.floor(i / 72)])
  const crowd = blob(l2, [-20, -20], 5000, 0.5, randomFrom(1))

  test.each([
    ['copies of one point', l2, [...crowd, ...times(200_000, () => [3, 4])], 2],
    // An interval holds 129 of these points.
    ['a line', l2, times(129 * 50, (i) => [i / 64, 0]), 50],
    ['a unit circle', l2, circle(6000, 1), 1],
    // A disc holds the points within 2 asin(1 / 20) of each other, which is 96 of them.
    ['a wide circle', l2, circle(6000, 20), 63],
    ['a grid of ties under L∞', plane('linf'), grid, 24 ** 2],
    ['a grid of ties under L2', plane('l2', 0.5), grid, 72 ** 2 / 2],
  ])('%s', async (_, world, points, optimum) => {
    const estimate = await checkedCover(world, points, options)
    expectBracket(estimate, optimum)
    if (optimum > 1 || regime === 'exact') expect(widthOf(estimate)).toBeLessThan(1.15)
  })
})
