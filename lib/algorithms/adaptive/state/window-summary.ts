import type { WindowTable } from './window-table.js'

/** A lattice cell, with its centre on the window's chart. */
export interface LatticeCell {
  column: number
  row: number
  u: number
  v: number
}

/** One window as the solving side reads it. Later changes to the state do not affect it. */
export class WindowSummary {
  readonly key: readonly number[]
  readonly priority: number
  /** How many lattice cells hold a point. So many discs cover the window. */
  readonly latticeCount: number

  private constructor(
    private readonly table: WindowTable,
    private readonly slot: number,
  ) {
    this.key = table.sample.keyOf(slot)
    this.priority = table.sample.priorityOf(slot)
    this.latticeCount = table.latticeCountOf(slot)
  }

  /** Copies these windows out of a table. */
  static copy(table: WindowTable, slots: Int32Array): WindowSummary[] {
    const copy = table.copyOf(slots)
    return Array.from(slots, (_, slot) => new WindowSummary(copy, slot))
  }

  /** How many grid cells hold a point. */
  get gridCount(): number {
    return this.table.gridCells.sizeOf(this.slot)
  }

  /** The length of a grid cell's number, which is less than `finestBits` if cells were joined. */
  get gridBits(): number {
    return this.table.gridCells.bitsOf(this.slot)
  }

  /** The least u, least v, greatest u and greatest v of the points within their finest cells. */
  get offsets(): Float64Array {
    return this.table.offsetsOf(this.slot)
  }

  /** The numbers of the occupied grid cells, in ascending order. */
  gridCells(): Int32Array {
    return this.table.gridCells.sorted(this.slot)
  }

  latticeCells(): LatticeCell[] {
    const { layout } = this.table
    const { lattice, latticeColumns, tiling } = layout
    const firstColumn = layout.firstLatticeColumn(this.key[0])
    const firstRow = layout.firstLatticeRow(this.key[1])
    const cells: LatticeCell[] = []
    this.table.latticeBitsOf(this.slot).forEach((word, at) => {
      for (; word !== 0; word &= word - 1) {
        const bit = 32 * at + 31 - Math.clz32(word & -word)
        const column = firstColumn + (bit % latticeColumns)
        const row = firstRow + Math.floor(bit / latticeColumns)
        const u = lattice.centreU(column, row) - this.key[0] * tiling.side
        cells.push({ column, row, u, v: row * lattice.height - this.key[1] * tiling.rowPitch })
      }
    })
    return cells
  }
}
