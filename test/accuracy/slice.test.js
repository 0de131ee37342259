import { describe, expect, test } from 'vitest'
import {
  ALGORITHMS,
  mostMisses,
  REGIMES,
  SHAPES,
  summarise,
  trial,
} from '../../bench/accuracy/trials.js'
import { ALGORITHM_NAMES } from '../../lib/algorithms/settings.js'

const SEEDS = 12
const algorithms = Object.keys(ALGORITHMS)

test('every algorithm is measured', () => {
  expect(algorithms.toSorted()).toEqual(ALGORITHM_NAMES.toSorted())
})

test.each(SHAPES)('brackets hold on %s streams that outgrow 64 KiB', async (shape) => {
  const results = []
  for (let seed = 1; seed <= SEEDS; seed++) {
    results.push(...(await trial({ algorithms, shape, kib: 64, seed, effort: 'fast' })))
  }
  for (const algorithm of algorithms) {
    const summary = summarise(results.filter((result) => result.algorithm === algorithm))
    expect(summary).toMatchObject({ algorithm, trials: SEEDS, sampled: 1, honest: true })
    expect(summary.bytes).toBeLessThanOrEqual(2 ** 16)
    if (algorithm !== 'adaptive') continue
    expect(summary.width).toBeLessThan(3.5)
    expect(summary.error).toBeLessThan(0.1)
  }
})

test.each(Object.keys(REGIMES))(
  'brackets hold in the regime %s, at confidence 0.5 too',
  async (regime) => {
    const results = []
    for (let seed = 1; seed <= 2; seed++) {
      const given = {
        algorithms: ['adaptive'],
        regime,
        shape: regime === 'coarse' ? 'even' : 'skewed',
        kib: 64,
        seed,
      }
      results.push(...(await trial({ ...given, confidence: 0.5 })))
    }
    // The bounds are so cautious that they hold far more often than they claim.
    expect(summarise(results)).toMatchObject({ missed: [], sampled: regime === 'coarse' ? 0 : 1 })
  },
)

describe('the summary', () => {
  const held = { optimum: 100, lower: 80, estimate: 110, upper: 120, confidence: 0.99, seed: 1 }
  const missed = { ...held, upper: 99, estimate: 90, seed: 2 }
  const among200 = (...misses) => summarise([...Array(200 - misses.length).fill(held), ...misses])

  test('gives bias and spread relative to the optimum', () => {
    const summary = summarise([held, { ...held, estimate: 120 }])
    expect(summary.bias).toBeCloseTo(0.15)
    expect(summary.spread).toBeCloseTo(0.05)
    expect(summary.width).toBeCloseTo(1.5)
  })

  test('allows the misses that chance explains, and no more', () => {
    // Of 200 trials at 1%, more than 7 miss with chance 0.00101, and more than 8 with 0.00021.
    expect(mostMisses(200, 0.01)).toBe(8)
    expect(among200(...Array(8).fill(missed)).honest).toBe(true)
    expect(among200(...Array(9).fill(missed)).honest).toBe(false)
  })

  test('allows no miss to a bracket that is certain', () => {
    expect(among200({ ...missed, confidence: 1 })).toMatchObject({ honest: false, missed: [2] })
  })
})
