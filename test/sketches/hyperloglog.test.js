import { expect, test } from 'vitest'
import { ByteWriter } from '../../lib/collections/bytes.js'
import { HyperLogLog } from '../../lib/sketches/hyperloglog.js'
import { Hasher } from '../../lib/collections/hash.js'
import { RUN_POINTS, threadRun } from '../../lib/kernels/run.js'
import { randomFrom, times } from '../support/inputs.js'

/** Keys as regular as a stream's: a block of cells, a row of them 2³² apart, and points on a grid. */
const KEYS = {
  block: (hasher, i) => hasher.pair(i % 97, Math.floor(i / 97)),
  far: (hasher, i) => hasher.pair((i % 256) * 2 ** 32, -Math.floor(i / 256)),
  points: (hasher, i) => hasher.point((i % 97) / 4, Math.floor(i / 97) / 4),
}

function counterOf(precision, from, to, seed = 0, keys = 'block') {
  const [counter, hasher] = [new HyperLogLog(precision), new Hasher(seed, 1)]
  for (let i = from; i < to; i++) {
    KEYS[keys](hasher, i)
    counter.add(hasher.high, hasher.low)
  }
  return counter
}

const mean = (values) => values.reduce((a, b) => a + b) / values.length

test.each([
  [10, 129, 'block'],
  [10, 2500, 'block'],
  [10, 20_000, 'block'],
  [10, 5000, 'far'],
  [10, 5000, 'points'],
  [8, 5000, 'block'],
])('2^%i registers, %i keys (%s): bias, spread and bounds', (precision, size, keys) => {
  const [runs, failure] = [400, 0.05]
  const counts = times(runs, (seed) => counterOf(precision, 0, size, seed, keys).count(failure))
  const errors = counts.map(({ estimate }) => estimate / size - 1)
  const spread = 1.04 / Math.sqrt(2 ** precision)
  // The estimator's own bias is about the square of its spread.
  expect(Math.abs(mean(errors))).toBeLessThan(spread ** 2 + (4 * spread) / Math.sqrt(runs))
  expect(Math.sqrt(mean(errors.map((error) => error ** 2)))).toBeLessThan(1.12 * spread)
  expect(mean(counts.map(({ lower }) => Number(lower > size)))).toBeLessThanOrEqual(failure)
  expect(mean(counts.map(({ upper }) => Number(upper < size)))).toBeLessThanOrEqual(failure)
})

test('it is exact while the hashes take no more room than the registers', () => {
  const count = { estimate: 128, lower: 128, upper: 128, exact: true }
  expect(counterOf(10, 0, 128).count(0.01)).toEqual(count)
  expect(counterOf(10, 0, 129).count(0.01).exact).toBe(false)
})

test.each([
  [60, 100],
  [100, 200],
  [10, 3000],
  [2990, 3000],
])('keys up to %i, merged with the rest of %i, are as if counted together', (cut, size) => {
  const [merged, whole] = [counterOf(10, 0, cut), counterOf(10, 0, size)]
  merged.merge(counterOf(10, cut - 5, size))
  const [a, b] = [merged, whole].map((counter) => {
    const out = new ByteWriter()
    counter.write(out)
    return out.finish()
  })
  expect(a).toEqual(b)
})

test.each([3, 20, 5000])('merging %i hashes gives the lower precision, either way', (count) => {
  const bytesOf = (counter) => {
    const out = new ByteWriter()
    counter.write(out)
    return out.finish()
  }
  const hasher = new Hasher(1, 0)
  const filled = (precision, from, to) => {
    const counter = new HyperLogLog(precision)
    for (let i = from; i < to; i++) {
      hasher.pair(i, 0)
      // A low half of 0 is otherwise too rare to be tested.
      counter.add(hasher.high, i % 7 === 0 ? 0 : hasher.low)
    }
    return counter
  }
  const [a, b] = [filled(8, 0, count), filled(6, count, count + 3)]
  b.merge(a)
  a.merge(filled(6, count, count + 3))
  for (const merged of [a, b]) expect(bytesOf(merged)).toEqual(bytesOf(filled(6, 0, count + 3)))
})

test('adding runs gives the same bytes as adding one by one, as the lowest register rises', () => {
  const [inRuns, singly] = times(2, () => new HyperLogLog(8))
  const run = threadRun()
  const { highs, lows } = run.cellHashes
  const random = randomFrom(1)
  const contents = (counter) => {
    const out = new ByteWriter()
    counter.write(out)
    return String(out.finish())
  }
  for (let round = 0; round < 1500; round++) {
    run.count = 1 + Math.floor(RUN_POINTS * random())
    for (let k = 0; k < run.count; k++) {
      highs[k] = 2 ** 32 * random()
      // Later hashes have more leading zeros, until their low halves are all 0.
      lows[k] = 2 ** (32 - round / 40) * random()
      // Some repeat one half of the hash before them, or both halves.
      if (k > 0 && random() < 0.3) highs[k] = highs[k - 1]
      if (k > 0 && random() < 0.3) lows[k] = lows[k - 1]
      singly.add(highs[k], lows[k])
    }
    inRuns.addAll(run, run.cellHashes)
    if (round === 700) for (const counter of [inRuns, singly]) counter.lowerPrecision(6)
    expect(contents(inRuns)).toBe(contents(singly))
  }
})
