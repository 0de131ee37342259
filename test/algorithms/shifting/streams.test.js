import { describe, expect, test } from 'vitest'
import { createSketch, loadSketch } from '../../../lib/index.js'
import { expectBracket } from '../../support/bracket.js'
import { randomFrom } from '../../support/inputs.js'
import { COVERS, estimateOf, isOnePass, planted } from './cases.js'

const SMALL = { maxBytes: 2 ** 16 }
const problems = ['independent-set', 'dominating-set', 'vertex-cover']
const graphs = problems.map((problem) => ({ algorithm: 'coreset', problem }))
const minWise = [
  { algorithm: 'intervals', dimensions: 1 },
  { algorithm: 'strips', metric: 'l1' },
  { algorithm: 'two-pass', metric: 'linf' },
  { algorithm: 'coreset' },
].map((options) => ({ ...options, sampler: 'min-wise' }))
const covers = COVERS.map(([options]) => options).filter(
  ({ algorithm, windowSize }) => algorithm !== 'coreset' || !windowSize,
)

describe('a stream far larger than the state', () => {
  test.each([...covers, ...minWise, graphs[0]])(
    '%j brackets a planted optimum',
    async (options) => {
      const count = options.sampler ? 5000 : 20_000
      const batch = planted(count, options.sampler ? 16 : 4, options)
      const result = await estimateOf(batch, { ...options, ...SMALL, effort: 'fast' })
      expectBracket(result, count)
      expect(result).toMatchObject({ complete: false, confidence: 0.99 })
      expect(result.bytes).toBeLessThanOrEqual(SMALL.maxBytes)
      expect(result.upper).toBeLessThanOrEqual(result.ratio * count)
      expect(result.lower).toBeGreaterThan(count / 40)
    },
  )

  test.each([
    [{ algorithm: 'lattice', epsilon: 0.1 }, 7],
    [{ algorithm: 'strips', metric: 'linf', epsilon: 0.3 }, 3],
    [{ algorithm: 'two-pass', metric: 'l1', epsilon: 0.5 }, 3],
    [{ algorithm: 'coreset', windowSize: 2, epsilon: 1 }, 6.75],
    [{ algorithm: 'intervals', dimensions: 1, sampler: 'min-wise', epsilon: 1 }, 1.5],
  ])('%j keeps the factor 1 + ε on lone points', async (options, ratio) => {
    const { dimensions = 2, epsilon } = options
    const coords = new Float64Array(20_000 * dimensions).map((_, i) => 9.7 * i)
    const result = await estimateOf({ coords, dimensions }, options)
    expect(result.ratio).toBeGreaterThan(ratio)
    expect(result.ratio).toBeLessThanOrEqual(ratio * (1 + epsilon))
  })

  test.each(['bottom-k', 'min-wise'])('%s bounds fail no more than they say', async (sampler) => {
    // Lone points make the upper bound tight, but for the sampling.
    const coords = new Float64Array(1500).map((_, i) => 10 * i)
    const options = { algorithm: 'intervals', dimensions: 1, epsilon: 1, confidence: 0.5, sampler }
    let misses = 0
    for (let seed = 0; seed < 100; seed++) {
      const { upper } = await estimateOf({ coords, dimensions: 1 }, { ...options, seed })
      if (upper < coords.length) misses++
    }
    expect(misses).toBeLessThan(25)
  })
})

describe('the state depends on the set of points alone', () => {
  const all = [...covers, ...minWise, ...graphs].filter(isOnePass)

  test.each(
    all.flatMap((options) => [
      [options, 30],
      [options, 3000],
    ]),
  )('%j, %i clusters', async (options, count) => {
    const { coords, dimensions } = planted(count, 3, options)
    const points = Array.from({ length: 3 * count }, (_, i) => [
      ...coords.subarray(i * dimensions, (i + 1) * dimensions),
    ])
    const start = () => createSketch({ ...options, ...SMALL })
    const whole = start().add({ coords, dimensions })
    const bytes = whole.toBytes()

    const random = randomFrom(count)
    const shards = [start(), start(), start()]
    for (const point of points.reverse()) {
      do shards[Math.floor(3 * random() ** 3)].add(point)
      while (random() < 0.2)
    }
    const restored = loadSketch(shards[1].toBytes())
    const merged = start().merge(shards[2]).merge(restored.merge(shards[0])).merge(shards[0])
    expect(Buffer.compare(merged.toBytes(), bytes)).toBe(0)

    const result = await whole.estimate({ effort: 'fast' })
    expect(await loadSketch(bytes).estimate({ effort: 'fast' })).toEqual(result)
    expect(bytes.length).toBeLessThanOrEqual(result.bytes)
    expect(result.bytes).toBeLessThanOrEqual(SMALL.maxBytes)
  })

  test.each([{ algorithm: 'coreset' }, { algorithm: 'strips', metric: 'linf' }])(
    '%j: an estimate is of the points before it, and none goes stale',
    async (options) => {
      const [early, late] = [1, 2].map((seed) => planted(100, 2, options, seed))
      const sketch = createSketch(options).add(early)
      const pending = sketch.estimate()
      sketch.add(late)
      expect(await pending).toEqual(await estimateOf(early, options))
      expect(await sketch.estimate()).toEqual(await estimateOf([early, late], options))
    },
  )
})

describe('refusals', () => {
  test.each([
    { algorithm: 'lattice', epsilon: 0.005, maxBytes: 2 ** 16 },
    { algorithm: 'strips', metric: 'l1', epsilon: 0.01 },
    { algorithm: 'coreset', epsilon: 0.1, windowSize: 2 },
    { algorithm: 'coreset', windowSize: 8, maxBytes: 2 ** 16 },
  ])('%j says how much it needs, and that is enough', (options) => {
    let error
    try {
      createSketch(options)
    } catch (thrown) {
      error = thrown
    }
    expect(error.code).toBe('UDC_STATE_TOO_LARGE')
    const maxBytes = Number(/raise maxBytes to (\d+)/.exec(error.message)[1])
    expect(() => createSketch({ ...options, maxBytes })).not.toThrow()
    expect(() => createSketch({ ...options, maxBytes: maxBytes - 1 })).toThrow(/maxBytes/)
  })

  test.each([
    [{ algorithm: 'strips' }, /set algorithm to 'adaptive' or 'lattice' or 'coreset'$/],
    [{ algorithm: 'intervals' }, /dimensions 1/],
    [{ algorithm: 'strips', metric: 'l1', dimensions: 3 }, /set algorithm to 'lattice'$/],
    [{ algorithm: 'coreset', radius: '1km' }, /on the sphere/],
    [{ algorithm: 'lattice', problem: 'independent-set' }, /'adaptive' or 'coreset'/],
    [{ algorithm: 'two-pass', metric: 'l1' }, /multiPass/],
    [{ algorithm: 'lattice', metric: 'linf', lattice: 'hexagonal' }, /lattice must be 'square'/],
    [{ algorithm: 'strips', metric: 'l1', windowSize: 3 }, /windowSize must be 2/],
    [{ algorithm: 'coreset', problem: 'independent-set', windowSize: 1 }, /at least 2/],
    [{ algorithm: 'coreset', windowSize: 100, shifts: 'all' }, /10000 shifts/],
    [{ algorithm: 'coreset', dimensions: 32 }, /more than 2 GiB/],
    [{ algorithm: 'lattice', epsilon: 1e-300 }, /more than 2 GiB/],
  ])('%j', (options, message) => {
    expect(() => createSketch(options)).toThrow(message)
  })
})
