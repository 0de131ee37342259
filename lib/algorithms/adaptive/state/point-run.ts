import type { WindowLayout } from './layout.js'

/**
 * Points are processed in runs of this many, one step at a time. V8 compiles several small loops
 * better than one large one, and a run's arrays stay in the first-level cache.
 */
export const RUN_POINTS = 512

/** Finds the window and the lattice cell of each point in a run. Each run overwrites the last. */
export class PointRun {
  /** For each point: its window's column and row, and its u and v within that window. */
  readonly windowCoords = new Float64Array(4 * RUN_POINTS)
  /** For each point: the column and row of its lattice cell. */
  readonly cellIds = new Float64Array(2 * RUN_POINTS)

  constructor(private readonly layout: WindowLayout) {}

  locate(coords: Float64Array, start: number, count: number): void {
    const { windowCoords, cellIds } = this
    const { tiling, lattice } = this.layout
    const { side, rowPitch } = tiling
    tiling.locate(coords, start, start + count, windowCoords)
    for (let at = 0, to = 0; at < 4 * count; at += 4, to += 2) {
      const u = windowCoords[at] * side + windowCoords[at + 2]
      const v = windowCoords[at + 1] * rowPitch + windowCoords[at + 3]
      lattice.locate(u, v, cellIds, to)
    }
  }
}
