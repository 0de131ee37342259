import { columnOf, rowOf } from '../../../geometry/morton.js'
import { TOLERANCE } from '../../../geometry/space.js'
import { rasterPacking } from '../../../solver/lower/raster-packing.js'
import type { Task } from '../../../runtime/scheduler.js'
import type { Blocks } from './blocks.js'
import type { WindowLayout } from '../state/layout.js'

/** From this solidity no search covers a window with fewer discs than the lattice does. */
const SOLID = 0.85

/** From this solidity a window is worth a raster, if it has solid company. */
const THICK = 0.4

/** Near a pole a window's chart is too distorted for a raster. */
const MOST_STRETCH = 1.3

export function isSolid(layout: WindowLayout, window: Blocks): boolean {
  return window.solidity >= SOLID && isThick(layout, window)
}

export function isThick({ problem, tiling }: WindowLayout, { solidity, summary }: Blocks): boolean {
  return (
    problem === 'cover' &&
    solidity >= THICK &&
    tiling.side >= 8 &&
    tiling.maxStretch(summary.key) <= MOST_STRETCH
  )
}

/** The sums of a raster's packing. */
export interface Packed {
  /** It adds to that of any other window's raster. */
  whole: number
  /** The part that keeps clear of the borders, which adds to any such lower bound. */
  inner: number
}

export function* packCrowd(layout: WindowLayout, { summary }: Blocks): Task<Packed> {
  const { tiling, space } = layout
  const { side } = tiling
  const bits = Math.min(summary.cells.bits, 2 * Math.round(Math.log2(16 * side)))
  const columns = 2 ** Math.floor(bits / 2)
  const rows = 2 ** Math.ceil(bits / 2)
  const occupied = new Uint8Array(columns * rows)
  const [lost, odd] = [summary.cells.bits - bits, bits & 1]
  const cells = summary.cells.sorted()
  for (let k = 0; k < cells.length; k++) {
    const cell = (cells[k] >>> lost) << odd
    occupied[rowOf(cell) * columns + (columnOf(cell) >> odd)] = 1
  }
  yield
  // Rounding moves a point by less than this anywhere, and all windows must take the same figure.
  const reach = 1 + TOLERANCE + 2 ** -9
  const reachU = reach * tiling.maxStretch(summary.key)
  const square = space.shape.kind === 'square'
  const weights = yield* rasterPacking({
    occupied,
    columns,
    rows,
    side,
    square,
    reachU,
    reachV: reach,
  })
  const packed = { whole: 0, inner: 0 }
  for (let row = 0; row < rows; row++) {
    const clear = (Math.min(row, rows - 1 - row) * side) / rows >= reach
    for (let column = 0; column < columns; column++) {
      const weight = weights[row * columns + column]
      packed.whole += weight
      if (clear && (Math.min(column, columns - 1 - column) * side) / columns >= reachU)
        packed.inner += weight
    }
  }
  return packed
}
