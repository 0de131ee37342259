/**
 * A complete state may have more items than one job can take, so its windows are split into
 * regions. The regions' covers add up to a cover. Their lower bounds add up only if no disc holds
 * witnesses of two regions, so each region leaves out the witnesses near those before it.
 */

import type { Tiling } from '../../../geometry/space.js'
import { spanOf } from '../../../solver/job.js'
import type { WindowLayout } from '../state/layout.js'
import type { WindowBlocks } from './blocks.js'
import type { WitnessFilter } from './items.js'

/**
 * Gives each region its filter of witnesses. A witness must be further than a set's span (2 for a
 * disc) from every window of an earlier region. The `full` windows are those too dense to search
 * (see dense-windows.ts). They count as the earliest, because their rasters keep no margin.
 * It would not do to keep half of the span on each side of
 * a border: two regions may have an empty window between them, where one disc can reach both.
 *
 * A region sees only its own vertices. For a dominating set, a witness must therefore also be out
 * of reach of the vertices in later regions.
 */
export function regionFilters(
  { tiling, problem }: WindowLayout,
  regions: WindowBlocks[][],
  full: Set<WindowBlocks>,
): (region: number) => WitnessFilter {
  if (full.size === 0 && regions.length === 1) return () => () => true
  const owners = new Owners(tiling)
  for (const { summary } of full) owners.set(summary.key, -1)
  regions.forEach((windows, region) =>
    windows.forEach(({ summary }) => owners.set(summary.key, region)),
  )
  const span = spanOf(problem)
  return (region) => (key, u, v, slack) => {
    if (tiling.clearance(key, u, v) > span + slack) return true
    if (owners.near(key, u, v, span + slack).some((owner) => owner < region)) return false
    if (problem !== 'dominating-set') return true
    return !owners.near(key, u, v, span / 2 + slack).some((owner) => owner > region)
  }
}

/** The region of each window, by its row and then its column. */
class Owners {
  private readonly rows = new Map<number, Map<number, number>>()

  constructor(private readonly tiling: Tiling) {}

  set([column, row]: readonly number[], region: number): void {
    this.rows.set(row, (this.rows.get(row) ?? new Map<number, number>()).set(column, region))
  }

  /** The regions of the windows that come within `distance` of a place in a window. */
  near(key: readonly number[], u: number, v: number, distance: number): number[] {
    const regions: number[] = []
    for (const other of this.tiling.windowsNear(key, u, v, distance)) {
      const region = this.rows.get(other[1])?.get(other[0])
      if (region !== undefined) regions.push(region)
    }
    return regions
  }
}
