/**
 * A window may have far more grid cells than the solver needs. This groups them into blocks, by
 * ignoring the last bits of their Morton codes, and each block becomes one item for the solver.
 */

import type { WindowLayout } from '../state/layout.js'
import type { WindowSummary } from '../state/window-summary.js'

/** With at most this many grid cells per lattice cell, a window cannot be dense. */
const SPARSE_CELLS = 16

/** A block is never wider than 1/4 of a radius, because its size becomes slack in the solver. */
const MIN_BLOCKS_PER_RADIUS = 4

/** Dropping 6 more bits joins 8 × 8 of the widest blocks into a square that is 2 radii wide. */
const SQUARE_BITS = 6

export class WindowBlocks {
  /** How many trailing bits of a grid cell's number its block ignores. */
  readonly shift: number
  readonly count: number
  /**
   * How densely the points fill the ground that they occupy, from 0 to 1. Among the occupied
   * squares of side 2, it is the fraction of their squares of side 1/4 that hold a point.
   */
  readonly fillRatio: number

  /** It makes at most `itemsPerCell` blocks for each lattice cell, if their width allows that. */
  constructor(
    layout: WindowLayout,
    readonly summary: WindowSummary,
    itemsPerCell: number,
  ) {
    const { gridBits, gridCount, latticeCount } = summary
    const maxCount = itemsPerCell * latticeCount
    if (gridCount <= Math.min(maxCount, SPARSE_CELLS * latticeCount)) {
      this.shift = this.fillRatio = 0
      this.count = gridCount
      return
    }
    const counts = countByShift(summary.gridCells())
    const coarsestBits = 2 * Math.round(Math.log2(MIN_BLOCKS_PER_RADIUS * layout.tiling.side))
    const maxShift = Math.max(0, gridBits - coarsestBits)
    let shift = 0
    while (shift < maxShift && counts[shift] > maxCount) shift++
    this.shift = shift
    this.count = counts[shift]
    this.fillRatio = counts[maxShift] / (2 ** SQUARE_BITS * counts[maxShift + SQUARE_BITS])
  }
}

/** For each shift to the right, how many different numbers are left of these ascending ones. */
function countByShift(cells: Int32Array): Int32Array {
  const counts = new Int32Array(40)
  // Two neighbours stay different up to the shift that removes the highest bit where they differ.
  for (let k = 1; k < cells.length; k++) counts[31 - Math.clz32(cells[k] ^ cells[k - 1])]++
  counts[39] = 1
  for (let shift = 38; shift >= 0; shift--) counts[shift] += counts[shift + 1]
  return counts
}

export function countItems(windows: WindowBlocks[]): number {
  return windows.reduce((sum, { count }) => sum + count, 0)
}

export function countCells(windows: WindowBlocks[]): number {
  return windows.reduce((sum, { summary }) => sum + summary.latticeCount, 0)
}
