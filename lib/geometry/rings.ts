import { CELL_SCALE } from './lattice.js'
import { EARTH_RADIUS, sinAtLeast } from './sphere.js'

/** No disc meets more cells than this, at any radius. docs/algorithms.md has the proof. */
export const RING_CELLS_PER_DISC = 12

/**
 * Cells of the sphere that each fit in a disc: a cap on either pole, and between them rings of
 * latitude, each cut into near squares.
 */
export class Rings {
  /** The result of `locate`. The caps are rings −1 and `count`. */
  column = 0
  ring = 0
  readonly count: number
  /** A cap's radius and a ring's height, in radians. */
  readonly cap: number
  readonly height: number
  private readonly equatorCells: number
  private readonly ringsPerDegree: number
  private readonly capInRings: number

  constructor(metres: number) {
    const cap = (this.cap = (CELL_SCALE * metres) / EARTH_RADIUS)
    this.count = Math.ceil((Math.PI - 2 * cap) / (Math.SQRT2 * cap))
    const height = (this.height = (Math.PI - 2 * cap) / this.count)
    this.equatorCells = (2 * Math.PI) / Math.sqrt(4 * cap * cap - height * height)
    this.ringsPerDegree = Math.PI / 180 / height
    this.capInRings = cap / height
  }

  /** Takes a longitude in [−180, 180). */
  locate(lon: number, lat: number): void {
    const ring = (this.ring = Math.floor((90 - lat) * this.ringsPerDegree - this.capInRings))
    const columns = this.columns(ring)
    this.column = Math.min(Math.floor((lon + 180) * (1 / 360) * columns), columns - 1)
  }

  /** As many as the ring's longest parallel needs. */
  columns(ring: number): number {
    const fromPole = Math.min(ring + 1, this.count - ring)
    if (fromPole === 0) return 1
    const colatitude = Math.min(this.cap + fromPole * this.height, Math.PI / 2)
    return Math.ceil(sinAtLeast(colatitude) * this.equatorCells)
  }
}
