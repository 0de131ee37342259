/** Views, which fit a projection of the plane or the sphere to the panel of an SVG plot. */

import { formatDegrees, formatLength } from './format.js'
import type { Viewport } from './geo/land.js'
import { equirectangular, MAX_OUTLINE_ERROR, plane, projectedPolygon } from './geo/projections.js'
import { stereographic, type Polygon, type Projection } from './geo/projections.js'
import {
  BoundingBox,
  METRES_PER_DEGREE,
  pairs,
  radiusInCoordinates,
  wrapNear,
} from './geo/shapes.js'
import type { DiscShape, Pair } from './geo/shapes.js'
import { boundingCap, longitudeRange, type Cap } from './geo/spherical.js'
import { INK, multiples, niceBelow, PANEL_WIDTH, round, text, type Tick } from './svg.js'

/** A disc in pixels: an ellipse or a polygon. */
export type Outline = { centre: Pair; radii: Pair } | Polygon

const MIN_HEIGHT = 300
const MAX_HEIGHT = 900
/** The most pixels between two ticks. */
const MAX_TICK_SPACING = 240
/** At this angle from its centre, a stereographic map enlarges by 2 / (1 + cos 60°) = 4/3. */
const MAX_REGION = 60
/** The degrees that are left around the discs on a map of the world. */
const MARGIN = 3
/** The degrees between the grid lines of a map of the world. */
const GRATICULE_STEP = 30
/** The most pixels that the scale bar takes. */
const MAX_SCALE_BAR = 200

export class View implements Viewport {
  readonly left: number
  readonly top: number
  readonly scale: number
  readonly width = PANEL_WIDTH
  readonly height: number
  /** About how many pixels a radius takes. */
  readonly radius: number
  xTicks: Tick[] = []
  yTicks: Tick[] = []
  /** Words about the projection, for the footnote. */
  remark?: string
  /** SVG to draw over the discs, such as a scale bar. */
  overlay?: string
  /** On the sphere, a cap that holds all that the panel shows. */
  focus?: Cap

  /** Centres a box of the map on the panel, after enlarging it by the factor `padding`. */
  constructor(
    readonly projection: Projection,
    box: BoundingBox,
    padding: number,
  ) {
    this.scale = Math.min(PANEL_WIDTH / box.width, MAX_HEIGHT / box.height) / padding
    this.height = Math.max(MIN_HEIGHT, this.scale * padding * box.height)
    const [x, y] = box.middle
    this.left = x - PANEL_WIDTH / 2 / this.scale
    this.top = y + this.height / 2 / this.scale
    this.radius = this.scale * projection.ellipse(projection.invert([0, 0])).ry
  }

  /** The position of a point on the panel. */
  project(position: Pair): Pair {
    const [x, y] = this.projection.project(position)
    return this.toPixels([this.nearestCopy(x), y])
  }

  /** The disc with this centre. It has two outlines if it shows at both edges of a world map. */
  outlines(centre: Pair): Outline[] {
    const { projection, scale } = this
    const { x, y, rx, ry, error } = projection.ellipse(centre)
    const { period } = projection
    return (period === Infinity ? [0] : [-period, 0, period])
      .map((shift) => this.nearestCopy(x) - x + shift)
      .filter((shift) => x + shift + rx > this.left)
      .filter((shift) => x + shift - rx < this.left + PANEL_WIDTH / scale)
      .map((shift) => {
        const place = ([u, v]: Pair): Pair => this.toPixels([u + shift, v])
        return scale * error > MAX_OUTLINE_ERROR
          ? projectedPolygon(projection, centre, scale * rx, place)
          : { centre: place([x, y]), radii: [scale * rx, scale * ry] }
      })
  }

  toPixels([x, y]: Pair): Pair {
    return [this.scale * (x - this.left), this.scale * (this.top - y)]
  }

  private nearestCopy(x: number): number {
    return wrapNear(x, this.left + PANEL_WIDTH / 2 / this.scale, this.projection.period)
  }
}

/** A view with room for a disc at each of the positions. */
export function viewOf(coords: Float64Array, shape: DiscShape): View {
  if (coords.length === 0) coords = Float64Array.of(0, 0)
  if (!shape.sphere) return planeView(coords, shape)
  const cap = boundingCap(coords)
  const isRegion = cap.radius + radiusInCoordinates(shape) <= MAX_REGION
  return isRegion ? regionView(coords, shape, cap) : worldView(coords, shape)
}

function boxAround(coords: Float64Array, projection: Projection): BoundingBox {
  const box = new BoundingBox()
  for (const centre of pairs(coords)) {
    const { x, y, rx, ry } = projection.ellipse(centre)
    box.include(x, y, rx, ry)
  }
  // One disc of radius 0 has no size, so the view is given one.
  return box.width + box.height > 0
    ? box
    : box.include(...box.middle, projection.shape.sphere ? 1e-4 : 1)
}

function planeView(coords: Float64Array, shape: DiscShape): View {
  const projection = plane(shape, [0, 0], 1)
  const view = new View(projection, boxAround(coords, projection), 1.04)
  const { left, top, scale, height } = view
  const step = niceBelow(MAX_TICK_SPACING / scale)
  view.xTicks = multiples(step, left, left + PANEL_WIDTH / scale).map((x) => ({
    at: view.project([x, 0])[0],
    label: `${x}`,
  }))
  view.yTicks = multiples(step, top - height / scale, top).map((y) => ({
    at: view.project([0, y])[1],
    label: `${y}`,
  }))
  return view
}

/** A stereographic map about the middle of the discs. It works at the poles and the date line too. */
function regionView(coords: Float64Array, shape: DiscShape, { centre }: Cap): View {
  const projection = stereographic(shape, centre)
  const view = new View(projection, boxAround(coords, projection), 1.1)
  const { scale, height } = view
  const metresPerPixel = (360 * METRES_PER_DEGREE) / scale
  const metres = niceBelow(MAX_SCALE_BAR * metresPerPixel)
  const bar = `M16 ${round(height - 16)}v5h${round(metres / metresPerPixel)}v-5`
  view.overlay =
    `<path d="${bar}" fill="none" stroke="${INK}"/>` +
    text(22, height - 16, formatLength(metres, true))
  const [lon, lat] = centre.map((value) => round(value, 2))
  view.remark = `stereographic, centred on ${formatDegrees(lat, 'NS')} ${formatDegrees(lon, 'EW')}`
  view.focus = { centre, radius: (180 * Math.hypot(PANEL_WIDTH, height)) / scale }
  return view
}

/** An equirectangular map, on which discs widen towards the poles. */
function worldView(coords: Float64Array, shape: DiscShape): View {
  const radius = radiusInCoordinates(shape)
  const [west, east] = longitudeRange(coords, radius, MARGIN)
  const { bottom, top } = new BoundingBox().includeAll(coords, radius + MARGIN)
  const box = new BoundingBox()
    .include(west / 360, Math.max(-90, bottom) / 360)
    .include(east / 360, Math.min(90, top) / 360)
  const view = new View(equirectangular(shape), box, 1)
  view.xTicks = multiples(GRATICULE_STEP, west, east).map((lon) => ({
    at: view.toPixels([lon / 360, 0])[0],
    label: formatDegrees(wrapNear(lon, 0, 360), 'EW'),
  }))
  view.yTicks = multiples(GRATICULE_STEP, -90, 90)
    .map((lat) => ({ at: view.project([0, lat])[1], label: formatDegrees(lat, 'NS') }))
    .filter(({ at }) => at > -1 && at < view.height + 1)
  view.focus = { centre: [0, 0], radius: 180 }
  return view
}
