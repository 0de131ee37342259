import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { resolveSettings } from '../../../lib/api/options.js'
import { twoPass } from '../../../lib/algorithms/shifting/two-pass.js'
import { expectBracket } from '../../support/bracket.js'
import { circle, COVERS, estimateOf, fewPoints, GRAPHS, range, rotated, square } from './cases.js'
import { distinct, optimum } from './oracle.js'

const seeds = fc.nat(1000)

describe.each([...COVERS, ...GRAPHS])('%j', (options, ratio) => {
  test('brackets the optimum within its ratio', async () => {
    const property = fc.asyncProperty(
      fewPoints(options.dimensions).plain,
      seeds,
      async (points, seed) => {
        const best = optimum(points, options)
        const result = await estimateOf(points, { ...options, seed })
        expectBracket(result, best)
        expect(result.complete).toBe(true)
        expect(result.ratio).toBeLessThanOrEqual(ratio + 1e-9)
        expect(result.upper).toBeLessThanOrEqual(result.ratio * result.lower + 1e-9)
      },
    )
    await fc.assert(property, { numRuns: 120 })
  })

  // The cells are as wide as a disc with its tolerance, so this is where their borders really are.
  test('brackets points on the borders of its cells', async () => {
    const property = fc.asyncProperty(fewPoints(options.dimensions).borders, async (points) => {
      const { lower, upper } = await estimateOf(points, options)
      const scaled = (by) => points.map((point) => point.map((value) => value * by))
      expect(lower).toBeLessThanOrEqual(optimum(scaled(1 + 1e-12), options))
      expect(upper).toBeGreaterThanOrEqual(optimum(scaled(1 - 1e-12), options))
    })
    await fc.assert(property, { numRuns: 30 })
  })

  test('brackets exact ties 2^39 radii from the origin', async () => {
    const property = fc.asyncProperty(fewPoints(options.dimensions).plain, async (points) => {
      const near = points.map((point) => point.map((value) => Math.round(value * 2) / 2))
      const far = near.map((point) => point.map((value, axis) => value + 2 ** 39 * (1 - axis)))
      expectBracket(await estimateOf(far, options), optimum(near, options))
    })
    await fc.assert(property, { numRuns: 30 })
  })
})

test('a vertex cover is off by no more than the independent set', async () => {
  const property = fc.asyncProperty(fewPoints().plain, async (points) => {
    const options = { algorithm: 'coreset', problem: 'vertex-cover', windowSize: 3 }
    const cover = await estimateOf(points, options)
    const independent = await estimateOf(points, { ...options, problem: 'independent-set' })
    expectBracket(cover, optimum(points, options))
    expect(cover.upper).toBe(distinct(points).length - independent.lower)
    expect(cover).not.toHaveProperty('ratio')
  })
  await fc.assert(property)
})

describe('near the worst case', () => {
  // Each shift cuts half of these discs, and cannot use the halves for anything else.
  const spaced = range(20, (i) => 10 * i)

  test('intervals gives 3/2', async () => {
    const points = spaced.flatMap((x) => [[x - 1], [x + 1]])
    const result = await estimateOf(points, { algorithm: 'intervals', dimensions: 1 })
    expect(result).toMatchObject({ lower: 20, upper: 30 })
  })

  test.each([
    [{ algorithm: 'strips' }, 60],
    [{ algorithm: 'multi-pass', windowSize: 4 }, 50],
  ])('%j gives its whole ratio', async (options, upper) => {
    const points = spaced.flatMap((x) => square(x, 0))
    expect(await estimateOf(points, { ...options, metric: 'linf' })).toMatchObject({ upper })
    expect(await estimateOf(rotated(points), { ...options, metric: 'l1' })).toMatchObject({ upper })
  })

  const grid = (item) => range(16, (i) => item(30 * (i % 4), 30 * Math.floor(i / 4))).flat()

  test('two-pass loses 9/4 to shifting, and 4/3 in a window', async () => {
    const options = { algorithm: 'two-pass', metric: 'linf' }
    expect(await estimateOf(grid(square), options)).toMatchObject({ lower: 16, upper: 36 })
    const points = [
      [3.25, 2.75],
      [1.25, 3.75],
      [1.75, 0.75],
      [0.25, 0.25],
      [3.75, 0.25],
    ]
    const { solver } = twoPass.plan(resolveSettings(options))
    const box = solver.create()
    do for (const point of points) solver.add(box, point)
    while (solver.endPass(box))
    expect(solver.solve(box)).toEqual({ lower: optimum(points, options), upper: 4 })
    expect(optimum(points, options)).toBe(3)
  })

  test('coreset spends several discs on each full circle', async () => {
    const { upper } = await estimateOf(
      grid((x, y) => circle(200, 1, [x, y])),
      { algorithm: 'coreset' },
    )
    expect(upper / 16).toBeGreaterThan(3)
    expect(upper / 16).toBeLessThanOrEqual(6.75)
  })
})

describe('the inputs that defeat a black-box coreset', () => {
  test.each([
    [true, 1],
    [false, 4],
  ])('dominating set, with the hidden bit %s', async (bit, best) => {
    const step = 1e-4
    const points = range(100, (t) => [t * step, 0]).filter((_, t) => (t === 50 ? bit : t % 3))
    const x = 50 * step
    points.push([x - 2, 0], [x + 2, 0], [x, 2], [x, -2])
    const result = await estimateOf(points, { algorithm: 'coreset', problem: 'dominating-set' })
    expectBracket(result, best)
    expect(result.upper).toBeLessThanOrEqual(28 * result.lower)
  })

  test('vertex cover, with one crowded cell among lone points', async () => {
    const coords = new Float64Array(2 * 1.1e6)
    for (let i = 0; i < 1.1e6; i++) coords[2 * i] = i < 1e5 ? 10 * (i + 1) : i * 1e-8
    const options = { algorithm: 'coreset', problem: 'vertex-cover', maxBytes: '256KiB' }
    const result = await estimateOf({ coords }, options)
    expectBracket(result, 999_999)
    expect(result.upper / result.lower).toBeLessThan(1.2)
  })
})
