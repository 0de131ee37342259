import type { Task } from '../../../runtime/scheduler.js'
import { PointSet } from '../../../sketches/point-set.js'
import type { WindowLayout } from '../state/layout.js'
import { countCells, type WindowBlocks } from './blocks.js'

/** A lattice cell reaches at most 1 from its centre, so one this far inside meets no other window. */
const INSIDE = 1.01

/**
 * Counts the lattice cells that hold a point of these windows, each cell once. They are a cover.
 * `centres` is empty unless `withCentres` is set.
 */
export function* latticeCover(
  { tiling }: WindowLayout,
  windows: WindowBlocks[],
  withCentres: boolean,
): Task<{ count: number; centres: Float64Array }> {
  const onBorders = new PointSet()
  const centres = new Float64Array(withCentres ? 2 * countCells(windows) : 0)
  let count = 0
  for (const { summary } of windows) {
    for (const { column, row, u, v } of summary.latticeCells()) {
      const inside = Math.min(u, v, tiling.side - u, tiling.side - v) > INSIDE
      if (!inside && !onBorders.add(column, row)) continue
      if (withCentres) tiling.pointAt(summary.key, u, v, centres.subarray(2 * count))
      count++
    }
    yield
  }
  return { count, centres: centres.slice(0, 2 * count) }
}
