/**
 * Finds the window and the cells of each point in a run. The loops here define the results. Where the
 * kernels can run, they give the same results several times as fast.
 */

import { interleave } from '../../../geometry/morton.js'
import { RUN_POINTS, type Run } from '../../../kernels/run.js'
import type { WindowLayout } from './layout.js'

const windowCoords = new Float64Array(4 * RUN_POINTS)
const cell = new Float64Array(2)

/** Starts a run, and finds each point's window and lattice cell. */
export function locateRun(
  { tiling, lattice }: WindowLayout,
  coords: Float64Array,
  start: number,
  count: number,
  run: Run,
): void {
  const { side, rowPitch } = tiling
  const { kernels, columns, rows, us, vs } = run
  run.load(coords, start, count)
  if (kernels) {
    tiling.locateRun(kernels, count)
    kernels.layOutWindows(count, side, rowPitch)
    return lattice.locateRun(kernels, count)
  }
  tiling.locate(coords, start, start + count, windowCoords)
  for (let k = 0; k < count; k++) {
    columns[k] = windowCoords[4 * k]
    rows[k] = windowCoords[4 * k + 1]
    us[k] = windowCoords[4 * k + 2]
    vs[k] = windowCoords[4 * k + 3]
    lattice.locate(columns[k] * side + us[k], rows[k] * rowPitch + vs[k], cell, 0)
    run.cellColumns[k] = cell[0]
    run.cellRows[k] = cell[1]
  }
}

/** Finds the finest grid cell of each point in a run that has been located, and its offsets there. */
export function locateGridCells({ resolution, tiling }: WindowLayout, run: Run): void {
  const scale = resolution / tiling.side
  if (run.kernels) return run.kernels.locateGridCells(run.count, scale, resolution)
  for (let k = 0; k < run.count; k++) {
    const u = run.us[k] * scale
    const v = run.vs[k] * scale
    const column = Math.min(resolution - 1, u | 0)
    const row = Math.min(resolution - 1, v | 0)
    run.uOffsets[k] = u - column
    run.vOffsets[k] = v - row
    run.gridCells[k] = interleave(column, row)
  }
}
