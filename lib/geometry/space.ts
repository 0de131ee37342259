// The interfaces that let one algorithm run on the plane and on the sphere. A point can be given
// in three systems of coordinates:
//
//   - The user's: x and y, or longitude and latitude in degrees.
//   - A frame's: x, y and z in radii, in which the solver measures straight-line distances.
//   - A window's chart: u and v in radii from the window's corner, in which sketches keep cells.

import type { Kernels } from '../kernels/kernels.js'

/** A point is covered at distance ≤ radius × (1 + TOLERANCE). */
export const TOLERANCE = 1e-9

/**
 * How far from the origin a coordinate may be, in radii. A double has 52 bits of fraction, so at
 * this distance it still resolves 2⁻¹² of a radius.
 */
export const MAX_RADII = 2 ** 40

export type Metric = 'l2' | 'l1' | 'linf'

/** The shape of a disc in a frame's coordinates. */
export interface Shape {
  /**
   * A round disc is the part of the surface within straight-line distance 1 of its centre. A square
   * one has side 2 and is parallel to the axes.
   */
  kind: 'round' | 'square'
  /**
   * At 0 the surface is the plane z = 0. Otherwise it is the sphere of radius 1 / curvature about
   * the origin.
   */
  curvature: number
}

/** The square of the length of a vector in a frame's coordinates, by the measure of a shape. */
export function squaredLength({ kind }: Shape, x: number, y: number, z: number): number {
  return kind === 'square' ? Math.max(x * x, y * y) : x * x + y * y + z * z
}

/** Converts points from the user's coordinates to the solver's, and back. */
export interface Frame {
  /**
   * Writes three coordinates at `out[at]`, and returns a bound on their rounding error in radii.
   */
  embed(x: number, y: number, out: Float64Array, at: number): number
  /** Writes the user's two coordinates at `out[at]`. */
  project(x: number, y: number, z: number, out: Float64Array, at: number): void
}

/**
 * A partition of a space into windows. A window's key is its column and its row.
 *
 * Each window has a chart: flat coordinates (u, v) in [0, side)², in radii. Two points are never
 * closer on the chart than they really are, so points that fit in a disc on the chart also fit in a
 * real disc.
 */
export interface Tiling {
  readonly side: number
  /**
   * The distance between rows when all charts are laid out in one plane, with a window's corner at
   * (column × side, row × rowPitch). If the windows of adjacent rows do not line up, as on the
   * sphere, the pitch leaves a gap between the rows that is wider than a disc.
   */
  readonly rowPitch: number
  /** Writes column, row, u and v to `out` for each of the points `from` up to `to`. */
  locate(coords: Float64Array, from: number, to: number, out: Float64Array): void
  /** Has a kernel do the same for the points of a run. */
  locateRun(kernels: Kernels, count: number): void
  /** Writes the user's coordinates of (u, v), which is on the window's chart or just outside it. */
  pointAt(key: readonly number[], u: number, v: number, out: Float64Array): void
  /** A lower bound on the distance, in radii, from (u, v) in this window to any other window. */
  clearance(key: readonly number[], u: number, v: number): number
  /**
   * The keys of all windows that may come within `distance` of (u, v), this one included. The
   * distance must be at most 5 radii.
   */
  windowsNear(key: readonly number[], u: number, v: number, distance: number): number[][]
  /**
   * The most that the chart lengthens a distance along u. On the chart, a disc that meets the
   * window extends at most this far from its centre in u, and at most 1 in v.
   */
  maxStretch(key: readonly number[]): number
}

/** The plane under some metric, or the sphere, together with the radius of the discs. */
export interface Space {
  readonly shape: Shape
  /** Returns a frame that is most precise around the given point. */
  frame(x: number, y: number): Frame
  /** How far, in radii, rounding may move this point on its way to or from a chart or a frame. */
  roundingError(x: number, y: number): number
  /** Cuts the space into windows `side` radii wide. The shifts are fractions of the side. */
  tiling(side: number, shiftU: number, shiftV: number): Tiling
}
