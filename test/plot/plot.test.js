import fc from 'fast-check'
import { expect, test } from 'vitest'
import { resolveSettings } from '../../lib/api/options.js'
import { BracketChart } from '../../lib/plot/bracket-chart.js'
import { plotCover } from '../../lib/plot/cover-chart.js'
import { globeView } from '../../lib/plot/globe.js'
import { GridSampler } from '../../lib/plot/grid-sampler.js'
import { planeView } from '../../lib/plot/view.js'
import { DISTANCES, offset, scatter } from '../support/covers.js'

function encloses({ ring, centre, radii }, [x, y]) {
  if (!ring) return Math.hypot((x - centre[0]) / radii[0], (y - centre[1]) / radii[1]) <= 1
  const crossings = ring.filter(([ax, ay], i) => {
    const [bx, by] = ring.at(i - 1)
    return ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax)
  })
  return crossings.length % 2 === 1
}

const drawnInside = (view, centre, point) =>
  view.outlines(...centre).some((outline) => encloses(outline, view.project(...point)))

const step = fc.integer({ min: -140, max: 140 }).map((hundredths) => (hundredths + 0.3) / 100)

test.each(['l2', 'l1', 'linf'])(
  'an %s disc is drawn round just the points that it covers',
  (metric) => {
    const view = planeView(Float64Array.of(0, 0), 1, metric)
    const property = fc.property(step, step, (...point) => {
      expect(drawnInside(view, [0, 0], point)).toBe(DISTANCES[metric]([0, 0], point) <= 1)
    })
    fc.assert(property)
  },
)

test.each(['region', 'world'])(
  'so is a disc on a map of the %s, at poles and the date line',
  (map) => {
    const lons = fc.constantFrom(-180, -178, 0, 175)
    const lats = fc.constantFrom(-90, -85, -80, 0, 45, 70, 82, 89)
    const property = fc.property(lons, lats, step, step, (lon, lat, east, north) => {
      const others = map === 'world' ? [lon + 180, -lat, 90, 0] : offset([lon, lat], 5e6, 3e6)
      const view = globeView(Float64Array.of(lon, lat, ...others), 1e6)
      expect(view.remark === undefined).toBe(map === 'world')
      const point = offset([lon, lat], 1e6 * east, 1e6 * north)
      const radii = DISTANCES.sphere([lon, lat], point) / 1e6
      fc.pre(Math.abs(radii - 1) > 0.04)
      expect(drawnInside(view, [lon, lat], point)).toBe(radii < 1)
    })
    fc.assert(property, { numRuns: 1000 })
  },
)

test.each([{ radius: 1e-3, metric: 'l1' }, { radius: '1000km' }])(
  'a huge cover with %j is a few MB',
  (options) => {
    const settings = resolveSettings(options)
    const coords = Float64Array.from(
      scatter(100_000, 1).flatMap(([x, y]) => [360 * x - 180, 180 * y - 90]),
    )
    const svg = plotCover(
      coords,
      new GridSampler(settings).add(coords),
      settings,
      ['title'],
      'a\u0000\ud800',
    )
    expect(svg.length).toBeLessThan(4.5e6)
    expect(svg).toMatch(/a\ufffd\ufffd; thinned to [\d,]+ points; thinned to [\d,]+ discs/)
  },
)

test.each([{ radius: 1e-250 }, { radius: 1e250 }, { radius: '1m' }])(
  'no point or one, with %j, is drawn',
  (options) => {
    const settings = resolveSettings(options)
    for (const coords of [Float64Array.of(), Float64Array.of(0, 0)]) {
      const svg = plotCover(coords, new GridSampler(settings).add(coords), settings, ['title'], '')
      expect(svg).not.toMatch(/NaN|Infinity|undefined/)
      expect(svg.split('<circle').length - 1).toBe(coords.length / 2)
    }
  },
)

test('thinning keeps a far outlier', () => {
  const sampler = new GridSampler(resolveSettings(), 100)
  const { coords } = sampler
    .add(Float64Array.from(scatter(5000, 10).flat()))
    .add(Float64Array.of(1e9, 7))
  expect(coords.length).toBeLessThanOrEqual(200)
  expect([...coords.slice(-2)]).toEqual([1e9, 7])
})

test('a chart of any length is small, and an empty one is drawn', () => {
  const chart = new BracketChart()
  const sample = (points) => ({ points, lower: points, estimate: points, upper: 2 * points })
  expect(chart.plot(sample(0), 'title', '')).not.toMatch(/NaN|Infinity/)
  for (let points = 1; points < 3e5; points++) chart.add(sample(points))
  expect(chart.plot(sample(3e5), 'title', '').length).toBeLessThan(1e5)
})
