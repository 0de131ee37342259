// Cell numbers that interleave the bits of column and row, the column's lowest. Dropping the last
// bit of every number then joins neighbours in pairs, and keeps the numbers in order.

/** Takes a column and a row below 2¹⁵. */
export function interleave(column: number, row: number): number {
  return spread(column) | (spread(row) << 1)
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

function spread(x: number): number {
  x = (x | (x << 8)) & 0x00ff00ff
  x = (x | (x << 4)) & 0x0f0f0f0f
  x = (x | (x << 2)) & 0x33333333
  return (x | (x << 1)) & 0x55555555
}
