import { TOLERANCE, type Metric } from './space.js'

/** Bounds the relative error of a sum times a reciprocal. */
const ROUNDING = 2 ** -50

/** The largest double below 1. Multiplying by it keeps a rounded offset inside its cell. */
export const BELOW_ONE = 1 - 2 ** -53

/**
 * Half-open cubes as wide as a disc, tolerance included. Both bounds lean on that width: a cube
 * fits in an L∞ disc, and a disc meets two cubes an axis. With no room for rounding on either side,
 * points near a border are placed by exact remainders.
 */
export class Grid {
  /** The result of `locate`. */
  readonly cell: Float64Array
  /** The result of `measure`: where in its cube the point lies, from 0 to below 1 on each axis. */
  readonly fraction: Float64Array
  private readonly width: number
  private readonly perWidth: number
  /** In the plane, L1 is L∞ after (x, y) → (x + y, x − y). */
  private readonly turned: boolean

  constructor(
    radius: number,
    metric: Metric,
    private readonly dimensions: number,
  ) {
    this.cell = new Float64Array(dimensions)
    this.fraction = new Float64Array(dimensions)
    this.width = 2 * radius * (1 + TOLERANCE)
    this.perWidth = 1 / this.width
    this.turned = metric === 'l1' && dimensions === 2
  }

  /** Finds the cube of the point that starts at `coords[at]`. */
  locate(coords: Float64Array, at: number): void {
    const { cell, perWidth, turned } = this
    for (let axis = 0; axis < this.dimensions; axis++) {
      const value = turned ? coords[at] + (1 - 2 * axis) * coords[at + 1] : coords[at + axis]
      const scaled = value * perWidth
      const index = Math.floor(scaled)
      const doubt = (Math.abs(scaled) + 4) * ROUNDING
      if (Math.abs(scaled - index - 0.5) > 0.5 - doubt) return this.measure(coords, at)
      cell[axis] = index
    }
  }

  /** Finds the same cube, more slowly, and the point's place in it. */
  measure(coords: Float64Array, at: number): void {
    const { width, turned } = this
    for (let axis = 0; axis < this.dimensions; axis++) {
      const first = coords[turned ? at : at + axis]
      const second = turned ? (1 - 2 * axis) * coords[at + 1] : 0
      const rest = (first % width) + (turned ? second % width : 0)
      const carry = Math.floor(rest / width)
      this.cell[axis] = Math.round((first + second - rest) / width) + carry
      this.fraction[axis] = Math.min(rest / width - carry, BELOW_ONE)
    }
  }
}
