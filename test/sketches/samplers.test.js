import { describe, expect, test } from 'vitest'
import { Hasher } from '../../lib/collections/hash.js'
import { MinWise } from '../../lib/sketches/min-wise.js'
import { transientSummaries } from '../../lib/sketches/sampler.js'
import { BottomK } from '../../lib/sketches/bottom-k.js'

const COUNT = 256
const KEYS = {
  'a row': (i) => [i, 0],
  'a grid around the origin': (i) => [(i % 16) - 8, (i >> 4) - 8],
  'strides of 2^32': (i) => [((i % 16) - 8) * 2 ** 32, (i >> 4) * 2 ** 32],
  'a cube of three axes': (i) => [i % 8, (i >> 3) % 8, i >> 6],
}
const SIZE = 16
const SAMPLERS = {
  'bottom-k': (summaryOps, seed, length) => new BottomK(summaryOps, SIZE, length),
  'min-wise': (summaryOps, seed) => new MinWise(summaryOps, SIZE, 6, seed),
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
