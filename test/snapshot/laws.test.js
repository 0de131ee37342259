import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createSketch, loadSketch } from '../../lib/index.js'
import { randomFrom } from '../support/inputs.js'
import { digest, emptyIn, FIXTURES, KINDS, planted, sketchOf } from './support.js'

/** Deals the points, some more than once, to shards: evenly, in runs, or nearly all to one. */
function deal({ coords, dimensions }, count, style, random) {
  const shards = Array.from({ length: count }, () => [])
  const pick = (fraction) => shards[Math.floor(fraction * count)]
  for (let at = 0; at < coords.length; at += dimensions) {
    const point = Array.from(coords.subarray(at, at + dimensions))
    pick({ even: random(), runs: at / coords.length, skewed: random() ** 30 }[style]).push(point)
    while (random() < 0.2) pick(random()).push(point)
  }
  return shards
}

function shuffle(list, random) {
  for (let i = list.length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1))
    ;[list[i], list[j]] = [list[j], list[i]]
  }
  return list
}

/** Feeds points in some order, singly and in batches, with saves and restores on the way. */
function feed(sketch, points, dimensions, random) {
  const order = random()
  if (order < 0.6) shuffle(points, random)
  else if (order < 0.8) points.reverse()
  for (let at = 0; at < points.length;) {
    const run = points.slice(at, (at += 1 + Math.floor(random() * 0.6 * points.length)))
    if (random() < 0.5) sketch.add({ coords: Float64Array.from(run.flat()), dimensions })
    else for (const point of run) sketch.add(point)
    if (random() < 0.3) sketch = createSketch({ restore: sketch.toBytes() })
  }
  return sketch
}

const RUNS = Number(process.env.FC_RUNS ?? 3)

test.each(FIXTURES)(
  '$name: order, duplicates, shards and restores leave no trace',
  ({ format, options, regime, sizes }) => {
    const seeds = fc.noBias(fc.integer({ min: 1, max: 2 ** 30 }))
    const styles = fc.constantFrom('even', 'runs', 'skewed')
    const property = fc.property(
      seeds,
      fc.integer({ min: 1, max: 5 }),
      styles,
      (seed, count, style) => {
        const random = randomFrom(seed)
        const seeded = { ...options, seed }
        const { batch } = planted(options, sizes, seed)
        const [late, ...shards] = shuffle(deal(batch, count + 1, style, random), random)
        const forest = shards.map((points) =>
          feed(emptyIn(format, seeded), points, batch.dimensions, random),
        )
        while (forest.length > 1) {
          const other = shuffle(forest, random).pop()
          forest[0].merge(random() < 0.5 ? other : loadSketch(other.toBytes()))
          // A shard may be delivered twice.
          if (random() < 0.2) forest.push(other)
        }
        const merged = feed(forest[0], late, batch.dimensions, random)
        expect(digest(merged.toBytes())).toBe(digest(emptyIn(format, seeded).add(batch).toBytes()))
      },
    )
    fc.assert(property, { numRuns: regime === 'whole' ? 5 * RUNS : RUNS, endOnFailure: true })
  },
)

test.each(FIXTURES)(
  '$name: a merge shares nothing with its source',
  ({ format, options, sizes }) => {
    const [first, second] = [1, 2].map((seed) => planted(options, sizes, seed).batch)
    const source = emptyIn(format, options).add(first)
    const before = digest(source.toBytes())
    const target = emptyIn(format, options).merge(source).merge(emptyIn(format, options))
    expect(digest(target.merge(target).toBytes())).toBe(before)
    target.add(second).toBytes()
    expect(digest(source.toBytes())).toBe(before)
  },
)

test.each(Object.entries(KINDS))(
  '%s: −0 is 0, and an estimate leaves no trace',
  async (_, options) => {
    const zero = (value) => Array(options.dimensions ?? 2).fill(value)
    const sketch = sketchOf(options, zero(-0))
    await sketch.estimate({ effort: 'fast' })
    expect(digest(sketch.toBytes())).toBe(digest(sketchOf(options, zero(0)).toBytes()))
    expect(await loadSketch(createSketch(options).toBytes()).estimate()).toMatchObject({ upper: 0 })
  },
)

test.each([
  [{}, { radius: 2 }],
  [{ radius: 1000 }, { radius: '1km' }],
  [{}, { metric: 'l1' }],
  [{}, { seed: 1 }],
  [{}, { maxBytes: '1MiB' }],
  [{}, { problem: 'independent-set' }],
  [{}, { algorithm: 'lattice' }],
  [KINDS.lattice, { epsilon: 0.4 }],
  [KINDS.strips, { sampler: 'min-wise' }],
  [KINDS.coreset, { windowSize: 2 }],
])('%j does not merge with or restore as %j', (options, change) => {
  const sketches = [sketchOf(options, [1, 2]), sketchOf({ ...options, ...change }, [3, 4])]
  const state = () => sketches.map((sketch) => digest(sketch.toBytes()))
  const before = state()
  const error = expect.objectContaining({
    code: 'UDC_INCOMPATIBLE_SKETCH',
    option: Object.keys(change)[0],
  })
  expect(() => sketches[0].merge(sketches[1])).toThrow(error)
  expect(() => loadSketch(sketches[0].toBytes(), change)).toThrow(error)
  expect(state()).toEqual(before)
})
