// What the map's page holds. test/package/map/ has the tests that open it in Chromium.
import { Readable } from 'node:stream'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { resolveSettings } from '../../lib/api/options.js'
import { plotMap } from '../../lib/plot/index.js'
import { decodePolyline, encodePolyline } from '../../lib/plot/geo/polyline.js'
import { pairs } from '../../lib/plot/geo/shapes.js'
import { PointRanker } from '../../lib/plot/point-ranker.js'
import { tileSource } from '../../lib/plot/tiles.js'
import { DISTANCES, scatter } from '../support/covers.js'
import { dataOf } from './support.js'

const batchOf = (points) => ({ coords: Float64Array.from(points.flat()) })
const headlineOf = (html) => /<header>(.*)<\/header>/.exec(html)[1].split(/<.*?>/).filter(Boolean)

describe('a polyline', () => {
  test("is written as in the format's own example", () => {
    const coords = [38.5, -120.2, 40.7, -120.95, 43.252, -126.453]
    expect(encodePolyline(coords, 1e-5)).toBe('_p~iF~ps|U_ulLnnqC_mqNvxq`@')
  })

  test('keeps coordinates of up to 2^50 steps', () => {
    const value = fc.oneof(
      fc.integer({ min: -40, max: 40 }),
      fc.integer({ min: -(2 ** 50), max: 2 ** 50 }),
    )
    const property = fc.property(fc.array(value), (coords) => {
      expect([...decodePolyline(encodePolyline(coords, 1), 1)]).toEqual(coords)
    })
    fc.assert(property)
  })
})

describe('thinning', () => {
  const place = fc.tuple(fc.integer({ min: -40, max: 40 }), fc.integer({ min: -40, max: 40 }))
  const places = (maxLength) => fc.array(place, { maxLength, size: 'max' })

  test('counts every point, and shows the last one to be covered in each cell', () => {
    const limits = fc.integer({ min: 4, max: 60 })
    const property = fc.property(
      places(300),
      places(6),
      places(2),
      limits,
      (points, centres, existing, limit) => {
        const covers = (point) => (centre) => DISTANCES.l2(point, centre) <= 17
        const rankOf = (point) =>
          existing.some(covers(point))
            ? 0
            : centres.findIndex(covers(point)) + 1 || centres.length + 1
        const discs = { centres: batchOf(centres), existing: batchOf(existing) }
        const ranker = new PointRanker(resolveSettings({ radius: 17 }), limit)
        // Half of the points come before the discs are known.
        for (const point of points.slice(0, points.length >> 1)) ranker.add(point)
        ranker.rankBy(discs)
        ranker.add(batchOf(points.slice(points.length >> 1)))
        const { coords, ranks, counts, cellSize } = ranker.finish()

        const drawn = [...pairs(coords)]
        expect(drawn.length).toBeLessThanOrEqual(limit)
        expect([...ranks]).toEqual(drawn.map(rankOf).sort())
        expect(counts).toEqual(
          counts.map((_, rank) => points.filter((point) => rankOf(point) === rank).length),
        )
        expect(cellSize > 0).toBe(new Set(points.map(String)).size > limit)
        const cellOf = (point) =>
          String(cellSize ? point.map((value) => Math.floor(value / cellSize)) : point)
        const shown = new Map(drawn.map((point) => [cellOf(point), rankOf(point)]))
        expect(points.filter((point) => !(shown.get(cellOf(point)) >= rankOf(point)))).toEqual([])
      },
    )
    fc.assert(property)
  })
})

describe('the curve', () => {
  const points = [0, 0, 0, 10, 10, 20, 30].map((x) => [x, 0])
  const weighted = (...weights) => weights.map((weight, i) => ({ x: 10 * i, y: 0, weight }))
  const plot = async (centres, covered, existing) =>
    dataOf(
      await plotMap(points, { centres, estimate: { covered, total: 7 } }, { radius: 1, existing }),
    )

  test('starts at what the existing discs cover', async () => {
    expect(await plot(weighted(3, 2), 6, [[20, 0]])).toMatchObject({
      curve: { covered: [1, 4, 6], total: 7 },
      covered: { all: [1, 4, 6], drawn: [1, 2, 3] },
    })
  })

  test('is left out if it would start above that', async () => {
    expect((await plot(weighted(2, 2), 6, [[20, 0]])).curve).toBeUndefined()
  })

  test.each([
    ['rise', weighted(2, 3)],
    ['add up to less than is covered', weighted(2, 1)],
    ['add up to more', weighted(30, 20)],
    ['are not numbers', weighted('heavy', 'light')],
    ['are missing', weighted(5, undefined)],
  ])('is left out if the weights %s', async (_, centres) => {
    const { curve, covered } = await plot(centres, 5)
    expect([curve, covered.all]).toEqual([undefined, [5]])
  })
})

describe('plotMap', () => {
  const points = scatter(20, 3)

  test('takes points as an array, a batch or a stream, and centres with or without an estimate', async () => {
    const expected = await plotMap(points, [[1, 1]], { radius: 1 })
    expect(await plotMap(batchOf(points), batchOf([[1, 1]]), { radius: 1 })).toBe(expected)
    expect(await plotMap(Readable.from(points), { centres: [{ x: 1, y: 1 }] }, { radius: 1 })).toBe(
      expected,
    )
  })

  test.each([
    [{}, undefined, ['1 disc of radius 1 covers 1 of 2 points.']],
    [
      { existing: [[9, 0]], radius: 2 },
      { lower: 1, upper: 1 },
      ['1 existing and 1 new disc of radius 2 cover 2 points.', 'It takes at least 1 new disc.'],
    ],
    [
      { weight: 'people', maxDiscs: 1 },
      { covered: 2, total: 3, coveredAtMost: 2 },
      [
        '1 disc of radius 1 covers 66.6% of the people.',
        'No choice of 1 disc covers more than 66.7%.',
      ],
    ],
    [
      { radius: 4 },
      { lower: 3.5, upper: 4 },
      ['1 disc of radius 4 covers 1 of 2 points.', 'It takes a radius of at least 3.5.'],
    ],
    [
      { radius: 2, sites: 'points' },
      { lower: 1, upper: 1 },
      ['1 disc of radius 2 covers 1 of 2 points.', 'It takes at least 1 disc at these sites.'],
    ],
    [{ headline: ['A', 'B'] }, { lower: 1, upper: 1 }, ['A', 'B']],
  ])('has a headline for %j', async (options, estimate, expected) => {
    const html = await plotMap(
      [
        { x: 0, y: 0, people: 2 },
        { x: 9, y: 0, people: 1 },
      ],
      { centres: [[0, 0]], estimate },
      { radius: 1, ...options },
    )
    expect(headlineOf(html)).toEqual(expected)
  })

  test('holds the licences of what it is made from', async () => {
    const html = await plotMap([], [], { radius: 1 })
    for (const name of ['leaflet', 'protomaps-leaflet', 'd3-geo', 'world-atlas']) {
      expect(html).toMatch(new RegExp(`^${name} [\\d.]+\\n\\n.{0,80}Copyright`, 'ms'))
    }
  })

  test.each([
    [{ radius: undefined }, 'radius'],
    [{ radios: 1 }, 'radios'],
    [{ dimensions: 3 }, 'dimensions'],
    [{ headline: [] }, 'headline'],
    [{ source: 7 }, 'source'],
    [{ existing: 'depots.csv' }, 'existing'],
    [{ sites: [[0, NaN]] }, 'sites'],
    [{ tiles: 'tiles/{z}/{x}/{y}.png' }, 'tiles'],
    [{ tiles: 'ftp://127.0.0.1/{z}/{x}/{y}.png' }, 'tiles'],
    [{ tiles: 'http://127.0.0.1/{z}/{x}.png' }, 'tiles'],
    [{ tiles: 'http://127.0.0.1/{z}/{x}/{y}.png?key={key}' }, 'tiles'],
  ])('refuses %j', async (options, option) => {
    await expect(plotMap([], [], { radius: 1, ...options })).rejects.toMatchObject({ option })
  })

  test('refuses bad points, and stops on its signal', async () => {
    await expect(plotMap('points.csv', [], { radius: 1 })).rejects.toMatchObject({
      option: 'points',
    })
    await expect(
      plotMap(
        [
          [0, 0],
          [0, 91],
        ],
        [],
        { radius: '1km' },
      ),
    ).rejects.toMatchObject({ record: 2 })
    await expect(plotMap(points, [], { radius: 1, signal: AbortSignal.abort('why') })).rejects.toBe(
      'why',
    )
  })
})

test('every provider of tiles is credited', () => {
  const credit = (...args) =>
    tileSource(...args)
      .credits.map(({ text }) => text)
      .join(' ')
  expect(credit()).toBe('OpenFreeMap © OpenMapTiles © OpenStreetMap contributors')
  expect(credit('https://tile.openstreetmap.org/{z}/{x}/{y}.png')).toBe(
    '© OpenStreetMap contributors',
  )
  expect(credit('https://{s}.tiles.example/{z}/{x}/{y}')).toBe('Tiles from tiles.example')
  expect(credit('https://tiles.example/{z}/{x}/{y}', '© Us')).toBe('© Us')
})
