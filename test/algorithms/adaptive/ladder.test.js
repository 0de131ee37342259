// The state gives up detail and then windows, in the same way whatever the order of its points.

import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { createSketch, loadSketch } from '../../../lib/index.js'
import { digest, emptyIn, fixture, FIXTURES, formatOf, planted } from '../../snapshot/support.js'
import { expectBracket } from '../../support/bracket.js'
import { batchOf, randomFrom, seeds, shuffled, times } from '../../support/inputs.js'
import { SMALL } from './support.js'

/** The limits of a state, each of which can only fall. */
function limitsOf(sketch) {
  const { rung, table } = sketch.state.content.parts().ladder
  return [rung.maxWindowBytes, rung.fineThreshold, rung.coarseBits, table.sample.threshold]
}

/** Random walks and clusters of very unequal sizes, so that windows differ in cost and in code. */
function walks(count, random) {
  const points = []
  const side = 30 + 3000 * random() ** 3
  while (points.length < count) {
    let [x, y] = [side * random(), side * random()]
    const step = 2 * random() ** 3
    for (let left = 3000 * random() ** 6; left >= 0; left--) {
      points.push([(x += step * (random() - 0.5)), (y += step * (random() - 0.4))])
    }
  }
  return points
}

test('a growing stream goes down every part of the ladder, and never up', () => {
  const sketch = createSketch(SMALL)
  const { coords } = planted({}, [3000, 3000, ...Array(9000).fill(24)]).batch
  const seen = []
  for (let at = 0; at < coords.length; at += 10_000) {
    const bytes = sketch.add({ coords: coords.subarray(at, at + 10_000) }).toBytes()
    expect(bytes.length).toBeLessThanOrEqual(2 ** 16)
    seen.push(limitsOf(sketch))
  }
  for (let limit = 0; limit < 4; limit++) {
    const values = seen.map((limits) => limits[limit])
    expect(values).toEqual(values.toSorted((a, b) => b - a))
    expect(values.at(-1)).toBeLessThan(values[0])
  }
  const dropped = seen.find((limits) => limits[3] < 2 ** 32)
  expect(dropped.slice(0, 3), 'detail goes before any window').toEqual([512, 2 ** 29, 14])
  expect(seen.at(-1)[1], 'fine windows go last').toBe(seen.at(-1)[3])
})

test('order, shards and restores leave no trace on any rung', () => {
  const rungs = new Set()
  const holds = (seed) => {
    const random = randomFrom(seed)
    const options = { ...SMALL, seed, windowSize: [1, 3, 4, 16][seed & 3] }
    const points = walks(5000 * 30 ** random(), random)
    const whole = createSketch(options).add(batchOf(points))
    const order = random() < 0.5 ? shuffled(points, random) : points.toReversed()
    const [a, b] = [random(), random()].sort().map((cut) => Math.floor(cut * points.length))
    const merged = createSketch(options).add(batchOf(order.slice(0, a)))
    merged.merge(
      loadSketch(
        createSketch(options)
          .add(batchOf(order.slice(a >> 1, b)))
          .toBytes(),
      ),
    )
    const resumed = loadSketch(merged.toBytes()).add(batchOf(order.slice(b)))
    expect(digest(resumed.toBytes())).toBe(digest(whole.toBytes()))
    const [, fine, , kept] = limitsOf(whole)
    rungs.add(fine === 2 ** 32 ? 'fine' : kept === 2 ** 32 ? 'coarse' : 'sampled')
  }
  fc.assert(fc.property(seeds, holds), { numRuns: 30 })
  expect(rungs.size).toBe(3)
})

const OLD = FIXTURES.filter(
  ({ format, options }) => format === 1 && options.algorithm === 'adaptive',
)

describe.each(OLD)('$name of format 1', ({ name, options, sizes }) => {
  /** The fixture's clusters, and then `count` more. */
  function extended(count) {
    const all = planted(options, [...sizes, ...Array(count).fill(6)])
    const oldLength = planted(options, sizes).batch.coords.length
    return { ...all, added: { coords: all.batch.coords.subarray(oldLength) } }
  }

  test('takes more points, and stays in its format', async () => {
    const { batch, added, optimum } = extended(1500)
    const sketch = loadSketch(fixture(name)).add(added)
    expect(digest(sketch.toBytes())).toBe(digest(emptyIn(1, options).add(batch).toBytes()))
    expectBracket(await sketch.estimate({ effort: 'fast' }), optimum)
  })

  test.each([10, 5000])('merges either way with a new sketch of %i clusters', async (count) => {
    const { added, optimum } = extended(count)
    const [older, newer] = [() => loadSketch(fixture(name)), () => createSketch(options).add(added)]
    const bytes = older().merge(newer()).toBytes()
    expect(formatOf(bytes)).toBe(2)
    expect(bytes.length).toBeLessThanOrEqual(options.maxBytes)
    expect(digest(newer().merge(older()).toBytes())).toBe(digest(bytes))
    const loaded = loadSketch(bytes)
    expect(digest(loaded.merge(older()).merge(newer()).toBytes())).toBe(digest(bytes))
    expectBracket(await loaded.estimate({ effort: 'fast' }), optimum)
  })
})

test.each([
  ['lone points', (random) => times(30_000, () => [1e5 * random(), 1e5 * random()])],
  ['walks', (random) => walks(200_000, random)],
])('the size that it suggests keeps %s complete, and is not far too large', async (_, make) => {
  const batch = batchOf(make(randomFrom(3)))
  const sketch = createSketch({ ...SMALL, effort: 'fast' }).add(batch)
  expect((await sketch.estimate()).complete).toBe(false)
  const maxBytes = sketch.state.bytesToKeepAll()
  const larger = await createSketch({ maxBytes, effort: 'fast' }).add(batch).estimate()
  expect(larger.complete).toBe(true)
  expect(larger.bytes).toBeGreaterThan(maxBytes / 8)
})
