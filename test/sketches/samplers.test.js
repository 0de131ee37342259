import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { HyperLogLog } from '../../lib/sketches/hyperloglog.js'
import { Hasher } from '../../lib/collections/hash.js'
import { MinWise } from '../../lib/sketches/min-wise.js'
import { Polynomials, PRIME } from '../../lib/sketches/polynomials.js'
import { BottomK, transientSummaries } from '../../lib/sketches/sampler.js'

const COUNT = 256
const KEYS = {
  'a row': (i) => [i, 0],
  'a grid around the origin': (i) => [(i % 16) - 8, (i >> 4) - 8],
  'strides of 2^32': (i) => [((i % 16) - 8) * 2 ** 32, (i >> 4) * 2 ** 32],
  'a cube of three axes': (i) => [i % 8, (i >> 3) % 8, i >> 6],
}
const SIZE = 16
const SAMPLERS = {
  'bottom-k': (keeper, seed, length) => new BottomK(keeper, SIZE, length),
  'min-wise': (keeper, seed) => new MinWise(keeper, SIZE, 6, seed),
}

describe.each(Object.keys(SAMPLERS))('%s', (name) => {
  test.each(Object.keys(KEYS))('chooses uniformly from %s', (shape) => {
    const seeds = 800
    const chosen = new Float64Array(COUNT)
    let neighbours = 0
    for (let seed = 0; seed < seeds; seed++) {
      const hasher = new Hasher(seed, 0)
      const sampler = SAMPLERS[name](
        transientSummaries(() => ({})),
        seed,
        KEYS[shape](0).length,
      )
      for (let i = 0; i < COUNT; i++) {
        const key = KEYS[shape](i)
        hasher.key(key)
        const summary = sampler.admit(hasher.high, hasher.low, key)
        if (summary) summary.index = i
      }
      const { summaries, weights } = sampler.sample()
      const drawn = summaries.flatMap(({ index }, at) => Array(weights[at]).fill(index))
      expect(drawn).toHaveLength(SIZE)
      for (const index of drawn) {
        chosen[index]++
        neighbours += drawn.filter((other) => other === index + 1).length
      }
    }
    const each = (seeds * SIZE) / COUNT
    const chiSquare = chosen.reduce((sum, times) => sum + (times - each) ** 2 / each, 0)
    expect(Math.abs(chiSquare - COUNT)).toBeLessThan(4 * Math.sqrt(2 * COUNT))
    // Neighbours are drawn together no more and no less often than any two windows.
    const together = each * (SIZE - 1)
    expect(Math.abs(neighbours - together)).toBeLessThan(4.5 * Math.sqrt(together))
  })
})

test('the polynomials agree with BigInt arithmetic', () => {
  const element = fc.integer({ min: 0, max: PRIME - 1 })
  const property = fc.property(
    element,
    fc.array(element, { minLength: 4, maxLength: 4 }),
    (x, terms) => {
      const polynomials = new Polynomials(0, 1)
      polynomials.coefficients.set(terms)
      polynomials.moveTo(x)
      const value = terms.reduceRight((sum, term) => sum * BigInt(x) + BigInt(term), 0n)
      expect(polynomials.value(0)).toBe(Number(value % BigInt(PRIME)))
    },
  )
  const extremes = [
    [PRIME - 1, Array(4).fill(PRIME - 1)],
    [1, [PRIME - 1, 1, 0, 0]],
  ]
  fc.assert(property, { numRuns: 3000, examples: extremes })
})

describe('the distinct counter', () => {
  const precision = 10
  const theory = 1.04 / Math.sqrt(2 ** precision)

  function countTo(count, seed) {
    const hasher = new Hasher(seed, 0)
    const counter = new HyperLogLog(precision)
    for (let i = 0; i < count; i++) {
      hasher.pair(i & 1023, i >> 10)
      counter.add(hasher.high, hasher.low)
    }
    return counter.count(0.005)
  }

  test.each([0, 1, 2, 100, 128])('is exact at %i', (count) => {
    expect(countTo(count, 0)).toEqual({ estimate: count, lower: count, upper: count, exact: true })
  })

  test.each([
    [129, 400],
    [1e3, 400],
    [3e3, 400],
    [1e4, 400],
    [1e5, 100],
    [1e6, 30],
    [1e7, 10],
  ])('has the bias and error of theory at %i', (count, seeds) => {
    const counts = Array.from({ length: seeds }, (_, seed) => countTo(count, seed))
    const errors = counts.map(({ estimate }) => estimate / count - 1)
    const bias = errors.reduce((sum, error) => sum + error) / seeds
    const spread = Math.hypot(...errors) / Math.sqrt(seeds)
    const noise = 3 / Math.sqrt(2 * seeds)
    expect(Math.abs(bias)).toBeLessThan((3.5 * theory) / Math.sqrt(seeds))
    expect(spread).toBeLessThan(theory * (1 + noise))
    // While most registers are empty the error falls to that of linear counting, 0.68 of it.
    expect(spread).toBeGreaterThan(theory * (count < 1e5 ? 0.68 : 1) * (1 - noise))
    const misses = counts.filter(({ lower, upper }) => count < lower || count > upper)
    expect(misses.length).toBeLessThanOrEqual(Math.ceil(seeds / 100))
  })
})
