// The cells that the `lattice` algorithm counts on the sphere. Each fits in a disc. There is a cap
// on each pole, and between the caps are rings of latitude, each cut into cells that are nearly
// square.

import type { Kernels } from '../kernels/kernels.js'
import { CELL_SCALE } from './lattice.js'
import { EARTH_RADIUS, sinAtLeast } from './sphere.js'

/** No disc meets more cells than this, at any radius. docs/algorithms.md has the proof. */
export const RING_CELLS_PER_DISC = 12

export class Rings {
  /** The cell that the latest `locate` found. The north cap is ring −1, the south cap `count`. */
  column = 0
  ring = 0
  /** The number of rings between the caps. */
  readonly count: number
  /** A cap's radius and a ring's height, in radians. */
  readonly cap: number
  readonly height: number
  /** How many cells a ring as long as the equator needs, before rounding up. */
  private readonly equatorCells: number
  private readonly ringsPerDegree: number
  private readonly capInRings: number

  constructor(metres: number) {
    const cap = (this.cap = (CELL_SCALE * metres) / EARTH_RADIUS)
    // The largest square in a disc has a side of √2 radii, so no ring is higher than that.
    this.count = Math.ceil((Math.PI - 2 * cap) / (Math.SQRT2 * cap))
    const height = (this.height = (Math.PI - 2 * cap) / this.count)
    // A cell is as wide as it can be with a diagonal of one diameter.
    this.equatorCells = (2 * Math.PI) / Math.sqrt(4 * cap * cap - height * height)
    this.ringsPerDegree = Math.PI / 180 / height
    this.capInRings = cap / height
  }

  /** Finds the cell of a point whose longitude is in [−180, 180). */
  locate(lon: number, lat: number): void {
    const ring = (this.ring = Math.floor((90 - lat) * this.ringsPerDegree - this.capInRings))
    const columns = this.columns(ring)
    this.column = Math.min(Math.floor((lon + 180) * (1 / 360) * columns), columns - 1)
  }

  /** Has a kernel find the cells of the points in a run. */
  locateRun(kernels: Kernels, points: number): void {
    const { count, cap, height, equatorCells, ringsPerDegree, capInRings } = this
    kernels.locateInRings(points, count, cap, height, equatorCells, ringsPerDegree, capInRings)
  }

  /** The number of cells in a ring, which is set by its longest parallel. A cap is one cell. */
  columns(ring: number): number {
    const fromPole = Math.min(ring + 1, this.count - ring)
    if (fromPole === 0) return 1
    const colatitude = Math.min(this.cap + fromPole * this.height, Math.PI / 2)
    return Math.ceil(sinAtLeast(colatitude) * this.equatorCells)
  }
}
