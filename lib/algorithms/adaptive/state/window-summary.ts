import { Arena } from '../../../collections/arena.js'
import { joinCells } from '../../../geometry/morton.js'
import type { Ladder } from './ladder.js'
import type { WindowLayout } from './layout.js'
import { WindowTable } from './window-table.js'

/** A lattice cell, with its centre on the window's chart. */
export interface LatticeCell {
  column: number
  row: number
  u: number
  v: number
}

/** Windows as plain data, which can be sent to another thread. */
export interface PackedWindows {
  heads: { key: readonly number[]; priority: number; fine: boolean; bits: number; count: number }[]
  /** These have the values of one window after another. */
  gridCells: Int32Array
  latticeBits: Int32Array
  offsets: Float64Array
}

/** The offsets of a window whose points may lie anywhere in their cells. */
const ANY_OFFSETS = Float64Array.of(0, 0, 1, 1)

/** One window as the solving side reads it. Later changes to the state do not affect it. */
export class WindowSummary {
  readonly key: readonly number[]
  readonly priority: number
  /** How many lattice cells hold a point. So many discs cover the window. */
  readonly latticeCount: number

  /** `joined` has cells that take the place of those in the table. */
  private constructor(
    private readonly table: WindowTable,
    private readonly slot: number,
    readonly fine: boolean,
    private readonly joined?: { cells: Int32Array; bits: number },
  ) {
    this.key = table.sample.keyOf(slot)
    this.priority = table.sample.priorityOf(slot)
    this.latticeCount = table.latticeCountOf(slot)
  }

  /** Copies these windows out of the state. */
  static copy(ladder: Ladder, slots: Int32Array): WindowSummary[] {
    const copy = ladder.table.copyOf(slots)
    return Array.from(slots, (from, slot) => new WindowSummary(copy, slot, ladder.isFine(from)))
  }

  /** There must be at least one window. */
  static pack(windows: WindowSummary[]): PackedWindows {
    const { latticeWords } = windows[0].table
    const gridCells = new Int32Array(windows.reduce((sum, { gridCount }) => sum + gridCount, 0))
    const latticeBits = new Int32Array(latticeWords * windows.length)
    const offsets = new Float64Array(4 * windows.length)
    let at = 0
    const heads = windows.map(
      ({ table, slot, joined, key, priority, fine, gridBits, gridCount }, k) => {
        gridCells.set(joined?.cells ?? table.gridCells.cellsOf(slot), at)
        at += gridCount
        latticeBits.set(table.latticeBitsOf(slot), latticeWords * k)
        offsets.set(table.offsetsOf(slot), 4 * k)
        return { key, priority, fine, bits: gridBits, count: gridCount }
      },
    )
    return { heads, gridCells, latticeBits, offsets }
  }

  static unpack(
    layout: WindowLayout,
    { heads, gridCells, latticeBits, offsets }: PackedWindows,
  ): WindowSummary[] {
    // The summaries hold their cells themselves, so the table has no need of room for them.
    const table = new WindowTable(layout, undefined, new Arena())
    const { latticeWords } = table
    let at = 0
    return heads.map(({ key, priority, fine, bits, count }, k) => {
      const slot = table.sample.insert(priority, key)
      table.prepare(slot)
      table.latticeBitsOf(slot).set(latticeBits.subarray(latticeWords * k, latticeWords * (k + 1)))
      table.offsetsOf(slot).set(offsets.subarray(4 * k, 4 * k + 4))
      const cells = gridCells.subarray(at, (at += count))
      return new WindowSummary(table, slot, fine, { cells, bits })
    })
  }

  /** How many grid cells hold a point. */
  get gridCount(): number {
    return this.joined?.cells.length ?? this.table.gridCells.sizeOf(this.slot)
  }

  /** The length of a grid cell's number, which is less than `finestBits` if cells were joined. */
  get gridBits(): number {
    return this.joined?.bits ?? this.table.gridCells.bitsOf(this.slot)
  }

  /** The least u, least v, greatest u and greatest v of the points within their finest cells. */
  get offsets(): Float64Array {
    return this.fine ? this.table.offsetsOf(this.slot) : ANY_OFFSETS
  }

  /** The numbers of the occupied grid cells, in ascending order. The caller must not change them. */
  gridCells(): Int32Array {
    return this.joined?.cells ?? this.table.gridCells.cellsOf(this.slot).slice()
  }

  /** The window as it would be if it were coarse, with cell numbers of at most `bits` bits. */
  coarsened(bits: number): WindowSummary {
    const { table, slot, gridBits } = this
    if (gridBits <= bits) return new WindowSummary(table, slot, false, this.joined)
    const joined = new Int32Array(this.gridCount)
    const cells = joined.subarray(0, joinCells(this.gridCells(), gridBits - bits, joined))
    return new WindowSummary(table, slot, false, { cells, bits })
  }

  latticeCells(): LatticeCell[] {
    const { layout } = this.table
    const { lattice, latticeColumns, tiling } = layout
    const firstColumn = layout.firstLatticeColumn(this.key[0])
    const firstRow = layout.firstLatticeRow(this.key[1])
    const bits = this.table.latticeCellsOf(this.slot)
    const cells: LatticeCell[] = []
    for (let k = 0; k < bits.length; k++) {
      const column = firstColumn + (bits[k] % latticeColumns)
      const row = firstRow + Math.floor(bits[k] / latticeColumns)
      const u = lattice.centreU(column, row) - this.key[0] * tiling.side
      cells.push({ column, row, u, v: row * lattice.height - this.key[1] * tiling.rowPitch })
    }
    return cells
  }
}
