/** Spherical trigonometry for drawings. All angles are in degrees. */

import { RADIANS_PER_DEGREE as DEGREE } from '../../geometry/sphere.js'
import { pairs, type Pair } from './shapes.js'

/** The part of the sphere within `radius` of `centre`. */
export interface Cap {
  centre: Pair
  radius: number
}

/** A position as a unit vector: east, north and up as seen from (lon0, lat0). */
export function toLocalFrame([lon, lat]: Pair, [lon0, lat0]: Pair): number[] {
  const [sin, cos] = [Math.sin(lat * DEGREE), Math.cos(lat * DEGREE)]
  const [sin0, cos0] = [Math.sin(lat0 * DEGREE), Math.cos(lat0 * DEGREE)]
  const along = cos * Math.cos((lon - lon0) * DEGREE)
  return [
    cos * Math.sin((lon - lon0) * DEGREE),
    cos0 * sin - sin0 * along,
    sin0 * sin + cos0 * along,
  ]
}

export function angleBetween(a: Pair, b: Pair): number {
  const [east, north, up] = toLocalFrame(a, b)
  return Math.atan2(Math.sqrt(east * east + north * north), up) / DEGREE
}

/**
 * The position `angle` away from `from`, at a bearing clockwise from north. Its longitude is within
 * 180° of that of `from`, and so may be beyond ±180°.
 */
export function destination([lon, lat]: Pair, angle: number, bearing: number): Pair {
  const [sin, cos] = [Math.sin(lat * DEGREE), Math.cos(lat * DEGREE)]
  const [out, up] = [Math.sin(angle * DEGREE), Math.cos(angle * DEGREE)]
  const [east, north] = [out * Math.sin(bearing * DEGREE), out * Math.cos(bearing * DEGREE)]
  const [x, z] = [cos * up - sin * north, sin * up + cos * north]
  return [lon + Math.atan2(east, x) / DEGREE, Math.atan2(z, Math.hypot(x, east)) / DEGREE]
}

/** Half the longitudes that a disc spans, which is 180° if it contains a pole. */
export function halfWidth(lat: number, radius: number): number {
  if (Math.abs(lat) + radius >= 90) return 180
  return Math.asin(Math.min(1, Math.sin(radius * DEGREE) / Math.cos(lat * DEGREE))) / DEGREE
}

/** A cap that holds the positions. Its centre is the direction of the sum of their unit vectors. */
export function boundingCap(coords: Float64Array): Cap {
  const sum = [0, 0, 0]
  for (const position of pairs(coords)) {
    toLocalFrame(position, [0, 0]).forEach((part, i) => (sum[i] += part))
  }
  const centre: Pair = [
    Math.atan2(sum[0], sum[2]) / DEGREE,
    Math.atan2(sum[1], Math.hypot(sum[0], sum[2])) / DEGREE,
  ]
  let radius = 0
  for (const position of pairs(coords)) radius = Math.max(radius, angleBetween(position, centre))
  return { centre, radius }
}

/** A range of longitudes is cropped only if this many degrees in a row are empty. */
const MIN_CROPPED_GAP = 60

/**
 * The whole degrees of longitude, from west to east, that hold discs of this radius about the
 * positions. The widest gap between them is left out if it is wide enough, so the range may go
 * across the date line and beyond 180°.
 */
export function longitudeRange(coords: Float64Array, radius: number, margin: number): Pair {
  const used = new Uint8Array(360)
  for (const [lon, lat] of pairs(coords)) {
    const half = halfWidth(lat, radius) + margin
    for (let at = Math.floor(lon - half); at <= lon + half; at++) used[(at + 720) % 360] = 1
  }
  // The search goes round twice, so that it finds a gap that spans longitude 0.
  let [widest, end] = [0, 0]
  for (let at = 0, gap = 0; at < 720; at++) {
    gap = used[at % 360] ? 0 : gap + 1
    if (gap > widest) [widest, end] = [gap, at + 1]
  }
  if (widest < MIN_CROPPED_GAP || widest >= 360) return [-180, 180]
  const west = ((end + 180) % 360) - 180
  return [west, west + 360 - widest]
}
