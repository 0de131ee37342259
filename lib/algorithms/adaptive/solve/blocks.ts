import type { WindowLayout } from '../state/layout.js'
import type { Summary } from '../state/summary.js'

/** A window's cells, with neighbours taken together where there are more than a solver needs. */
export class Blocks {
  /** How many trailing bits of a cell's number its block ignores. */
  readonly shift: number
  readonly count: number
  /** How much of the ground that the points take up they fill, from 0 to 1. */
  readonly solidity: number

  /** There will be at most `detail` blocks for each lattice cell, if blocks can stay small. */
  constructor(
    layout: WindowLayout,
    readonly summary: Summary,
    detail: number,
  ) {
    const { bits, size } = summary.cells
    const most = detail * summary.cellCount
    if (size <= Math.min(most, 16 * summary.cellCount)) {
      this.shift = this.solidity = 0
      this.count = size
      return
    }
    const counts = countByShift(summary.cells.sorted())
    const quarter = Math.max(0, bits - 2 * Math.round(Math.log2(4 * layout.tiling.side)))
    let shift = 0
    while (shift < quarter && counts[shift] > most) shift++
    this.shift = shift
    this.count = counts[shift]
    this.solidity = counts[quarter] / (64 * counts[quarter + 6])
  }
}

/** How many different numbers are left of ascending ones after each shift to the right. */
function countByShift(cells: Int32Array): Int32Array {
  const counts = new Int32Array(40)
  for (let k = 1; k < cells.length; k++) counts[31 - Math.clz32(cells[k] ^ cells[k - 1])]++
  counts[39] = 1
  for (let shift = 38; shift >= 0; shift--) counts[shift] += counts[shift + 1]
  return counts
}

export function countItems(windows: Blocks[]): number {
  return windows.reduce((sum, { count }) => sum + count, 0)
}
