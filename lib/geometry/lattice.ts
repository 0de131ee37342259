import type { Shape } from './space.js'

/** Cells are this much smaller than a disc allows, so rounding cannot leave a point uncovered. */
export const CELL_SCALE = 1 - 2 ** -9

/** A tiling of a chart, in radii, by cells that each fit in a disc. */
export interface Lattice {
  /** The distances between columns and between rows. */
  readonly width: number
  readonly height: number
  /** Writes the column and row of the cell whose centre is nearest, at `out[at]`. */
  locate(u: number, v: number, out: Float64Array, at: number): void
  /** The u of a cell's centre. Its v is row × height. */
  centreU(column: number, row: number): number
}

/** Rounds a number below 2⁵¹ by pushing its fraction out of a double. `Math.round` is far slower. */
function nearest(x: number): number {
  return x + 6755399441055744 - 6755399441055744
}

/** Odd rows lie half a cell further along u. */
export class HexagonalLattice implements Lattice {
  readonly width: number
  readonly height: number
  private readonly perWidth: number
  private readonly perHeight: number

  constructor(circumradius: number = CELL_SCALE) {
    this.width = Math.sqrt(3) * circumradius
    this.height = 1.5 * circumradius
    this.perWidth = 1 / this.width
    this.perHeight = 1 / this.height
  }

  locate(u: number, v: number, out: Float64Array, at: number): void {
    // The even rows form a rectangular lattice, and so do the odd ones: take the nearer of the two.
    const a = u * this.perWidth
    const b = v * this.perHeight * 0.5
    // ½ if an odd row is nearer, else 0. A branch would be mispredicted half the time.
    const odd = 0.5 * nearest(0.5 * Math.abs(a - nearest(a)) + 1.5 * Math.abs(b - nearest(b)))
    out[at] = nearest(a - odd)
    out[at + 1] = 2 * (nearest(b - odd) + odd)
  }

  centreU(column: number, row: number): number {
    return (column + Math.abs(row % 2) / 2) * this.width
  }
}

class SquareLattice implements Lattice {
  readonly height: number
  private readonly perWidth: number

  constructor(readonly width: number) {
    this.height = width
    this.perWidth = 1 / width
  }

  locate(u: number, v: number, out: Float64Array, at: number): void {
    out[at] = nearest(u * this.perWidth)
    out[at + 1] = nearest(v * this.perWidth)
  }

  centreU(column: number): number {
    return column * this.width
  }
}

/** The thinnest lattice cover by discs of this shape. */
export function latticeFor({ kind }: Shape, radius: number = CELL_SCALE): Lattice {
  return kind === 'round' ? new HexagonalLattice(radius) : new SquareLattice(2 * radius)
}
