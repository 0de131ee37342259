/**
 * Windows whose points fill the ground that they occupy. The lattice covers such a window as well
 * as a search would, and its lower bound comes from weights on a raster of its cells (see
 * solver/lower/raster/packing.ts), since there are far too many discs to list.
 */

import { columnOf, rowOf } from '../../../geometry/morton.js'
import { TOLERANCE } from '../../../geometry/space.js'
import type { Task } from '../../../runtime/scheduler.js'
import { rasterPacking, type RasterEffort } from '../../../solver/lower/raster/packing.js'
import type { Raster } from '../../../solver/lower/raster/raster.js'
import type { WindowLayout } from '../state/layout.js'
import type { WindowBlocks } from './blocks.js'
import { FULL_FILL_RATIO } from './tuning.js'

/** Near a pole a window's chart is stretched more than this, and a raster would prove little. */
const MAX_STRETCH = 1.3

/** A raster shares each disc with the next windows only, so windows must be several discs wide. */
const MIN_WINDOW_SIDE = 8

/** One cell is weighed in each square that is 1/8 wide. Twice as many gained 1% on the postcodes. */
const WITNESSES_PER_RADIUS = 8

/** A disc's radius, and more than rounding moves any point. All windows must use the same figure. */
const REACH = 1 + TOLERANCE + 2 ** -9

/** Whether a window is so dense that it is not worth searching. */
export function isFull(layout: WindowLayout, window: WindowBlocks): boolean {
  return window.fillRatio >= FULL_FILL_RATIO && allowsRaster(layout, window)
}

export function allowsRaster({ problem, tiling }: WindowLayout, window: WindowBlocks): boolean {
  return (
    problem === 'cover' &&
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

export function* packRaster(
  { tiling, space }: WindowLayout,
  { summary }: WindowBlocks,
  effort: RasterEffort,
): Task<RasterBound> {
  const { side } = tiling
  const bitsFor = (perRadius: number): number => 2 * Math.round(Math.log2(perRadius * side))
  const bits = Math.min(summary.gridBits, bitsFor(effort.centresPerRadius))
  const cells = oneInEachBlock(
    summary.gridCells(),
    summary.gridBits - bits,
    Math.max(0, bits - bitsFor(WITNESSES_PER_RADIUS)),
  )
  yield
  // With an odd number of bits, the column has lost one more than the row.
  const odd = bits & 1
  const raster: Raster = {
    cellColumns: cells.map((cell) => columnOf(cell << odd) >> odd),
    cellRows: cells.map((cell) => rowOf(cell << odd)),
    columns: 2 ** Math.floor(bits / 2),
    rows: 2 ** Math.ceil(bits / 2),
    side,
    square: space.shape.kind === 'square',
    reachU: REACH * tiling.maxStretch(summary.key),
    reachV: REACH,
  }
  const weights = yield* rasterPacking(raster, effort)
  const isClear = (index: number, count: number, reach: number): boolean =>
    (Math.min(index, count - 1 - index) * side) / count >= reach
  const bound = { total: 0, interior: 0 }
  weights.forEach((weight, k) => {
    bound.total += weight
    const clearU = isClear(raster.cellColumns[k], raster.columns, raster.reachU)
    if (clearU && isClear(raster.cellRows[k], raster.rows, raster.reachV)) bound.interior += weight
  })
  return bound
}

/**
 * Drops `lostBits` from each of these ascending cells, and keeps one of those that then differ only
 * in their last `blockBits`. It is the one nearest to its block's middle, to space them evenly.
 */
function oneInEachBlock(cells: Int32Array, lostBits: number, blockBits: number): Int32Array {
  const mask = (1 << blockBits) - 1
  const [middleU, middleV] = [columnOf(mask) / 2, rowOf(mask) / 2]
  const kept = new Int32Array(cells.length)
  let count = 0
  for (let k = 0, nearest = 0; k < cells.length; k++) {
    const cell = cells[k] >>> lostBits
    const distance = (columnOf(cell & mask) - middleU) ** 2 + (rowOf(cell & mask) - middleV) ** 2
    if (count === 0 || cell >>> blockBits !== kept[count - 1] >>> blockBits) count++
    else if (distance >= nearest) continue
    kept[count - 1] = cell
    nearest = distance
  }
  return kept.subarray(0, count)
}
