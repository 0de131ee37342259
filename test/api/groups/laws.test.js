import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { createSketch, loadSketch } from '../../../lib/index.js'
import { randomFrom } from '../../support/inputs.js'
import { batchOf, byName, hex, HOUR, MINUTE, plainEstimates, run, sketchOf } from './support.js'
import { split, START } from './support.js'

const coordinate = fc.integer({ min: -8, max: 8 }).map((n) => n * 0.75)
const key = fc.constantFrom('a', '', '__proto__', '007', '7', 7, 'constructor', '\ud800', '\ud801')
/** Most times are close together. Some are far enough from the rest to be isolated, or nearly so. */
const minute = fc.oneof(
  { weight: 8, arbitrary: fc.integer({ min: 0, max: 40 }) },
  { weight: 2, arbitrary: fc.integer({ min: -6, max: 30 }).map((n) => 20 * n) },
  { weight: 1, arbitrary: fc.constantFrom(4e7, 5e7) },
)
const records = fc.array(
  fc.record({ x: coordinate, y: coordinate, id: key, at: minute.map((n) => START + n * MINUTE) }),
  { maxLength: 40, size: 'max' },
)
const periods = fc
  .constantFrom([10, 10], [4, 4], [10, 5], [6, 4])
  .map(([period, slide]) => ({ time: 'at', period: period * MINUTE, slide: slide * MINUTE }))
const grouping = fc.oneof(
  fc.constant({ by: 'id' }),
  periods,
  periods.map((options) => ({ ...options, by: 'id' })),
)
const radius = fc.constantFrom(1, [2, 1])

/** Deals records out to shards, some of them twice, and merges the shards in a random order. */
function scattered(all, options, seed) {
  const random = randomFrom(seed)
  const pick = (count) => Math.floor(random() * count)
  const shards = Array.from({ length: 1 + pick(4) }, () => [])
  for (const record of all) {
    do {
      const shard = shards[pick(shards.length)]
      const at = pick(shard.length + 1)
      shard.push(shard[at] ?? record)
      shard[at] = record
    } while (random() < 0.3)
  }
  const sketches = shards.map((shard) =>
    random() < 0.5 ? sketchOf(shard, options) : createSketch(options).add(batchOf(shard)),
  )
  while (sketches.length > 1) {
    const [other] = sketches.splice(pick(sketches.length), 1)
    sketches[pick(sketches.length)].merge(random() < 0.5 ? other : loadSketch(other.toBytes()))
  }
  return sketches[0]
}

test("each group's estimate is that of a plain estimator on just its points", () =>
  fc.assert(
    fc.asyncProperty(records, grouping, radius, async (all, groups, radius) => {
      const parts = split(all, groups)
      const expected = await plainEstimates(parts, { radius })
      const counts = parts.flatMap(({ members }) => [radius].flat().map(() => members.length))
      const options = { ...groups, radius }
      expect(byName(await sketchOf(all, options).estimates())).toEqual(byName(expected))
      expect(byName((await run(all, options)).estimates)).toEqual(
        byName(expected.map((estimate, k) => ({ ...estimate, points: counts[k], final: true }))),
      )
    }),
    { numRuns: 20 },
  ))

test('snapshots are equal for any order, duplication and sharding, with retain too', () => {
  const retain = fc.option(fc.constantFrom(0, '7m', '1h'), { nil: undefined })
  fc.assert(
    fc.property(
      records,
      grouping,
      radius,
      retain,
      fc.nat(),
      (all, groups, radius, retain, seed) => {
        const options = { ...groups, radius, retain: groups.time && retain }
        expect(hex(scattered(all, options, seed))).toBe(hex(sketchOf(all, options)))
      },
    ),
    { numRuns: 150 },
  )
})

test('retain keeps whole the periods that end within it of the latest time that counts', () =>
  fc.assert(
    fc.asyncProperty(records, periods, fc.nat(30), async (all, groups, minutes) => {
      const times = all.map(({ at }) => at)
      const isConfirmed = (at) =>
        times.some((other) => other < at && at - other <= 10 * groups.period)
      const horizon = Math.max(...times.filter(isConfirmed)) - minutes * MINUTE
      const kept = split(all, groups).filter(({ label }) => Date.parse(label.end) > horizon)
      const sketch = sketchOf(all, { ...groups, retain: minutes * MINUTE, effort: 'fast' })
      expect(byName(await sketch.estimates())).toEqual(
        byName(await plainEstimates(kept, { radius: 1, effort: 'fast' })),
      )
    }),
    { numRuns: 40 },
  ))

// With 64 KiB the default algorithm keeps 4,071 points as they are. The others keep 1,024 in a group.
describe.each([
  [{ maxBytes: '64KiB' }, [4071, 4072, 4600]],
  [{ algorithm: 'lattice' }, [1024, 1025, 4600]],
])('groups that outgrow their lists, with %j', (method, sizes) => {
  const random = randomFrom(3)
  const all = sizes.flatMap((size, id) =>
    Array.from({ length: size }, (_, i) => {
      // The largest key's second hour has a few points, so a period has both kinds of pane.
      const at = START + (size > 4500 && i < 100 ? HOUR : 0)
      return { x: 5 * (i % 20) + random(), y: random(), id, at }
    }),
  )
  const groups = { by: 'id', time: 'at', period: 2 * HOUR, slide: HOUR }
  const solving = { ...method, radius: [1, 2], effort: 'fast' }
  const options = { ...groups, ...solving }

  test('have the estimates of plain sketches, and equal snapshots', async () => {
    const sketch = createSketch(options).add(batchOf(all))
    expect(byName(await sketch.estimates())).toEqual(
      byName(await plainEstimates(split(all, groups), solving)),
    )
    expect(hex(scattered(all, options, 1)) === hex(sketch)).toBe(true)
  })
})

test('other problems, dimensions and the sphere have groups too', async () => {
  const random = randomFrom(5)
  const idOf = (i) => ({ id: i % 3 })
  for (const [options, point] of [
    [{ radius: ['40km', '5mi'] }, () => ({ lon: 179.5 + random(), lat: random() })],
    [{ radius: 1, problem: 'vertex-cover' }, () => ({ x: 9 * random(), y: 9 * random() })],
    [{ radius: 1, algorithm: 'lattice', dimensions: 3 }, () => [random(), 9 * random(), -0]],
  ]) {
    const all = Array.from({ length: 60 }, (_, i) => Object.assign(point(), idOf(i)))
    const sketch = loadSketch(sketchOf(all, { ...options, by: 'id' }).toBytes())
    expect(await sketch.estimates()).toEqual(
      await plainEstimates(split(all, { by: 'id' }), options),
    )
  }
})
