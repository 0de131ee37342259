import { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { createSketch, graphEstimator, udcEstimator, UdcError } from '../../../lib/index.js'
import { expectBracket } from '../../support/bracket.js'
import {
  batchOf,
  blob,
  planted,
  randomFrom,
  seeds,
  shuffled,
  times,
  TURN,
} from '../../support/inputs.js'
import { globe, plane } from '../../support/worlds.js'
import { estimateOf, PROBLEMS, SMALL, sketchOf } from './support.js'

const l2 = plane('l2')
const hex = (sketch) => Buffer.from(sketch.toBytes()).toString('hex')

describe.each([l2, plane('l1', 2, [2 ** 40, 0]), globe(300, [180, 89.9])])('$name', (world) => {
  const crowd = blob(world, world.origin, 5000, 6, randomFrom(1))

  test.each([
    ['exact', planted(world, { count: 50, each: 6, gap: 2.1 }), true],
    ['coarsened', crowd, true],
    ['sampled', [...crowd, ...planted(world, { count: 4000, each: 2, gap: 9 })], false],
  ])('%s: order, repeats, chunks and shards leave no trace', async (_, points, complete) => {
    const same = async (seed, problem) => {
      const random = randomFrom(seed)
      const options = { ...world.options, ...SMALL, problem, effort: 'fast' }
      const whole = sketchOf(world, points, options)
      const shards = times(3, () => createSketch(options))
      const rest = shuffled([...points, ...points.slice(0, 200)], random)
      while (rest.length > 0) {
        const chunk = rest.splice(0, 1 + 700 * random() ** 2)
        const shard = shards[Math.floor(3 * random() ** 3)]
        if (random() < 0.5) shard.add(batchOf(chunk))
        else for (const point of chunk) shard.add(point)
      }
      const merged = shuffled(shards, random).reduce((sum, shard) => sum.merge(shard))
      expect(hex(merged)).toBe(hex(whole))
      expect(await merged.estimate()).toEqual({ ...(await whole.estimate()), complete })
    }
    await fc.assert(fc.asyncProperty(seeds, fc.constantFrom(...PROBLEMS), same), { numRuns: 2 })
  })
})

describe('periodic estimates hold for the points read so far', () => {
  async function estimatesOf(points, options) {
    const create = options.problem === 'cover' ? udcEstimator : graphEstimator
    const estimator = create({ ...SMALL, effort: 'fast', ...options })
    const estimates = []
    estimator.on('estimate', (estimate) => estimates.push(estimate)).resume()
    await finished(Readable.from([batchOf(points)]).pipe(estimator))
    return estimates
  }

  test.each(PROBLEMS)('%s, through all three regimes', async (problem) => {
    const points = planted(l2, { count: 6000, each: 5, gap: 4.1 })
    const estimates = await estimatesOf(points, { problem, every: 100 })
    expect(estimates.length).toBeGreaterThanOrEqual(300)
    expect(estimates.at(-1).complete).toBe(false)
    for (const estimate of estimates) {
      const clusters = estimate.points / 5
      expectBracket(estimate, problem === 'vertex-cover' ? estimate.points - clusters : clusters)
    }
  })

  test('a dominating set may shrink as hubs arrive', async () => {
    const hubs = times(500, (i) => [10 * i, 0])
    const spokes = hubs.flatMap((hub) => times(5, (k) => l2.step(hub, (TURN * k) / 5, 1.99)))
    const options = { problem: 'dominating-set', every: 50 }
    const estimates = await estimatesOf([...spokes, ...hubs], options)
    expect(estimates.length).toBeGreaterThanOrEqual(60)
    for (const estimate of estimates) {
      expectBracket(estimate, estimate.points - 5 * Math.max(0, estimate.points - 2500))
    }
  })
})

test('an estimate is of the points that had come when it was asked for', async () => {
  const points = planted(l2, { count: 6000, each: 5, gap: 4.1 })
  for (const count of [1000, 5000, 20_000]) {
    const sketch = sketchOf(l2, points.slice(0, count), { ...SMALL, effort: 'fast' })
    const before = await sketch.estimate()
    const pending = sketch.estimate()
    sketch.add(batchOf(points))
    expect(await pending).toEqual(before)
  }
})

describe('errors', () => {
  function errorOf(action) {
    try {
      action()
    } catch (error) {
      expect(error).toBeInstanceOf(UdcError)
      return error
    }
    throw new Error('nothing was thrown')
  }

  test.each([
    ['radius', 0],
    ['radius', NaN],
    ['radius', '5 furlongs'],
    ['radius', '0.5m'],
    ['radius', '1001km'],
    ['metric', 'l3'],
    ['problem', 'clique'],
    ['maxBytes', 65_535],
    ['maxBytes', 'plenty'],
    ['windowSize', 33],
    ['windowSize', 1.5],
    ['confidence', 1],
    ['effort', 'most'],
    ['seed', 0.5],
  ])('%s: %s is refused by name and value', (option, value) => {
    const error = errorOf(() => createSketch({ [option]: value }))
    expect(error).toMatchObject({ code: 'UDC_INVALID_OPTION', option, value })
    expect(error.message).toContain(option)
    expect(error.message).toContain(String(value))
  })

  test.each([
    [1, { x: NaN, y: 0 }, 1, /x = NaN is not a finite/],
    [1, [0, -Infinity], 1, /y = -Infinity is not a finite/],
    [1, { x: 1 }, 1, /y is missing/],
    [1, { x: '1', y: 2 }, 1, /not a number/],
    [1, [1, 2, 3], 1, /3 coordinates/],
    [1, null, 1, /a point must be/],
    [1, [2 ** 41, 0], 1, /too large to resolve at radius 1/],
    [1, { lon: 2, lat: 48 }, 1, /'500m'/],
    [1, { coords: Float64Array.of(70, 70, 80, 80, NaN, 0) }, 3, /NaN/],
    ['1km', { lon: 35, lat: 139 }, 1, /swapped/],
    ['1km', { coords: Float64Array.of(70, 70, 361, 0) }, 2, /longitude 361/],
  ])('radius %s: %o is numbered, and leaves no trace', (radius, input, place, message) => {
    for (const count of [3, 5000]) {
      const sketch = createSketch({ ...SMALL, radius })
      for (let i = 0; i < count; i++) sketch.add([i / 1000, 0])
      const before = hex(sketch)
      const error = errorOf(() => sketch.add(input))
      expect(error).toMatchObject({ code: 'UDC_INVALID_POINT', record: count + place })
      expect(error.message).toMatch(message)
      expect(hex(sketch)).toBe(before)
    }
  })

  test('a batch may reach the limit of coordinates everywhere, and may pass it nowhere', () => {
    const coords = new Float64Array(14).fill(-(2 ** 40))
    const sketch = createSketch({ ...SMALL, radius: 1 }).add({ coords })
    for (const at of coords.keys()) {
      for (const value of [NaN, -(2 ** 40) - 1]) {
        const error = errorOf(() => sketch.add({ coords: coords.map(() => 0).with(at, value) }))
        expect(error).toMatchObject({ code: 'UDC_INVALID_POINT', record: 8 + (at >> 1) })
      }
    }
  })

  test('windows and cells 2³² apart stay apart', async () => {
    // Windows are 8 radii wide here, and L∞ cells 511/256.
    const index = (i) => ((i % 60) - 30) * 2 ** 32
    for (const pitch of [8, 511 / 256]) {
      const points = times(60 * 100, (i) => [pitch * index(i), 16 * Math.floor(i / 60)])
      const estimate = await estimateOf(plane('linf'), points, SMALL)
      expectBracket(estimate, 6000)
    }
  })
})
