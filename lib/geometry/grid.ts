// A grid of half-open cubes that are exactly as wide as a disc, tolerance included.
//
// Both bounds of an algorithm depend on that width. The upper bound needs a cube to fit in an L∞
// disc, so it may be no wider. The lower bound needs a disc to meet at most two cubes on each axis,
// so it may be no narrower. That leaves no margin for rounding, and so points near a border are
// placed by exact arithmetic.

import { TOLERANCE, type Metric } from './space.js'

/** Bounds the relative error of a sum times a reciprocal: a few roundings of at most 2⁻⁵³ each. */
const ROUNDING = 2 ** -50

/** The largest double below 1. Multiplying by it keeps a rounded offset inside its cell. */
export const BELOW_ONE = 1 - 2 ** -53

export class Grid {
  /** The cube's index on each axis, as the latest `locate` or `measure` left it. */
  readonly cell: Float64Array
  /** Where in its cube the point of the latest `measure` lies, in [0, 1) on each axis. */
  readonly fraction: Float64Array
  private readonly width: number
  private readonly inverseWidth: number
  /** In the plane, L1 is L∞ after (x, y) → (x + y, x − y). */
  private readonly rotated: boolean

  constructor(
    radius: number,
    metric: Metric,
    private readonly dimensions: number,
  ) {
    this.cell = new Float64Array(dimensions)
    this.fraction = new Float64Array(dimensions)
    this.width = 2 * radius * (1 + TOLERANCE)
    this.inverseWidth = 1 / this.width
    this.rotated = metric === 'l1' && dimensions === 2
  }

  /** Finds the cube of the point that starts at `coords[at]`. */
  locate(coords: Float64Array, at: number): void {
    const { cell, inverseWidth, rotated } = this
    for (let axis = 0; axis < this.dimensions; axis++) {
      const value = rotated ? coords[at] + (1 - 2 * axis) * coords[at + 1] : coords[at + axis]
      const scaled = value * inverseWidth
      const index = Math.floor(scaled)
      // If rounding may have carried the point over a border, decide by exact remainders. Adding 4
      // keeps a margin near the origin too, where a purely relative one would vanish.
      const maxError = (Math.abs(scaled) + 4) * ROUNDING
      if (Math.abs(scaled - index - 0.5) > 0.5 - maxError) return this.measure(coords, at)
      cell[axis] = index
    }
  }

  /**
   * Finds the same cube as `locate`, and the position in it. It is slower, because `%` is exact.
   */
  measure(coords: Float64Array, at: number): void {
    const { width, rotated } = this
    for (let axis = 0; axis < this.dimensions; axis++) {
      const first = coords[rotated ? at : at + axis]
      const second = rotated ? (1 - 2 * axis) * coords[at + 1] : 0
      const remainder = (first % width) + (rotated ? second % width : 0)
      const carry = Math.floor(remainder / width)
      this.cell[axis] = Math.round((first + second - remainder) / width) + carry
      this.fraction[axis] = Math.min(remainder / width - carry, BELOW_ONE)
    }
  }
}
