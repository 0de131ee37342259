/**
 * The projections of the SVG plots and the interactive map. On a map, x points right and y up. The
 * maps of the sphere measure in turns, so the equator is 1 long. The formulas are those for the sphere
 * in Snyder, "Map Projections: A Working Manual" (1987).
 */

import { geoEquirectangular, geoMercator, geoStereographic, type GeoProjection } from 'd3-geo'
import { RADIANS_PER_DEGREE as DEGREE } from '../../geometry/sphere.js'
import { discRing, polesIn } from './disc-ring.js'
import { radiusInCoordinates, type DiscShape, type Pair } from './shapes.js'
import { destination, halfWidth, toLocalFrame } from './spherical.js'

/** The ellipse that fills the box around a disc on the map. */
export interface Ellipse {
  x: number
  y: number
  rx: number
  ry: number
  /** About how far the disc's true outline is from the ellipse. */
  error: number
}

export interface Projection {
  name: 'plane' | 'equirectangular' | 'mercator' | 'stereographic'
  shape: DiscShape
  /** The map repeats at this distance along x. It is Infinity if the map does not repeat. */
  period: number
  project(position: Pair): Pair
  invert(position: Pair): Pair
  ellipse(centre: Pair): Ellipse
  /** The same projection for d3-geo, which cuts the land at the edges of the map. */
  geo?: GeoProjection
}

/** Web Mercator is square, which makes it end at this latitude. */
export const MAX_MERCATOR_LATITUDE = 85.0511287798

const TURN = 2 * Math.PI
/** A stereographic map shows land up to this many degrees from its centre. */
const STEREOGRAPHIC_LIMIT = 140
/** A disc that is within this many pixels of an ellipse is drawn as one. */
export const MAX_OUTLINE_ERROR = 0.3

/** A disc as a polygon on the map. */
export interface Polygon {
  /** What to fill. */
  ring: Pair[]
  /** What to stroke, if that is not the whole ring. The edges along a pole are no part of a rim. */
  rims?: Pair[][]
}

/** The disc about a centre, to be drawn about `pixels` in radius. `place` maps it to pixels. */
export function projectedPolygon(
  projection: Projection,
  centre: Pair,
  pixels: number,
  place: (position: Pair) => Pair,
): Polygon {
  const tolerance = Math.min(0.05, Math.max(1e-7, MAX_OUTLINE_ERROR / pixels))
  const vertices = discRing(centre, projection.shape, tolerance)
  const ring = vertices.map((vertex) => place(projection.project(vertex)))
  if (polesIn(centre, projection.shape).length === 0) return { ring }
  const atPole = vertices.map(([, lat]) => Math.abs(lat) === 90)
  const start = atPole.indexOf(true)
  const rims: Pair[][] = []
  for (let i = start; i < start + ring.length; i++) {
    if (atPole[i % ring.length]) rims.push([])
    else rims.at(-1)!.push(ring[i % ring.length])
  }
  return { ring, rims: rims.filter(({ length }) => length > 0) }
}

/** The plane, measured from `origin` in multiples of `unit`. */
export function plane(shape: DiscShape, [x0, y0]: Pair, unit: number): Projection {
  const project = ([x, y]: Pair): Pair => [(x - x0) / unit, (y - y0) / unit]
  const radius = shape.radius / unit
  return {
    name: 'plane',
    shape,
    period: Infinity,
    project,
    invert: ([x, y]) => [x0 + x * unit, y0 + y * unit],
    ellipse(centre) {
      const [x, y] = project(centre)
      return { x, y, rx: radius, ry: radius, error: shape.metric === 'l2' ? 0 : radius }
    },
  }
}

/** Longitude against latitude. It shows the whole sphere, with discs that widen towards the poles. */
export function equirectangular(shape: DiscShape): Projection {
  return cylindrical(
    'equirectangular',
    shape,
    geoEquirectangular(),
    (lat) => lat / 360,
    (y) => 360 * y,
  )
}

/** The projection of street maps. Positions beyond its ends are moved onto them. */
export function mercator(shape: DiscShape): Projection {
  return cylindrical(
    'mercator',
    shape,
    geoMercator(),
    (lat) => Math.asinh(Math.tan(clamp(lat, MAX_MERCATOR_LATITUDE) * DEGREE)) / TURN,
    (y) => Math.atan(Math.sinh(y * TURN)) / DEGREE,
  )
}

function cylindrical(
  name: Projection['name'],
  shape: DiscShape,
  geo: GeoProjection,
  toY: (lat: number) => number,
  toLatitude: (y: number) => number,
): Projection {
  const radius = radiusInCoordinates(shape)
  return {
    name,
    shape,
    period: 1,
    geo: inTurns(geo, 1),
    project: ([lon, lat]) => [lon / 360, toY(lat)],
    invert: ([x, y]) => [360 * x, clamp(toLatitude(y), 90)],
    ellipse([lon, lat]) {
      const [bottom, top] = [toY(clamp(lat - radius, 90)), toY(clamp(lat + radius, 90))]
      const half = halfWidth(lat, radius)
      const rx = half / 360
      // Parallels shrink towards the pole, which makes the disc wider on that side.
      const skew = radius * DEGREE * Math.abs(Math.tan(lat * DEGREE)) + (radius * DEGREE) ** 2
      const error = half === 180 ? rx : rx * skew
      return { x: lon / 360, y: (bottom + top) / 2, rx, ry: (top - bottom) / 2, error }
    },
  }
}

/** It maps every disc to a true circle, even one that contains a pole or crosses the date line. */
export function stereographic(shape: DiscShape, middle: Pair): Projection {
  const circle = (centre: Pair, angle: number): Ellipse => {
    const [east, north, up] = toLocalFrame(centre, middle)
    const stretch = 2 / TURN / (up + Math.cos(angle))
    const radius = stretch * Math.sin(angle)
    return { x: stretch * east, y: stretch * north, rx: radius, ry: radius, error: 0 }
  }
  const geo = inTurns(geoStereographic(), 2)
    .rotate([-middle[0], -middle[1]])
    .clipAngle(STEREOGRAPHIC_LIMIT)
  return {
    name: 'stereographic',
    shape,
    period: Infinity,
    geo,
    project(position) {
      const { x, y } = circle(position, 0)
      return [x, y]
    },
    invert([x, y]) {
      const angle = 2 * Math.atan((TURN * Math.hypot(x, y)) / 2)
      return destination(middle, angle / DEGREE, Math.atan2(x, y) / DEGREE)
    },
    ellipse: (centre) => circle(centre, radiusInCoordinates(shape) * DEGREE),
  }
}

/** d3-geo's stereographic projection is half as large at its centre as its others are. */
function inTurns(geo: GeoProjection, factor: number): GeoProjection {
  return geo
    .scale(factor / TURN)
    .translate([0, 0])
    .reflectY(true)
    .precision(1e-5)
}

function clamp(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value))
}
