// Morton codes (Z-order). The code of a cell interleaves the bits of its column and its row, with
// the column in the lowest bit:
//
//     row 1   2  3  6  7
//     row 0   0  1  4  5
//
// Dropping the last bit of every code merges neighbouring cells in pairs, and a sorted list of
// codes stays sorted. That makes it cheap to coarsen a set of cells.

/** The bits of a code that hold its column, and those that hold its row. */
export const COLUMN_BITS = 0x15555555
export const ROW_BITS = 0x2aaaaaaa

/** Returns the code of a cell. The column and the row must be below 2¹⁵. */
export function interleave(column: number, row: number): number {
  return spreadBits(column) | (spreadBits(row) << 1)
}

export function columnOf(cell: number): number {
  let x = cell & 0x55555555
  x = (x | (x >>> 1)) & 0x33333333
  x = (x | (x >>> 2)) & 0x0f0f0f0f
  x = (x | (x >>> 4)) & 0x00ff00ff
  return (x | (x >>> 8)) & 0xffff
}

export function rowOf(cell: number): number {
  return columnOf(cell >>> 1)
}

/** Drops the last `lostBits` of ascending codes. It writes the distinct results, and counts them. */
export function joinCells(cells: Int32Array, lostBits: number, out: Int32Array): number {
  let count = 0
  for (let k = 0, last = -1; k < cells.length; k++) {
    // Every cell is written and only a new one is kept, which avoids a random branch.
    const cell = (out[count] = cells[k] >> lostBits)
    count += Number(cell !== last)
    last = cell
  }
  return count
}

/** Moves bit i of `x` to bit 2i. */
function spreadBits(x: number): number {
  x = (x | (x << 8)) & 0x00ff00ff
  x = (x | (x << 4)) & 0x0f0f0f0f
  x = (x | (x << 2)) & 0x33333333
  return (x | (x << 1)) & 0x55555555
}
