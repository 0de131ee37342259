/**
 * Views of the sphere. Discs that lie in one region are drawn in the stereographic projection,
 * which maps every circle on the sphere to a true circle. Discs that are spread further are drawn
 * in the equirectangular projection, which plots longitude against latitude.
 *
 * Longitudes and latitudes are in degrees. `angle` is the radius of a disc in radians.
 */

import { EARTH_RADIUS } from '../geometry/sphere.js'
import { INK, multiples, niceBelow, round, text } from './svg.js'
import { BoundingBox, pairs, type Outline, type Pair, type View } from './view.js'

const DEGREE = Math.PI / 180
/** At this angle from its centre, a stereographic map enlarges by 2 / (1 + cos 60°) = 4/3. */
const MAX_REGION = 60 * DEGREE
/** How many points draw the outline of a disc that is too distorted to be an ellipse. */
const RING_POINTS = 48
/** An outline that is within this many pixels of an ellipse is drawn as one. */
const MAX_ELLIPSE_ERROR = 0.3
/** The degrees that are left around the discs on a map of the world. */
const MARGIN = 3
/** A map of the world is cropped if this many degrees of longitude in a row are empty. */
const MIN_CROPPED_GAP = 60
/** The degrees between the grid lines of a map of the world. */
const GRATICULE_STEP = 30
/** The most pixels that the scale bar takes. */
const MAX_SCALE_BAR = 200
/** A regional map is this many times as large as the box around its discs. */
const REGION_PADDING = 1.1

/** A map of the region that the discs are in or, if they are spread too far, of the world. */
export function globeView(centres: Float64Array, metres: number): View {
  const angle = metres / EARTH_RADIUS
  // The middle of the map is the direction of the sum of the centres' unit vectors.
  const sum = [0, 0, 0]
  for (const [lon, lat] of pairs(centres)) {
    toLocalFrame(lon, lat, 0, 0).forEach((part, i) => (sum[i] += part))
  }
  const lon = Math.atan2(sum[0], sum[2]) / DEGREE
  const lat = Math.atan2(sum[1], Math.hypot(sum[0], sum[2])) / DEGREE
  for (const centre of pairs(centres)) {
    if (toLocalFrame(...centre, lon, lat)[2] < Math.cos(MAX_REGION))
      return worldView(centres, angle)
  }
  return regionView(centres, angle, lon, lat)
}

/** A position as a unit vector: east, north and up as seen from (lon0, lat0). */
function toLocalFrame(lon: number, lat: number, lon0: number, lat0: number): number[] {
  const [sin, cos] = [Math.sin(lat * DEGREE), Math.cos(lat * DEGREE)]
  const [sin0, cos0] = [Math.sin(lat0 * DEGREE), Math.cos(lat0 * DEGREE)]
  const along = cos * Math.cos((lon - lon0) * DEGREE)
  return [
    cos * Math.sin((lon - lon0) * DEGREE),
    cos0 * sin - sin0 * along,
    sin0 * sin + cos0 * along,
  ]
}

/** A stereographic map centred on (lon0, lat0). It works at the poles and the date line too. */
function regionView(centres: Float64Array, angle: number, lon0: number, lat0: number): View {
  /** The centre and the radius on the map of the circle of angular radius `reach` about a point. */
  const circle = (lon: number, lat: number, reach: number): [number, number, number] => {
    const [east, north, up] = toLocalFrame(lon, lat, lon0, lat0)
    const stretch = 2 / (up + Math.cos(reach))
    return [stretch * east, stretch * north, stretch * Math.sin(reach)]
  }
  const box = new BoundingBox()
  for (const centre of pairs(centres)) box.include(...circle(...centre, angle))
  if (centres.length === 0) box.include(0, 0, angle)
  const { scale, height, project } = box.fit(REGION_PADDING)
  const barMetres = niceBelow((MAX_SCALE_BAR / scale) * EARTH_RADIUS)
  const barPath = `M16 ${round(height - 16)}v5h${round((barMetres / EARTH_RADIUS) * scale)}v-5`
  const middle = `${degrees(round(lat0, 2), 'NS')} ${degrees(round(lon0, 2), 'EW')}`
  return {
    height,
    radius: scale * angle,
    xTicks: [],
    yTicks: [],
    remark: `stereographic, centred on ${middle}`,
    overlay:
      `<path d="${barPath}" fill="none" stroke="${INK}"/>` +
      text(22, height - 16, barMetres < 1000 ? `${barMetres} m` : `${barMetres / 1000} km`),
    project(lon, lat) {
      const [x, y] = circle(lon, lat, 0)
      return project(x, y)
    },
    outlines(lon, lat) {
      const [x, y, radius] = circle(lon, lat, angle)
      return [{ centre: project(x, y), radii: [scale * radius, scale * radius] }]
    },
  }
}

/** Half the degrees of longitude that a disc spans, which is 180 if it contains a pole. */
function halfWidth(lat: number, angle: number): number {
  const sine = Math.sin(angle) / Math.cos(lat * DEGREE)
  return sine < 1 ? Math.asin(sine) / DEGREE : 180
}

/** The longitudes to show. The widest gap between the discs is left out if it is wide enough. */
function longitudeRange(centres: Float64Array, angle: number): Pair {
  const used = new Uint8Array(360)
  for (const [lon, lat] of pairs(centres)) {
    const half = halfWidth(lat, angle) + MARGIN
    for (let at = Math.floor(lon - half); at < lon + half; at++) used[(at + 720) % 360] = 1
  }
  // The search goes round twice, so that it finds a gap that spans longitude 0.
  let [widest, end] = [0, 0]
  for (let at = 0, gap = 0; at < 720; at++) {
    gap = used[at % 360] ? 0 : gap + 1
    if (gap > widest) [widest, end] = [gap, at + 1]
  }
  return widest < MIN_CROPPED_GAP ? [-180, 180] : [end, end + 360 - widest]
}

/** An equirectangular map, on which discs widen towards the poles. */
function worldView(centres: Float64Array, angle: number): View {
  const reach = angle / DEGREE
  const [left, right] = longitudeRange(centres, angle)
  const middle = (left + right) / 2
  const box = new BoundingBox()
  for (const [, lat] of pairs(centres)) box.include(0, lat, reach + MARGIN)
  Object.assign(box, { left, right, bottom: Math.max(-90, box.bottom), top: Math.min(90, box.top) })
  const { scale, height, project } = box.fit(1)
  const radius = scale * reach
  /** The longitude equivalent to `lon` that is within 180° of `other`. */
  const wrapNear = (lon: number, other: number): number =>
    lon - 360 * Math.round((lon - other) / 360)
  return {
    height,
    radius,
    xTicks: multiples(GRATICULE_STEP, left, right).map((lon) => ({
      at: project(lon, 0)[0],
      label: degrees(wrapNear(lon, 0), 'EW'),
    })),
    yTicks: multiples(GRATICULE_STEP, -90, 90)
      .map((lat) => ({ at: project(0, lat)[1], label: degrees(lat, 'NS') }))
      .filter(({ at }) => at > -1 && at < height + 1),
    project: (lon, lat) => project(wrapNear(lon, middle), lat),
    outlines(lon, lat) {
      const half = halfWidth(lat, angle)
      const polar = half === 180
      // About how far the true outline is from an ellipse, in pixels.
      const skew = scale * half * angle * Math.abs(Math.tan(lat * DEGREE))
      const outline = (at: number): Outline =>
        polar || skew > MAX_ELLIPSE_ERROR
          ? {
              ring: discOutline(lat, angle, polar).map(([east, north]) =>
                project(at + east, north),
              ),
            }
          : { centre: project(at, lat), radii: [scale * half, radius] }
      // A disc that crosses the edge of the map shows on both sides.
      const copies = [-360, 0, 360].map((shift) => wrapNear(lon, middle) + shift)
      return copies.filter((at) => Math.abs(at - middle) - half < 180).map(outline)
    },
  }
}

/** The outline of a disc at longitude 0. One that contains a pole is closed along the map's edge. */
function discOutline(lat: number, angle: number, polar: boolean): Pair[] {
  const sign = lat < 0 ? -1 : 1
  const [sin, cos] = [Math.sin(sign * lat * DEGREE), Math.cos(lat * DEGREE)]
  const east = Array.from({ length: RING_POINTS / 2 + 1 }, (_, i): Pair => {
    // The power puts more points on the side of the pole, where longitude changes fastest.
    const bearing = Math.PI * ((2 * i) / RING_POINTS) ** 1.5
    const [side, ahead] = [Math.sin(angle) * Math.sin(bearing), Math.sin(angle) * Math.cos(bearing)]
    const [x, z] = [cos * Math.cos(angle) - sin * ahead, sin * Math.cos(angle) + cos * ahead]
    return [Math.atan2(side, x) / DEGREE, (sign * Math.atan2(z, Math.hypot(x, side))) / DEGREE]
  })
  if (polar) east.unshift([180, sign * 90])
  return [...east, ...east.map(([lon, north]): Pair => [-lon, north]).reverse()]
}

/** A label such as "30°N". The second argument holds the letters of the two hemispheres. */
function degrees(value: number, [positive, negative]: string): string {
  return `${Math.abs(value)}°${value % 180 === 0 ? '' : value > 0 ? positive : negative}`
}
