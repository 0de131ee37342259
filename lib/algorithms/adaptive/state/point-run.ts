import type { WindowLayout } from './layout.js'

// Points go through in runs, a step at a time. Each loop is then small enough to compile well.
export const RUN = 512

/** For each point of the last run: its window's key with its u and v, and its lattice cell. */
export const places = new Float64Array(4 * RUN)
export const names = new Float64Array(2 * RUN)

export function locateRun(
  { tiling, lattice }: WindowLayout,
  coords: Float64Array,
  start: number,
  count: number,
): void {
  const { side, rowPitch: pitch } = tiling
  tiling.locate(coords, start, start + count, places)
  for (let at = 0, to = 0; at < 4 * count; at += 4, to += 2) {
    lattice.locate(
      places[at] * side + places[at + 2],
      places[at + 1] * pitch + places[at + 3],
      names,
      to,
    )
  }
}
