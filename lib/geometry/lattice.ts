// Lattices whose cells each fit in a disc. A disc on the centre of every occupied cell covers all
// the points, so the number of occupied cells is an upper bound on the optimum.

import type { Kernels } from '../kernels/kernels.js'
import type { Shape } from './space.js'

/**
 * Cells are scaled down by this factor, so that rounding cannot leave a point outside its cell's
 * disc. The margin of 2⁻⁹ radii is eight times the spacing of doubles at `MAX_RADII`. Snapshots
 * hold the indices of cells, so the value is part of their format.
 */
export const CELL_SCALE = 1 - 2 ** -9

/** A tiling of a chart by cells that each fit in a disc. Lengths are in radii. */
export interface Lattice {
  /** The distances between columns and between rows. */
  readonly width: number
  readonly height: number
  /** Writes the column and row of the cell whose centre is nearest, at `out[at]`. */
  locate(u: number, v: number, out: Float64Array, at: number): void
  /** Has a kernel do the same for the places that another has left in a run. */
  locateRun(kernels: Kernels, count: number): void
  /** Returns the u of a cell's centre. The v of the centre is row × height. */
  centreU(column: number, row: number): number
}

/**
 * Rounds a number of magnitude below 2⁵¹ to an integer, far faster than `Math.round`. The constant
 * is 1.5 × 2⁵². Doubles of that size have no bits left for a fraction, so the addition rounds it
 * away.
 */
function nearest(x: number): number {
  return x + 6755399441055744 - 6755399441055744
}

/**
 * Regular hexagons with a corner at the top. Their centres lie like this:
 *
 *     row 2   o       o       o      width  = √3 × circumradius, between columns
 *     row 1       o       o          height = 1.5 × circumradius, between rows
 *     row 0   o       o       o      Odd rows lie half a width further along u.
 */
export class HexagonalLattice implements Lattice {
  readonly width: number
  readonly height: number
  private readonly inverseWidth: number
  private readonly inverseHeight: number

  constructor(circumradius: number = CELL_SCALE) {
    this.width = Math.sqrt(3) * circumradius
    this.height = 1.5 * circumradius
    this.inverseWidth = 1 / this.width
    this.inverseHeight = 1 / this.height
  }

  locate(u: number, v: number, out: Float64Array, at: number): void {
    // The even rows form a rectangular lattice, and so do the odd rows. In the coordinates (a, b),
    // the even rows' centres are at integers and the odd rows' centres at integers plus ½.
    const a = u * this.inverseWidth
    const b = v * this.inverseHeight * 0.5
    // With gaps da and db to the nearest even centre, the squared distance to it is 3 da² + 9 db²,
    // and that to the nearest odd centre is 3 (½ − da)² + 9 (½ − db)². The odd one is nearer when
    // 0.5 da + 1.5 db > ½. Rounding that sum makes `odd` ½ or 0 without a branch, which would be
    // mispredicted half the time.
    const odd = 0.5 * nearest(0.5 * Math.abs(a - nearest(a)) + 1.5 * Math.abs(b - nearest(b)))
    out[at] = nearest(a - odd)
    out[at + 1] = 2 * (nearest(b - odd) + odd)
  }

  locateRun(kernels: Kernels, count: number): void {
    kernels.locateHexagons(count, this.inverseWidth, this.inverseHeight)
  }

  centreU(column: number, row: number): number {
    return (column + Math.abs(row % 2) / 2) * this.width
  }
}

class SquareLattice implements Lattice {
  readonly height: number
  private readonly inverseWidth: number

  constructor(readonly width: number) {
    this.height = width
    this.inverseWidth = 1 / width
  }

  locate(u: number, v: number, out: Float64Array, at: number): void {
    out[at] = nearest(u * this.inverseWidth)
    out[at + 1] = nearest(v * this.inverseWidth)
  }

  locateRun(kernels: Kernels, count: number): void {
    kernels.locateSquares(count, this.inverseWidth)
  }

  centreU(column: number): number {
    return column * this.width
  }
}

/** Returns the lattice that covers the plane with the fewest discs of this shape per area. */
export function latticeFor({ kind }: Shape, radius: number = CELL_SCALE): Lattice {
  return kind === 'round' ? new HexagonalLattice(radius) : new SquareLattice(2 * radius)
}
