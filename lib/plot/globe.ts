import { EARTH_RADIUS } from '../geometry/sphere.js'
import { INK, multiples, niceBelow, round, text } from './svg.js'
import { Box, pairs, type Outline, type Pair, type View } from './view.js'

const DEGREE = Math.PI / 180
/** Out to here a stereographic map enlarges by a third at most. */
const MAX_REGION = 60 * DEGREE
const RING_POINTS = 48
/** Degrees around the discs on a map of the world. */
const MARGIN = 3

/** A map of the region that the discs are in or, if they are spread too far, of the world. */
export function globeView(centres: Float64Array, metres: number): View {
  const angle = metres / EARTH_RADIUS
  const sum = [0, 0, 0]
  for (const [lon, lat] of pairs(centres))
    turn(lon, lat, 0, 0).forEach((part, i) => (sum[i] += part))
  const lon = Math.atan2(sum[0], sum[2]) / DEGREE
  const lat = Math.atan2(sum[1], Math.hypot(sum[0], sum[2])) / DEGREE
  for (const centre of pairs(centres)) {
    if (turn(...centre, lon, lat)[2] < Math.cos(MAX_REGION)) return worldView(centres, angle)
  }
  return regionView(centres, angle, lon, lat)
}

/** A place as a unit vector: east, north and up as seen from (lon0, lat0). */
function turn(lon: number, lat: number, lon0: number, lat0: number): number[] {
  const [sin, cos] = [Math.sin(lat * DEGREE), Math.cos(lat * DEGREE)]
  const [sin0, cos0] = [Math.sin(lat0 * DEGREE), Math.cos(lat0 * DEGREE)]
  const along = cos * Math.cos((lon - lon0) * DEGREE)
  return [
    cos * Math.sin((lon - lon0) * DEGREE),
    cos0 * sin - sin0 * along,
    sin0 * sin + cos0 * along,
  ]
}

/** Stereographic, which draws each disc as a true circle, at a pole or the date line as anywhere. */
function regionView(centres: Float64Array, angle: number, lon0: number, lat0: number): View {
  /** The circle of angular radius `reach` about a place. */
  const circle = (lon: number, lat: number, reach: number): [number, number, number] => {
    const [east, north, up] = turn(lon, lat, lon0, lat0)
    const stretch = 2 / (up + Math.cos(reach))
    return [stretch * east, stretch * north, stretch * Math.sin(reach)]
  }
  const box = new Box()
  for (const centre of pairs(centres)) box.include(...circle(...centre, angle))
  if (centres.length === 0) box.include(0, 0, angle)
  const { scale, height, place } = box.fit(1.1)
  const bar = niceBelow((200 / scale) * EARTH_RADIUS)
  const barPath = `M16 ${round(height - 16)}v5h${round((bar / EARTH_RADIUS) * scale)}v-5`
  const middle = `${degrees(round(lat0, 2), 'NS')} ${degrees(round(lon0, 2), 'EW')}`
  return {
    height,
    radius: scale * angle,
    xTicks: [],
    yTicks: [],
    remark: `stereographic, centred on ${middle}`,
    overlay:
      `<path d="${barPath}" fill="none" stroke="${INK}"/>` +
      text(22, height - 16, bar < 1000 ? `${bar} m` : `${bar / 1000} km`),
    place(lon, lat) {
      const [x, y] = circle(lon, lat, 0)
      return place(x, y)
    },
    outlines(lon, lat) {
      const [x, y, radius] = circle(lon, lat, angle)
      return [{ centre: place(x, y), radii: [scale * radius, scale * radius] }]
    },
  }
}

/** Half the longitudes that a disc spans: 180 if it holds a pole. */
function halfWidth(lat: number, angle: number): number {
  const sine = Math.sin(angle) / Math.cos(lat * DEGREE)
  return sine < 1 ? Math.asin(sine) / DEGREE : 180
}

/** The longitudes to show: all, unless the discs leave a wide gap. */
function longitudes(centres: Float64Array, angle: number): Pair {
  const used = new Uint8Array(360)
  for (const [lon, lat] of pairs(centres)) {
    const half = halfWidth(lat, angle) + MARGIN
    for (let at = Math.floor(lon - half); at < lon + half; at++) used[(at + 720) % 360] = 1
  }
  let [widest, end] = [0, 0]
  for (let at = 0, gap = 0; at < 720; at++) {
    gap = used[at % 360] ? 0 : gap + 1
    if (gap > widest) [widest, end] = [gap, at + 1]
  }
  return widest < 60 ? [-180, 180] : [end, end + 360 - widest]
}

/** Longitude against latitude, on which discs widen towards the poles. */
function worldView(centres: Float64Array, angle: number): View {
  const reach = angle / DEGREE
  const [left, right] = longitudes(centres, angle)
  const middle = (left + right) / 2
  const box = new Box()
  for (const [, lat] of pairs(centres)) box.include(0, lat, reach + MARGIN)
  Object.assign(box, { left, right, bottom: Math.max(-90, box.bottom), top: Math.min(90, box.top) })
  const { scale, height, place } = box.fit(1)
  const radius = scale * reach
  const near = (lon: number, other: number): number => lon - 360 * Math.round((lon - other) / 360)
  return {
    height,
    radius,
    xTicks: multiples(30, left, right).map((lon) => ({
      at: place(lon, 0)[0],
      label: degrees(near(lon, 0), 'EW'),
    })),
    yTicks: multiples(30, -90, 90)
      .map((lat) => ({ at: place(0, lat)[1], label: degrees(lat, 'NS') }))
      .filter(({ at }) => at > -1 && at < height + 1),
    place: (lon, lat) => place(near(lon, middle), lat),
    outlines(lon, lat) {
      const half = halfWidth(lat, angle)
      const polar = half === 180
      // How far, in pixels, the outline is from an ellipse.
      const skew = scale * half * angle * Math.abs(Math.tan(lat * DEGREE))
      const outline = (at: number): Outline =>
        polar || skew > 0.3
          ? { ring: rim(lat, angle, polar).map(([east, north]) => place(at + east, north)) }
          : { centre: place(at, lat), radii: [scale * half, radius] }
      // A disc over the map's seam shows at both edges.
      const copies = [-360, 0, 360].map((shift) => near(lon, middle) + shift)
      return copies.filter((at) => Math.abs(at - middle) - half < 180).map(outline)
    },
  }
}

/** The rim of a disc at longitude 0. One that holds a pole is closed along the map's edge. */
function rim(lat: number, angle: number, polar: boolean): Pair[] {
  const sign = lat < 0 ? -1 : 1
  const [sin, cos] = [Math.sin(sign * lat * DEGREE), Math.cos(lat * DEGREE)]
  const east = Array.from({ length: RING_POINTS / 2 + 1 }, (_, i): Pair => {
    // Points crowd on the poleward side, where longitude changes fastest.
    const bearing = Math.PI * ((2 * i) / RING_POINTS) ** 1.5
    const [side, ahead] = [Math.sin(angle) * Math.sin(bearing), Math.sin(angle) * Math.cos(bearing)]
    const [x, z] = [cos * Math.cos(angle) - sin * ahead, sin * Math.cos(angle) + cos * ahead]
    return [Math.atan2(side, x) / DEGREE, (sign * Math.atan2(z, Math.hypot(x, side))) / DEGREE]
  })
  if (polar) east.unshift([180, sign * 90])
  return [...east, ...east.map(([lon, north]): Pair => [-lon, north]).reverse()]
}

function degrees(value: number, [positive, negative]: string): string {
  return `${Math.abs(value)}°${value % 180 === 0 ? '' : value > 0 ? positive : negative}`
}
