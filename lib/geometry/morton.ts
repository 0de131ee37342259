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

/** Moves bit i of `x` to bit 2i. */
function spreadBits(x: number): number {
  x = (x | (x << 8)) & 0x00ff00ff
  x = (x | (x << 4)) & 0x0f0f0f0f
  x = (x | (x << 2)) & 0x33333333
  return (x | (x << 1)) & 0x55555555
}
