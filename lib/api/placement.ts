/** What every way of placing discs has in common: how it takes points, and how it gives centres. */

import type { Settings } from '../algorithms/settings.js'
import { addKept, isBatch } from '../points.js'
import type { GeoPoint, PlanePoint, Point, PointBatch } from '../points.js'
import type { PointStore } from './feeder.js'
import type { EstimateOptions, SketchEstimate } from './sketch.js'

/** The estimate that comes with centres. Each of these fields is there only where it applies. */
export interface CoverEstimate extends SketchEstimate {
  /** The weight that the centres cover, together with the existing ones. It is never overstated. */
  covered?: number
  /** The weight of all the points. */
  total?: number
  /** With `maxDiscs`: no choice of so many discs covers more. */
  coveredAtMost?: number
  /** With `sites`: the weight that neither a site nor an existing centre reaches. */
  unreachable?: number
  /** With `onInvalid: 'skip'`: how many points were left out for their weight. */
  invalid?: number
}

export interface Placement {
  /** The x and y, or longitude and latitude, of each disc in turn. */
  centres: Float64Array
  estimate: CoverEstimate
  /** What else the centres carry, with one value for each: their `weight`, and their sites' columns. */
  columns?: Map<string, unknown[]>
  /** Two coordinates for each distinct point that no site reaches. */
  unreachable?: Float64Array
  /** Whether the plan covers less than was asked for. */
  fallsShort?: boolean
  /** Whether points were merged to stay within `maxBytes`. */
  merged?: boolean
}

/** Gathers points, and then places discs. */
export interface Placer extends PointStore {
  readonly settings: Settings
  solve(options?: EstimateOptions): Promise<Placement>
  readonly shape: CentreShape
}

/** Gives centres the shape of the first point: `{ x, y }`, `{ lon, lat }` or an array. */
export class CentreShape {
  private create?: (x: number, y: number) => Point

  /** Call it with an input that has had a point accepted. Only the first call counts. */
  learn(input: Point | PointBatch, sphere: boolean): void {
    if (this.create) return
    if (Array.isArray(input) || ArrayBuffer.isView(input)) this.create = (x, y) => [x, y]
    else this.create = isGeographic(input, sphere) ? geoPoint : planePoint
  }

  /** With `restore` there can be discs although no point was added, and then `sphere` decides. */
  centreAt({ centres, columns }: Placement, disc: number, sphere: boolean): Point {
    const create = this.create ?? (sphere ? geoPoint : planePoint)
    const centre = create(centres[2 * disc], centres[2 * disc + 1])
    return columns ? addKept(centre, columns, disc) : centre
  }
}

const planePoint = (x: number, y: number): Point => ({ x, y })
const geoPoint = (lon: number, lat: number): Point => ({ lon, lat })

/** A record may carry both pairs of coordinates. This takes the pair that `PointValidator` reads. */
export function isGeographic(input: Point | PointBatch, sphere: boolean): boolean {
  if (isBatch(input)) return input.geographic === true
  const { x, lon } = (input ?? {}) as Partial<PlanePoint & GeoPoint>
  return lon !== undefined && (sphere || x === undefined)
}
