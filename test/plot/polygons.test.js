import { check } from '@placemarkio/check-geojson'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { discPolygon } from '../../lib/plot/index.js'
import { DISTANCES } from '../support/covers.js'
import { EARTH, lonLat, vector } from '../support/worlds.js'
import { insideRing } from './support.js'

const ringsOf = ({ type, coordinates }) => (type === 'Polygon' ? coordinates : coordinates.flat())
const contains = (geometry, point) =>
  ringsOf(geometry).filter((ring) => insideRing(ring, point)).length === 1

/** Twice the area, which is positive if the ring runs anticlockwise. */
function signedArea(ring) {
  const [x0, y0] = ring[0]
  return ring.reduce((sum, [x, y], i) => {
    const [lastX, lastY] = ring.at(i - 1)
    return sum + (lastX - x0) * (y - y0) - (x - x0) * (lastY - y0)
  }, 0)
}

function crossesItself(ring) {
  const turn = (a, b, c) => Math.sign(signedArea([a, b, c]))
  const straddles = (a, b, c, d) => turn(a, b, c) * turn(a, b, d) < 0
  const edges = ring.slice(1).map((end, i) => [ring[i], end])
  return edges.some((e, i) =>
    edges.slice(i + 2).some((f) => straddles(...e, ...f) && straddles(...f, ...e)),
  )
}

/** The place at a distance from another, in a direction given as an angle. */
function away([lon, lat], metres, direction) {
  const [up, east, north] = [vector([lon, lat]), vector([lon + 90, 0]), vector([lon, lat + 90])]
  const [along, out] = [Math.cos(metres / EARTH), Math.sin(metres / EARTH)]
  return lonLat(
    up.map(
      (part, i) =>
        along * part + out * (Math.cos(direction) * east[i] + Math.sin(direction) * north[i]),
    ),
  )
}

const DIRECTIONS = Array.from({ length: 90 }, (_, i) => 0.01 + (2 * Math.PI * i) / 90)

/** Discs anywhere, and above all those whose rim is at or near a pole or the date line. */
const discs = fc
  .record({
    metres: fc.constantFrom(1, 600, 25_000, 1e6, 8e6, 12e6, 19e6),
    anchor: fc.constantFrom([0, 90], [70, -90], [180, 0], [-180, 65], [11, 48]),
    radii: fc.constantFrom(0, 0.3, 0.99, 0.999, 1, 1.001, 1.002, 1.00201, 1.01, 1.5, 3),
    direction: fc.integer({ min: 0, max: 23 }).map((i) => (Math.PI * i) / 12),
  })
  .map(({ metres, anchor, radii, direction }) => [away(anchor, radii * metres, direction), metres])

test('a polygon holds the rim of its disc, and nothing 0.4% beyond it', () => {
  const property = fc.property(discs, ([centre, metres]) => {
    const geometry = discPolygon(centre, { radius: `${metres}m` })
    for (const [radii, expected] of [
      [0.5, true],
      [1, true],
      [1.004, false],
    ]) {
      const points = DIRECTIONS.map((direction) => away(centre, radii * metres, direction))
      expect(points.filter((point) => contains(geometry, point) !== expected)).toEqual([])
    }
  })
  fc.assert(property, { numRuns: 250 })
})

test('it follows RFC 7946, and its rings are simple', () => {
  const property = fc.property(discs, ([centre, metres]) => {
    const geometry = discPolygon(centre, { radius: `${metres}m` })
    check(JSON.stringify(geometry))
    for (const [i, ring] of ringsOf(geometry).entries()) {
      const isHole = geometry.type === 'Polygon' && i > 0
      expect(Math.sign(signedArea(ring))).toBe(isHole ? -1 : 1)
      expect(ring.filter(([lon, lat]) => Math.abs(lon) > 180 || Math.abs(lat) > 90)).toEqual([])
      // A rim that touched the edge along a pole would make the ring touch itself.
      expect(ring.filter(([lon, lat]) => Math.abs(lat) === 90 && Math.abs(lon) < 180)).toEqual([])
      expect(new Set(ring.map(String)).size).toBe(ring.length - 1)
      expect(crossesItself(ring)).toBe(false)
    }
  })
  fc.assert(property, { numRuns: 200 })
})

test('a disc is cut in two at the date line, and one over a pole stays whole', () => {
  const longitudes = (ring) =>
    [Math.min, Math.max].map((f) => Math.round(f(...ring.map(([lon]) => lon))))
  const parts = (centre) => ringsOf(discPolygon(centre, { radius: '222km' })).map(longitudes)
  expect(parts({ lon: 179, lat: 0 })).toEqual([
    [-180, -179],
    [177, 180],
  ])
  expect(parts({ lon: 359, lat: 0 })).toEqual([[-3, 1]])
  expect(parts({ lon: 40, lat: -89 })).toEqual([[-180, 180]])
})

test.each(['l2', 'l1', 'linf'])('an %s disc in the plane keeps its shape', (metric) => {
  const centre = [500_000.5, -4_100_000]
  const geometry = discPolygon(centre, { radius: 3, metric })
  expect(signedArea(geometry.coordinates[0]) / 2).toBeCloseTo(
    { l2: 28.35, l1: 18, linf: 36 }[metric],
    1,
  )
  for (const direction of DIRECTIONS) {
    const unit = [Math.cos(direction), Math.sin(direction)]
    const at = (radii) =>
      unit.map((part, i) => centre[i] + (3 * radii * part) / DISTANCES[metric]([0, 0], unit))
    expect([contains(geometry, at(0.999_999)), contains(geometry, at(1.004))]).toEqual([
      true,
      false,
    ])
  }
})

test.each([1e-250, 1e250])('a radius of %d gives a whole polygon', (radius) => {
  const [ring] = discPolygon([0, 0], { radius }).coordinates
  expect(ring).toHaveLength(65)
  for (const [x, y] of ring) expect(Math.hypot(x, y) / radius).toBeCloseTo(1.002, 3)
})
