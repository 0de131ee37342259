/**
 * Windows whose points fill the ground that they occupy. The lattice covers such a window as well
 * as a search would, and its lower bound comes from weights on a raster of its cells (see
 * solver/lower/raster-packing.ts), since there are far too many discs to list.
 */

import { columnOf, rowOf } from '../../../geometry/morton.js'
import { TOLERANCE } from '../../../geometry/space.js'
import type { Task } from '../../../runtime/scheduler.js'
import { rasterPacking } from '../../../solver/lower/raster-packing.js'
import type { WindowLayout } from '../state/layout.js'
import type { WindowBlocks } from './blocks.js'
import { DENSE_FILL_RATIO, FULL_FILL_RATIO } from './tuning.js'

/** Near a pole a window's chart is stretched more than this, and a raster would prove little. */
const MAX_STRETCH = 1.3

/** A raster shares each disc with the next windows only, so windows must be several discs wide. */
const MIN_WINDOW_SIDE = 8

const RASTER_CELLS_PER_RADIUS = 16

/** A disc's radius, and more than rounding moves any point. All windows must use the same figure. */
const REACH = 1 + TOLERANCE + 2 ** -9

/** Whether a window is so dense that it is not worth searching. */
export function isFull(layout: WindowLayout, window: WindowBlocks): boolean {
  return window.fillRatio >= FULL_FILL_RATIO && isDense(layout, window)
}

/** Whether a window can have a raster packing, and is dense enough for one to be useful. */
export function isDense({ problem, tiling }: WindowLayout, window: WindowBlocks): boolean {
  return (
    problem === 'cover' &&
    window.fillRatio >= DENSE_FILL_RATIO &&
    tiling.side >= MIN_WINDOW_SIDE &&
    tiling.maxStretch(window.summary.key) <= MAX_STRETCH
  )
}

/** Two sums of the weights in a window's raster packing. */
export interface RasterBound {
  /** All of the weights. This may be added only to the same sum of other windows. */
  total: number
  /** The weights more than a radius from the borders. This adds to any bound with that margin. */
  interior: number
}

export function* packRaster(layout: WindowLayout, { summary }: WindowBlocks): Task<RasterBound> {
  const { tiling, space } = layout
  const { side } = tiling
  const bits = Math.min(summary.gridBits, 2 * Math.round(Math.log2(RASTER_CELLS_PER_RADIUS * side)))
  const columns = 2 ** Math.floor(bits / 2)
  const rows = 2 ** Math.ceil(bits / 2)
  const occupied = new Uint8Array(columns * rows)
  // With an odd number of bits, the column has lost one more than the row.
  const [lostBits, odd] = [summary.gridBits - bits, bits & 1]
  const cells = summary.gridCells()
  for (let k = 0; k < cells.length; k++) {
    const cell = (cells[k] >>> lostBits) << odd
    occupied[rowOf(cell) * columns + (columnOf(cell) >> odd)] = 1
  }
  yield
  const reachU = REACH * tiling.maxStretch(summary.key)
  const square = space.shape.kind === 'square'
  const raster = { occupied, columns, rows, side, square, reachU, reachV: REACH }
  const weights = yield* rasterPacking(raster)
  const bound = { total: 0, interior: 0 }
  for (let row = 0; row < rows; row++) {
    const clearV = (Math.min(row, rows - 1 - row) * side) / rows >= REACH
    for (let column = 0; column < columns; column++) {
      const weight = weights[row * columns + column]
      bound.total += weight
      const clearU = (Math.min(column, columns - 1 - column) * side) / columns >= reachU
      if (clearU && clearV) bound.interior += weight
    }
  }
  return bound
}
