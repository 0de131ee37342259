import fc from 'fast-check'
import { expect, test } from 'vitest'
import { resolveSettings } from '../../lib/api/options.js'
import { BracketChart } from '../../lib/plot/bracket-chart.js'
import { COLOURS } from '../../lib/plot/colours.js'
import { plotSvg } from '../../lib/plot/index.js'
import { viewOf } from '../../lib/plot/view.js'
import { DISTANCES, offset, scatter } from '../support/covers.js'
import { insideRing } from './support.js'

function encloses({ ring, centre, radii }, [x, y]) {
  if (ring) return insideRing(ring, [x, y])
  return Math.hypot((x - centre[0]) / radii[0], (y - centre[1]) / radii[1]) <= 1
}

const drawnInside = (view, centre, point) =>
  view.outlines(centre).some((outline) => encloses(outline, view.project(point)))

const step = fc.integer({ min: -140, max: 140 }).map((hundredths) => (hundredths + 0.3) / 100)

test.each(['l2', 'l1', 'linf'])(
  'an %s disc is drawn round just the points that it covers',
  (metric) => {
    const view = viewOf(Float64Array.of(0, 0), resolveSettings({ metric }))
    const property = fc.property(step, step, (...point) => {
      expect(drawnInside(view, [0, 0], point)).toBe(DISTANCES[metric]([0, 0], point) <= 1)
    })
    fc.assert(property)
  },
)

test.each(['region', 'world'])(
  'so is a disc on a map of the %s, at poles and the date line',
  (map) => {
    const shape = resolveSettings({ radius: '1000km' })
    const lons = fc.constantFrom(-180, -178, 0, 175)
    const lats = fc.constantFrom(-90, -85, -80, 0, 45, 70, 82, 89)
    const property = fc.property(lons, lats, step, step, (lon, lat, east, north) => {
      const others = map === 'world' ? [lon + 180, -lat, 90, 0] : offset([lon, lat], 5e6, 3e6)
      const view = viewOf(Float64Array.of(lon, lat, ...others), shape)
      expect(view.remark === undefined).toBe(map === 'world')
      const point = offset([lon, lat], 1e6 * east, 1e6 * north)
      const radii = DISTANCES.sphere([lon, lat], point) / 1e6
      fc.pre(Math.abs(radii - 1) > 0.04)
      expect(drawnInside(view, [lon, lat], point)).toBe(radii < 1)
    })
    fc.assert(property, { numRuns: 1000 })
  },
)

/** The lines of the first path after some text. Each is an absolute move and then relative ones. */
function linesAfter(svg, marker) {
  const [, path] = /<path d="([^"]*)"/.exec(svg.slice(svg.indexOf(marker)))
  return path
    .split('M')
    .slice(1)
    .map((line) => {
      let [x, y] = [0, 0]
      return line
        .split(/l|h0m/)
        .map((move) => move.split(' ').map(parseFloat))
        .map(([dx, dy]) => [(x += dx), (y += dy)])
    })
}

test.each([
  [
    'Manhattan',
    '500m',
    {
      land: [
        [-73.97, 40.78],
        [-73.9, 40.7],
      ],
      sea: [[-74.05, 40.66]],
    },
  ],
  [
    'the date line',
    '50km',
    {
      land: [
        [179.9, 67],
        [-179.9, 67],
      ],
      sea: [
        [179.9, 60],
        [-175, 73],
      ],
    },
  ],
  [
    'the South Pole',
    '100km',
    {
      land: [
        [0, -89.9],
        [100, -75],
      ],
      sea: [
        [-170, -70],
        [0, -60],
      ],
    },
  ],
  [
    'the world',
    '100km',
    {
      land: [
        [2, 47],
        [134, -24],
        [-100, 40],
        [0, -85],
      ],
      sea: [
        [-30, 30],
        [0, 88],
        [-170, 0],
        [51, 42],
      ],
    },
  ],
])('the land is under the right points around %s', async (_, radius, { land, sea }) => {
  const points = [...land, ...sea]
  const svg = await plotSvg(points, points, { radius })
  const coasts = linesAfter(svg, COLOURS.sea)
  const [dots] = linesAfter(svg, `<g fill="none" stroke="${COLOURS.covered}"`)
  const onLand = dots.map((dot) => coasts.filter((ring) => insideRing(ring, dot)).length % 2 === 1)
  expect(onLand).toEqual(points.map((point) => land.includes(point)))
})

test('uncovered points, existing discs and unused sites are drawn apart, and counted', async () => {
  const points = [
    [0, 0],
    [5, 0],
    [20, 0],
    [21, 0],
  ]
  const options = {
    radius: 1,
    existing: [[5, 0]],
    sites: [
      [0, 0],
      [9, 0],
      [9, 0],
    ],
  }
  const svg = await plotSvg(points, [[0, 0]], options)
  const dots = (colour) => linesAfter(svg, `<g fill="none" stroke="${colour}"`)[0]
  expect(
    [COLOURS.covered, COLOURS.uncovered, COLOURS.site].map((colour) => dots(colour).length),
  ).toEqual([2, 2, 1])
  expect(dots(COLOURS.uncovered).every(([x]) => x < 1060)).toBe(true)
  expect(svg).toMatch(/>1 existing disc<.*>1 unused site<.*>2 uncovered points</s)
  expect(svg).not.toContain(COLOURS.sea)
})

test.each([
  [
    { radius: 1e-3, metric: 'l1' },
    90_000,
    90_000,
    /thinned to [\d,]+ points; thinned to [\d,]+ discs/,
  ],
  [{ radius: '1000km' }, 0, 16_000, /Natural Earth; thinned to [\d,]+ discs/],
])('a huge cover with %j is a few MB', async (options, points, discs, remarks) => {
  const spread = (count) => scatter(count, 1).map(([x, y]) => [360 * x - 180, 180 * y - 90])
  const source = 'a\u0000\ud800'
  const svg = await plotSvg(spread(points), spread(discs), { ...options, source })
  expect(svg.length).toBeLessThan(4.5e6)
  expect(svg).toContain('a\ufffd\ufffd; ')
  expect(svg).toMatch(remarks)
})

test.each([{ radius: 1e-250 }, { radius: 1e250 }, { radius: '1m' }])(
  'no point or one, with %j, is drawn',
  async (options) => {
    for (const points of [[], [[0, 0]]]) {
      const svg = await plotSvg(points, points, options)
      expect(svg).not.toMatch(/NaN|Infinity|undefined/)
      expect(svg.split('<circle').length - 1).toBe(points.length)
    }
  },
)

test('a chart of any length is small, and an empty one is drawn', () => {
  const chart = new BracketChart()
  const sample = (points) => ({ points, lower: points, estimate: points, upper: 2 * points })
  expect(chart.plot(sample(0), 'title', '')).not.toMatch(/NaN|Infinity/)
  for (let points = 1; points < 3e5; points++) chart.add(sample(points))
  expect(chart.plot(sample(3e5), 'title', '').length).toBeLessThan(1e5)
})
