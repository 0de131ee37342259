/** Chooses the projection, and puts the cover on it. */

import { LAND_STEP, projectLand, type Land, type MapLine } from '../geo/land.js'
import { decodePolyline } from '../geo/polyline.js'
import { equirectangular, MAX_MERCATOR_LATITUDE, mercator, plane } from '../geo/projections.js'
import { stereographic, type Ellipse, type Projection } from '../geo/projections.js'
import { BoundingBox, concatenate, pairs, radiusInCoordinates, wrapNear } from '../geo/shapes.js'
import { longitudeRange } from '../geo/spherical.js'
import type { State } from './state.js'

/** A cover that circles a pole beyond this latitude gets a polar map, even if Mercator holds it. */
const POLAR_LATITUDE = 50
/** A polar map may reach this many degrees into the other hemisphere. */
const POLAR_OVERLAP = 20
/** The map may open without this share of the points on each of its four sides. */
const OUTLIER_SHARE = 0.01
/** The outliers are judged from at most this many points, evenly spaced through the list. */
const MAX_QUANTILE_POINTS = 20_000

/**
 * Returns Mercator, which street tiles use, unless the cover goes beyond its ends or round a pole.
 * Then it returns a polar map or, if the cover is spread too far for that, an equirectangular one.
 */
export function chooseProjection({ data: { shape }, centres, points }: State): Projection {
  const radius = radiusInCoordinates(shape)
  const box = new BoundingBox().includeAll(centres, radius).includeAll(points)
  if (box.width < 0) box.include(0, 0)
  if (!shape.sphere) return plane(shape, box.middle, Math.max(box.width, box.height, radius) || 1)
  const [west, east] = longitudeRange(concatenate(centres, points), 0, 0)
  const sign = box.top > -box.bottom ? 1 : -1
  const [nearest, farthest] = sign > 0 ? [box.top, box.bottom] : [-box.bottom, -box.top]
  const circlesPole = farthest > POLAR_LATITUDE && east - west > 180
  if (nearest <= MAX_MERCATOR_LATITUDE && !circlesPole) return mercator(shape)
  if (farthest < -POLAR_OVERLAP) return equirectangular(shape)
  return stereographic(shape, [(west + east) / 2, 90 * sign])
}

/** The discs, points and land in the coordinates of a map. */
export class Projected {
  readonly discs: Ellipse[]
  readonly points: Float64Array
  readonly sites: Float64Array
  readonly land?: Land<MapLine>
  /** Of the copies of a repeating map, the view opens on the one around this x. */
  private readonly middle: number = 0

  constructor(
    readonly projection: Projection,
    private readonly state: State,
  ) {
    const { data, centres, points, sites } = state
    this.discs = Array.from(pairs(centres), (centre) => projection.ellipse(centre))
    this.points = projectAll(points, projection)
    this.sites = projectAll(sites, projection)
    if (!data.land) return
    const decode = (line: string): Float64Array => decodePolyline(line, LAND_STEP)
    const land = { coasts: data.land.coasts.map(decode), borders: data.land.borders.map(decode) }
    this.land = projectLand(land, projection.geo!)
    const [west, east] = longitudeRange(concatenate(centres, points), 0, 0)
    this.middle = (west + east) / 2 / 360
  }

  /** The box around all discs and points. */
  wholeBox(): BoundingBox {
    const box = new BoundingBox()
    for (const { x, y, rx, ry } of this.discs) box.include(this.wrap(x), y, rx, ry)
    const { points } = this
    for (let at = 0; at < points.length; at += 2) box.include(this.wrap(points[at]), points[at + 1])
    return box.width < 0 ? box.include(0, 0, 0.4) : this.oneCopyOf(box)
  }

  /**
   * The box around the points without their outliers, with room for the discs. The uncovered points
   * are trimmed apart from the others, so a few of them are never left out.
   */
  mainBox(): BoundingBox {
    const split = 2 * this.state.covered.drawn
    const box = new BoundingBox()
    for (const part of [this.points.subarray(0, split), this.points.subarray(split)]) {
      if (part.length === 0) continue
      const stride = 2 * Math.ceil(part.length / 2 / MAX_QUANTILE_POINTS)
      const count = Math.ceil(part.length / stride)
      const xs = Float64Array.from({ length: count }, (_, i) => this.wrap(part[stride * i])).sort()
      const ys = Float64Array.from({ length: count }, (_, i) => part[stride * i + 1]).sort()
      const trimmed = Math.floor(OUTLIER_SHARE * count)
      for (const i of [trimmed, count - 1 - trimmed]) box.include(xs[i], ys[i])
    }
    if (box.width < 0) return this.wholeBox()
    const { left, right, bottom, top } = box
    for (const disc of this.discs) {
      const { y, rx, ry } = disc
      const x = this.wrap(disc.x)
      const touches = x + rx >= left && x - rx <= right && y + ry >= bottom && y - ry <= top
      if (touches) box.include(x, y, rx, ry)
    }
    return this.oneCopyOf(box)
  }

  /** Wide discs can make a box wider than the world, which would show parts of it twice. */
  private oneCopyOf(box: BoundingBox): BoundingBox {
    const { middle, projection } = this
    if (box.width <= projection.period) return box
    return Object.assign(box, {
      left: middle - projection.period / 2,
      right: middle + projection.period / 2,
    })
  }

  private wrap(x: number): number {
    return wrapNear(x, this.middle, this.projection.period)
  }
}

function projectAll(coords: Float64Array, projection: Projection): Float64Array {
  const projected = new Float64Array(coords.length)
  for (let at = 0; at < coords.length; at += 2) {
    const [x, y] = projection.project([coords[at], coords[at + 1]])
    projected[at] = x
    projected[at + 1] = y
  }
  return projected
}
