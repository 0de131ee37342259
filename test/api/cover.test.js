import { Readable } from 'node:stream'
import { expect, test } from 'vitest'
import { cover, createSketch } from '../../lib/core.js'
import { udcCover } from '../../lib/index.js'
import { DISTANCES, scatter } from '../support/covers.js'
import { batchOf } from '../support/inputs.js'

const points = scatter(300, 20)

test('covers every point, with the centres and the bracket of udcCover', async () => {
  const { centres, estimate } = await cover(points, { radius: 1.5 })
  const missed = (point) => centres.every((at) => DISTANCES.l2(point, at) > 1.5 * (1 + 1e-9))
  expect(points.filter(missed)).toEqual([])
  expect(estimate.upper).toBe(centres.length)
  let streamed
  const stream = udcCover({ radius: 1.5 }).on('estimate', (estimate) => (streamed = estimate))
  expect(await Readable.from(points).pipe(stream).toArray()).toEqual(centres)
  expect(streamed).toEqual({ ...estimate, points: 300, final: true })
})

test('takes one batch, or any iterable of points and batches', async () => {
  const expected = await cover(points.map(([x, y]) => ({ x, y })))
  function* mixed() {
    yield batchOf(points.slice(0, 200))
    yield* points.slice(200)
  }
  expect(await cover(batchOf(points))).toEqual(expected)
  expect(await cover(mixed())).toEqual(expected)
})

test.each([
  [
    [1, 2],
    ['0', '1'],
  ],
  [{ x: 1, y: 2 }, ['x', 'y']],
  [{ lon: 1, lat: 2 }, ['lon', 'lat']],
  [{ coords: Float64Array.of(1, 2), geographic: true }, ['lon', 'lat']],
])('shapes the centres like the first point, %j', async (first, keys) => {
  const { centres } = await cover([batchOf([]), first, [9, 9]], { radius: '1km' })
  expect(centres.map(Object.keys)).toEqual([keys, keys])
})

test('no points give no centres', async () => {
  expect(await cover([])).toMatchObject({ centres: [], estimate: { lower: 0, upper: 0 } })
})

test('covers the points of a snapshot, although it is given no point', async () => {
  const restore = createSketch({ radius: '1km' }).add([2, 48]).toBytes()
  const { centres } = await cover([], { restore })
  expect(centres).toEqual([{ lon: expect.closeTo(2, 1), lat: expect.closeTo(48, 1) }])
})

test.each([undefined, null, 'points.csv', { x: 1, y: 2 }])('refuses %j as points', (value) =>
  expect(cover(value)).rejects.toMatchObject({ code: 'UDC_INVALID_OPTION', option: 'points' }),
)

test('rejects for a bad point, a bad option, or more points than fit', async () => {
  await expect(cover([[0, 0], { x: 1 }])).rejects.toMatchObject({ record: 2 })
  await expect(cover([], { radios: 1 })).rejects.toMatchObject({ option: 'radios' })
  await expect(cover(scatter(50_000, 1e6), { maxBytes: '64KiB' })).rejects.toMatchObject({
    code: 'UDC_STATE_TOO_LARGE',
  })
})

test('lets a timer abort it, and then closes the iterator', async () => {
  let closed = false
  function* forever() {
    try {
      for (;;) yield [1, 2]
    } finally {
      closed = true
    }
  }
  const signal = AbortSignal.timeout(20)
  await expect(cover(forever(), { signal })).rejects.toMatchObject({ name: 'TimeoutError' })
  expect(closed).toBe(true)
})
