/**
 * The outline of a disc as a polygon in the coordinates of the points.
 *
 * On the sphere the polygon's edges are straight in longitude and latitude, as they are in GeoJSON.
 * Such an edge strays from the rim, most of all near a pole, so edges are halved until they are close
 * enough. This is the adaptive resampling of d3-geo, with the error measured on the sphere.
 */

import { radiusInCoordinates, type DiscShape, type Pair } from './shapes.js'
import { angleBetween, destination } from './spherical.js'

/** The corners of the unit disc in the two metrics in which it is a square. */
const CORNERS = {
  l1: [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ],
  linf: [
    [1, 1],
    [-1, 1],
    [-1, -1],
    [1, -1],
  ],
}

/** Where along an edge its error is measured. The middle alone would miss an S-shaped one. */
const PROBES = [0.5, 0.2, 0.8]
/** Rounding can keep an edge from ever being close enough, so halving stops at this many degrees. */
const MIN_BEARING_STEP = 1e-4

/**
 * Returns the vertices anticlockwise, without repeating the first. They are on the rim, and the edges
 * are within about `tolerance` radii of it.
 *
 * On the sphere the longitudes run on without a jump, so they may go beyond ±180°. A disc that
 * contains a pole spans 360°, and is closed along the latitude of that pole.
 */
export function discRing(centre: Pair, shape: DiscShape, tolerance: number): Pair[] {
  const radius = radiusInCoordinates(shape)
  const [x, y] = centre
  if (shape.sphere) {
    const east = easternHalf(y, Math.min(180, radius), tolerance)
    const west = east.filter(([lon]) => lon > 0).map(([lon, lat]): Pair => [-lon, lat])
    return [...east, ...west.reverse()].map(([lon, lat]) => [x + lon, lat])
  }
  if (shape.metric !== 'l2') {
    return CORNERS[shape.metric].map(([i, j]) => [x + i * radius, y + j * radius])
  }
  const length = 4 * Math.ceil(Math.PI / Math.acos(1 - tolerance) / 4)
  return Array.from({ length }, (_, i) => {
    const angle = (2 * Math.PI * i) / length
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]
  })
}

/** The latitudes of the poles that a disc contains. */
export function polesIn([, lat]: Pair, shape: DiscShape): number[] {
  const radius = radiusInCoordinates(shape)
  return shape.sphere ? [-90, 90].filter((pole) => Math.sign(pole) * lat + radius > 90) : []
}

/** The eastern half of the outline of a disc at longitude 0, from south to north. */
function easternHalf(lat: number, radius: number, tolerance: number): Pair[] {
  const centre: Pair = [0, lat]
  const strays = (a: Pair, b: Pair): boolean =>
    PROBES.some((t) => {
      const probe: Pair = [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]
      return Math.abs(angleBetween(probe, centre) - radius) > tolerance * radius
    })
  // The two ends are set exactly, so that the halves meet.
  const [south, north] = [lat - radius, lat + radius]
  const first: Pair = south < -90 ? [180, -180 - south] : [0, south]
  const last: Pair = north > 90 ? [180, 180 - north] : [0, north]
  const half = [first]
  function extend(to: Pair, fromBearing: number, toBearing: number): void {
    const step = fromBearing - toBearing
    if (step <= 45 && (step < MIN_BEARING_STEP || !strays(half.at(-1)!, to))) {
      half.push(to)
      return
    }
    const bearing = toBearing + step / 2
    extend(destination(centre, radius, bearing), fromBearing, bearing)
    extend(to, bearing, toBearing)
  }
  extend(last, 180, 0)
  if (south < -90) half.unshift([180, -90])
  if (north > 90) half.push([180, 90])
  return half
}
