import { describe, expect, test } from 'vitest'
import { Hasher } from '../../lib/collections/hash.js'
import { HyperLogLog } from '../../lib/sketches/hyperloglog.js'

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
