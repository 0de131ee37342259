/**
 * A complete state may have more items than one job can take, so its windows are split into
 * regions. The regions' covers add up to a cover. Their lower bounds add up only if no disc holds
 * witnesses of two regions, so each region leaves out the witnesses near those before it.
 */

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
  const owners = new Map<string, number>()
  for (const { summary } of full) owners.set(String(summary.key), -1)
  regions.forEach((windows, region) =>
    windows.forEach(({ summary }) => owners.set(String(summary.key), region)),
  )
  const span = spanOf(problem)
  const ownersNear = (key: readonly number[], u: number, v: number, distance: number): number[] =>
    tiling.windowsNear(key, u, v, distance).flatMap((other) => owners.get(String(other)) ?? [])
  return (region) => (key, u, v, slack) => {
    if (tiling.clearance(key, u, v) > span + slack) return true
    if (Math.min(...ownersNear(key, u, v, span + slack)) < region) return false
    return (
      problem !== 'dominating-set' || Math.max(...ownersNear(key, u, v, span / 2 + slack)) <= region
    )
  }
}
