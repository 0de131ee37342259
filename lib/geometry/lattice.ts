import type { Shape } from './space.js'

/** Cells are this much smaller than a disc allows, so rounding cannot leave a point uncovered. */
export const CELL_SCALE = 1 - 2 ** -9

/** A tiling of a chart, in radii, by cells that each fit in a disc. */
export interface Lattice {
  /** The distances between columns and between rows. */
  readonly width: number
  readonly height: number
  /** The result of `locate`. */
  column: number
  row: number
  /** Finds the cell whose centre is nearest. */
  locate(u: number, v: number): void
  /** The u of a cell's centre. Its v is row × height. */
  centreU(column: number, row: number): number
}

/** Odd rows lie half a cell further along u. */
export class HexagonalLattice implements Lattice {
  readonly width: number
  readonly height: number
  column = 0
  row = 0
  private readonly perWidth: number
  private readonly perHeight: number

  constructor(circumradius: number = CELL_SCALE) {
    this.width = Math.sqrt(3) * circumradius
    this.height = 1.5 * circumradius
    this.perWidth = 1 / this.width
    this.perHeight = 1 / this.height
  }

  locate(u: number, v: number): void {
    // The even rows form a rectangular lattice, and so do the odd ones: take the nearer of the two.
    const a = u * this.perWidth
    const b = v * this.perHeight * 0.5
    const column = Math.floor(a)
    const pair = Math.floor(b)
    const da = a - column - 0.5
    const db = b - pair - 0.5
    // Arithmetic on the comparisons, because a branch would be mispredicted half the time.
    const even = Number(Math.abs(da) + 3 * Math.abs(db) > 1)
    this.column = column + (even & Number(da > 0))
    this.row = 2 * pair + 1 + even * (2 * Number(db > 0) - 1)
  }

  centreU(column: number, row: number): number {
    return (column + Math.abs(row % 2) / 2) * this.width
  }
}

export class SquareLattice implements Lattice {
  readonly height: number
  column = 0
  row = 0
  private readonly perWidth: number

  constructor(readonly width: number) {
    this.height = width
    this.perWidth = 1 / width
  }

  locate(u: number, v: number): void {
    this.column = Math.floor(u * this.perWidth + 0.5)
    this.row = Math.floor(v * this.perWidth + 0.5)
  }

  centreU(column: number): number {
    return column * this.width
  }
}

/** The thinnest lattice cover by discs of this shape. */
export function latticeFor({ kind }: Shape, radius: number = CELL_SCALE): Lattice {
  return kind === 'round' ? new HexagonalLattice(radius) : new SquareLattice(2 * radius)
}
