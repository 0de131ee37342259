/** The JSON that the interactive map's script reads from its page. */

import type { Land } from './geo/land.js'
import type { DiscShape } from './geo/shapes.js'
import type { TileSource } from './tiles.js'

export interface MapData {
  shape: DiscShape
  /** Whether the coordinates are called longitude and latitude. They may be so in the plane too. */
  geographic: boolean
  centres: CentreTable
  existing: CentreTable
  /** The points and the sites are encoded polylines, rounded to this. */
  step: number
  /** In the order in which the discs cover them. Those that stay uncovered are last. */
  points: string
  pointCount: number
  /**
   * With a curve, entry k says how many points the first k discs and the existing ones cover: of all
   * the points, and of those that are drawn. Without one, there is only the entry for all the discs.
   */
  covered: { all: number[]; drawn: number[] }
  /** The unused sites. */
  sites: string
  siteCount: number
  /** It is there if the centres come in order of the weight that each adds. */
  curve?: Curve
  land?: Land<string>
  tiles?: TileSource
}

/** Every centre, unrounded, with its other fields by column. A cell that is missing is null. */
export interface CentreTable {
  coords: number[]
  columns: [name: string, cells: unknown[]][]
}

export interface Curve {
  /** Entry k is the weight that the first k discs and the existing ones cover. */
  covered: number[]
  total: number
  /** What the weight measures, such as "population". Without it each point weighs 1. */
  name?: string
}
