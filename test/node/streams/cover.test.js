import { once } from 'node:events'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { graphEstimator, parse, udcCover, udcEstimator } from '../../../lib/index.js'
import {
  hashWindows,
  routeWindows,
  sampleWindows,
  solveWindows,
  windowSolver,
} from '../../../lib/index.js'
import { DISTANCES, scatter } from '../../support/covers.js'

const coverOf = (points, options) => Readable.from(points).pipe(udcCover(options))
const apart = (count) => Array.from({ length: count }, (_, i) => [10 * i, 0])

test.each(['l2', 'l1', 'linf'])(
  'emits the estimate and then an %s cover of its size',
  async (metric) => {
    const points = scatter(300, 20)
    const events = []
    const cover = coverOf(points, { radius: 1.5, metric })
    cover
      .on('estimate', (estimate) => events.push(estimate))
      .on('data', (centre) => events.push(centre))
    await once(cover, 'end')
    const [estimate, ...centres] = events
    expect(estimate).toMatchObject({
      upper: centres.length,
      points: 300,
      final: true,
      complete: true,
    })
    const missed = (point) =>
      centres.every((centre) => DISTANCES[metric](point, centre) > 1.5 * (1 + 1e-9))
    expect(points.filter(missed)).toEqual([])
  },
)

test.each([
  [{ x: 1, y: 2, name: 'a' }, {}, ['x', 'y']],
  [[1, 2], { radius: '1km' }, ['0', '1']],
  [{ x: 1, y: 2 }, { radius: '1km' }, ['x', 'y']],
  [{ lon: 1, lat: 2 }, { metric: 'l2' }, ['lon', 'lat']],
  [{ x: 7, y: 7, lon: 1, lat: 2 }, { radius: '1km' }, ['lon', 'lat']],
  [{ x: 7, y: 7, lon: 1, lat: 2 }, {}, ['x', 'y']],
  [{ coords: Float64Array.of(1, 2) }, {}, ['x', 'y']],
])('shapes centres like %j with %j', async (point, options, keys) => {
  const nothing = { coords: new Float64Array(0), geographic: true }
  expect((await coverOf([nothing, point], options).toArray()).map(Object.keys)).toEqual([keys])
})

test('keeps longitude and latitude through the batches of parse()', async () => {
  const cover = Readable.from(['lat,lon\n48,2\n'])
    .pipe(parse())
    .pipe(udcCover({ radius: '1m' }))
  expect(await cover.toArray()).toEqual([{ lon: expect.closeTo(2, 4), lat: expect.closeTo(48, 4) }])
})

test('an empty stream gives zeros and no centre', async () => {
  const cover = coverOf([])
  const [[estimate], centres] = await Promise.all([once(cover, 'estimate'), cover.toArray()])
  expect([estimate.lower, estimate.upper, centres]).toEqual([0, 0, []])
})

test.each([0, 1, 16])('waits for its reader, at a highWaterMark of %i', async (highWaterMark) => {
  const cover = coverOf(apart(5000), { highWaterMark })
  await once(cover, 'estimate')
  await sleep(20)
  expect(cover.readableLength).toBe(Math.max(1, highWaterMark))
  expect(await cover.toArray()).toHaveLength(5000)
})

describe.each([0, 1, 16])('as the last stage, at a highWaterMark of %i', (highWaterMark) => {
  const options = { highWaterMark }
  const windows = { ...options, algorithm: 'coreset' }

  test.for([
    ['udcCover', () => [udcCover(options)]],
    ['udcEstimator', () => [udcEstimator({ ...options, every: 2 })]],
    ['graphEstimator', () => [graphEstimator({ ...options, every: 2, problem: 'vertex-cover' })]],
    [
      'solveWindows',
      () => [
        routeWindows({ ...windows, every: 2 }),
        hashWindows(windows),
        sampleWindows(windows),
        solveWindows(windowSolver(windows), windows),
      ],
    ],
  ])('%s needs only a listener', { timeout: 10_000 }, async ([, create]) => {
    const stages = create()
    let last
    stages.at(-1).on('estimate', (estimate) => (last = estimate))
    await pipeline(Readable.from(apart(60)), ...stages)
    expect(last).toMatchObject({ points: 60, final: true })
  })

  test('it keeps every centre for a reader that comes after the pipeline', async () => {
    const cover = udcCover(options).on('estimate', () => {})
    await pipeline(Readable.from(apart(5000)), cover)
    await sleep(20)
    expect(await cover.toArray()).toEqual(await coverOf(apart(5000)).toArray())
    expect(cover.destroyed).toBe(true)
  }, 10_000)

  test('the pipeline waits for a reader that starts at the estimate', async () => {
    const cover = udcCover(options)
    let centres = 0
    once(cover, 'estimate').then(() => cover.on('data', () => centres++))
    await pipeline(Readable.from(apart(10_000)), cover)
    expect(centres).toBe(10_000)
  })
})

test('a signal stops it while it waits', async () => {
  const stop = new AbortController()
  const cover = coverOf(apart(100), { signal: stop.signal })
  await once(cover, 'estimate')
  stop.abort()
  expect(await once(cover, 'error')).toMatchObject([{ name: 'AbortError' }])
})

test('fails where a sketch would sample, and says what to raise', async () => {
  const error = await coverOf(scatter(50_000, 1e6), { maxBytes: '64KiB' })
    .toArray()
    .then(
      () => 'a cover',
      (error) => error,
    )
  expect(error).toMatchObject({
    code: 'UDC_STATE_TOO_LARGE',
    message: expect.stringMatching(/maxBytes/),
  })
})
