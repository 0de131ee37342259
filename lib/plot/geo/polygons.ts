/**
 * Discs as GeoJSON geometry. It follows RFC 7946: rings are closed and anticlockwise (section 3.1.6),
 * and a disc that crosses the date line is cut in two there (section 3.1.9).
 *
 * Many covers have points exactly on the rim of a disc. So the polygon is drawn just outside the rim,
 * and a point-in-polygon test finds every point that the disc covers.
 */

import { discRing, polesIn } from './disc-ring.js'
import {
  METRES_PER_DEGREE,
  radiusInCoordinates,
  wrapNear,
  type DiscShape,
  type Pair,
} from './shapes.js'

/** The geometry of a GeoJSON feature. */
export type DiscGeometry =
  | { type: 'Polygon'; coordinates: [number, number][][] }
  | { type: 'MultiPolygon'; coordinates: [number, number][][][] }

/** The vertices are this many radii outside the rim. */
const CLEARANCE = 0.002
/** The edges stray from the vertices' circle by about this much. A small disc then has 64. */
const TOLERANCE = 0.0013
/** Coordinates are rounded to a power of ten that is at most this many radii. */
const PRECISION = 1e-4

/** The whole sphere, anticlockwise from its south-east corner. */
const WORLD: Pair[] = [
  [180, -90],
  [180, 90],
  [-180, 90],
  [-180, -90],
]

/** The radius must not be 0. On the sphere, the centre's longitude must be from −180 to 180. */
export function discGeometry(centre: Pair, shape: DiscShape): DiscGeometry {
  // A square needs no clearance, and keeps its exact corners.
  if (shape.metric !== 'l2') return geometryOf([[discRing(centre, shape, 0)]])
  const enlarged = { ...shape, radius: shape.radius * (1 + CLEARANCE) }
  while (grazesPole(centre, enlarged)) enlarged.radius *= 1 + 2 * PRECISION
  if (polesIn(centre, enlarged).length === 2) return geometryOf([worldWithout(centre, enlarged)])
  return geometryOf(partsOf(centre, enlarged).map((ring) => [ring]))
}

/** Whether a rim is so near to a pole that rounding could put it there, and make the ring touch itself. */
function grazesPole([, lat]: Pair, shape: DiscShape): boolean {
  const radius = radiusInCoordinates(shape)
  return (
    shape.sphere &&
    [90 - lat, 90 + lat].some((away) => Math.abs(away - radius) < PRECISION * radius)
  )
}

/** Each polygon is its outer ring and then its holes. */
function geometryOf(polygons: Pair[][][]): DiscGeometry {
  const coordinates = polygons.map((rings) => rings.map(closed))
  if (coordinates.length === 1) return { type: 'Polygon', coordinates: coordinates[0] }
  return { type: 'MultiPolygon', coordinates }
}

/** Repeats the first vertex at the end, and drops any other repeats. */
function closed(ring: Pair[]): Pair[] {
  const distinct = ring.filter(([x, y], i) => x !== ring.at(i - 1)![0] || y !== ring.at(i - 1)![1])
  return [...distinct, distinct[0]].map(([x, y]) => [x, y])
}

/** The rounded rings of a disc that contains at most one pole. */
function partsOf(centre: Pair, shape: DiscShape): Pair[][] {
  const ring = discRing(centre, shape, TOLERANCE)
  const parts = shape.sphere ? cutAtDateLine(ring, polesIn(centre, shape)[0]) : [ring]
  const digits = Math.ceil(-Math.log10(PRECISION * radiusInCoordinates(shape)))
  // toFixed takes at most 100 digits. Adding 0 turns −0 into 0.
  const round = (value: number): number =>
    digits > 100 ? value : Number(value.toFixed(Math.max(0, digits))) + 0
  const rounded = parts.map((part) => part.map(([x, y]): Pair => [round(x), round(y)]))
  // Rounding can flatten a sliver beyond the date line. Such a sliver is outside the disc itself.
  return rounded.filter((part) => part.some(([x]) => x !== part[0][0]))
}

function cutAtDateLine(ring: Pair[], pole: number | undefined): Pair[][] {
  const copies = [-360, 0, 360].map((shift) => ring.map(([x, y]): Pair => [x + shift, y]))
  const rings = pole === undefined ? copies : [joinAroundPole(copies, pole)]
  return rings.map((each) => clip(clip(each, -1), 1))
}

/**
 * A disc that contains both poles is the world without a smaller disc on the opposite side. That
 * is a hole or, where it meets the date line, a notch in the world's edge.
 */
function worldWithout([lon, lat]: Pair, shape: DiscShape): Pair[][] {
  const radius = 180 * METRES_PER_DEGREE - shape.radius
  const opposite: Pair = [wrapNear(lon + 180, 0, 360), -lat]
  const holes =
    radius > 0 ? partsOf(opposite, { ...shape, radius }).map((ring) => ring.reverse()) : []
  const [east, west] = [180, -180].map((edge) =>
    holes.find((hole) => latitudesAt(hole, edge).length > 1),
  )
  if (!east && !west) return [WORLD, ...holes]
  const [southEast, northEast, northWest, southWest] = WORLD
  return [[southEast, ...notch(east, 180), northEast, northWest, ...notch(west, -180), southWest]]
}

/** A hole's vertices from where the world's edge first meets it. The eastern edge runs north. */
function notch(hole: Pair[] = [], edge: number): Pair[] {
  const first = (edge > 0 ? Math.min : Math.max)(...latitudesAt(hole, edge))
  const start = hole.findIndex(([lon, lat]) => lon === edge && lat === first)
  return [...hole.slice(start), ...hole.slice(0, start)]
}

function latitudesAt(ring: Pair[], lon: number): number[] {
  return [...new Set(ring.filter(([x]) => x === lon).map(([, lat]) => lat))]
}

/**
 * Copies of a disc that contains a pole touch along a meridian, which the parts of a MultiPolygon may
 * not do. So their rims are joined into one, which is then closed along the pole.
 */
function joinAroundPole(copies: Pair[][], pole: number): Pair[] {
  const rim = copies.flat().filter(([, lat]) => lat !== pole)
  // The rim runs east if the disc is north of it, and west otherwise.
  rim.sort(([a], [b]) => pole * (a - b))
  return [...rim, [rim.at(-1)![0], pole], [rim[0][0], pole]]
}

/** The part of a ring where side × longitude ≤ 180, by the method of Sutherland and Hodgman. */
function clip(ring: Pair[], side: 1 | -1): Pair[] {
  const limit = 180 * side
  return ring.flatMap(([x, y], i): Pair[] => {
    const [lastX, lastY] = ring.at(i - 1)!
    const inside = side * x <= 180
    const kept: Pair[] = inside ? [[x, y]] : []
    const wasInside = side * lastX <= 180
    if (inside === wasInside) return kept
    return [[limit, lastY + ((limit - lastX) / (x - lastX)) * (y - lastY)], ...kept]
  })
}
