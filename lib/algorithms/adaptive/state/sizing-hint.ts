import { KEEP_ALL } from '../../../sketches/window-sample.js'
import type { WindowedParts } from './windowed.js'

/** Allows for the counters' share of a larger state, and for the error of the estimate. */
const MARGIN = 1.3

/**
 * A `maxBytes` that would very likely have kept every window fine, as a power of two. It scales the
 * cost of the fine windows up by the count of lattice cells, or by the sampling fraction if that
 * gives more.
 */
export function bytesToKeepAll({ ladder, counts }: WindowedParts): number {
  const { table, rung } = ladder
  const { maxBytes, problem } = table.layout.settings
  const fine = table.sample.slots().filter((slot) => ladder.isFine(slot))
  const fineCells = fine.reduce((sum, slot) => sum + table.latticeCountOf(slot), 0)
  const byCells = counts.windowCells.count(0.5).estimate / Math.max(1, fineCells)
  const scale = Math.max(byCells, KEEP_ALL / rung.fineThreshold)
  // A vertex cover gives a further quarter of its state to the count of points.
  const bytes = MARGIN * scale * ladder.fineByteCost * (problem === 'vertex-cover' ? 4 / 3 : 1)
  return 2 ** Math.ceil(Math.log2(Math.max(bytes, 2 * maxBytes)))
}
