/** A point is covered at distance ≤ radius × (1 + TOLERANCE). */
export const TOLERANCE = 1e-9

/** Coordinates may reach this many radii. There a double still resolves 1/4096 of a radius. */
export const MAX_RADII = 2 ** 40

export type Metric = 'l2' | 'l1' | 'linf'

/**
 * What a disc is to a solver, which works in three coordinates and in units of the radius: the
 * part of a surface within straight-line distance 1 of a centre, or the square of side 2.
 */
export interface Shape {
  kind: 'round' | 'square'
  /** The surface is the plane z = 0, or the sphere of radius 1 / curvature about the origin. */
  curvature: number
}

/** Carries points from the user's coordinates to a solver's, and back. */
export interface Frame {
  /** Writes three coordinates at `out[at]`, and returns a bound on how far rounding moved them. */
  embed(x: number, y: number, out: Float64Array, at: number): number
  /** Writes the user's two coordinates at `out[at]`. */
  project(x: number, y: number, z: number, out: Float64Array, at: number): void
}

/**
 * A partition of a space into windows, each named by a column and a row. A window has a chart
 * (u, v) in [0, side)², in radii, in which points are never closer than they really are.
 */
export interface Tiling {
  readonly side: number
  /**
   * The charts join into one, with a window's corner at (column × side, row × pitch). Where rows
   * do not line up, the pitch leaves a gap between them that is wider than a disc.
   */
  readonly rowPitch: number
  /** Writes column, row, u and v to `out` for each of the points `from` up to `to`. */
  locate(coords: Float64Array, from: number, to: number, out: Float64Array): void
  /** Writes the user's coordinates for a place on a window's chart, or just outside it. */
  pointAt(key: readonly number[], u: number, v: number, out: Float64Array): void
  /** A lower bound on the distance, in radii, from a place in a window to any other window. */
  clearance(key: readonly number[], u: number, v: number): number
  /** The keys of all windows that may come within `distance`, at most 5, of that place. */
  windowsNear(key: readonly number[], u: number, v: number, distance: number): number[][]
  /** A disc that meets the window spans at most this far in u from its centre, and 1 in v. */
  maxStretch(key: readonly number[]): number
}

/** The plane under some metric, or the sphere, with a radius. */
export interface Space {
  readonly shape: Shape
  /** A frame that is most precise around the given point. */
  frame(x: number, y: number): Frame
  /** How far, in radii, rounding may move this point on its way to or from a chart or frame. */
  roundingError(x: number, y: number): number
  /** The shifts are fractions of the side. */
  tiling(side: number, shiftU: number, shiftV: number): Tiling
}
