import { spanOf } from '../../../solver/job.js'
import { countItems, type Blocks } from './blocks.js'
import type { Admits } from './items.js'
import type { WindowLayout } from '../state/layout.js'
import { MOST_ITEMS } from './tuning.js'

/** Halves a set of windows along its longer side, until each part fits one job. */
export function split(windows: Blocks[]): Blocks[][] {
  const total = countItems(windows)
  if (total <= MOST_ITEMS || windows.length === 1) return windows.length > 0 ? [windows] : []
  const extent = (axis: number): number =>
    windows.reduce((most, { summary }) => Math.max(most, summary.key[axis]), -Infinity) -
    windows.reduce((least, { summary }) => Math.min(least, summary.key[axis]), Infinity)
  const axis = Number(extent(1) > extent(0))
  const sorted = windows.toSorted(
    ({ summary: a }, { summary: b }) =>
      a.key[axis] - b.key[axis] || a.key[1 - axis] - b.key[1 - axis],
  )
  let cut = 1
  for (let left = sorted[0].count; 2 * left < total && cut < sorted.length - 1; cut++)
    left += sorted[cut].count
  return [...split(sorted.slice(0, cut)), ...split(sorted.slice(cut))]
}

/**
 * Says which witnesses each region may use, so that the regions' lower bounds add up. They do if no
 * set holds witnesses of two regions, so a witness must be further than a set's span from every
 * window of an earlier region. The solid windows count as the earliest, because a raster weighs
 * every cell. Keeping half the span on both sides would not do: between two regions there may be
 * an empty window, in which a disc can reach both.
 *
 * A region sees only its own vertices. For a dominating set, a witness must therefore also be out
 * of reach of the vertices in later regions.
 */
export function margins(
  { tiling, problem }: WindowLayout,
  regions: Blocks[][],
  solid: Set<Blocks>,
): (region: number) => Admits {
  if (solid.size === 0 && regions.length === 1) return () => () => true
  const owners = new Map<string, number>()
  for (const { summary } of solid) owners.set(String(summary.key), -1)
  regions.forEach((windows, k) =>
    windows.forEach(({ summary }) => owners.set(String(summary.key), k)),
  )
  const span = spanOf(problem)
  return (region) => (key, u, v, slack) => {
    const clearance = tiling.clearance(key, u, v)
    const meets = (distance: number, test: (owner: number) => boolean): boolean =>
      clearance <= distance &&
      tiling
        .windowsNear(key, u, v, distance)
        .some((other) => test(owners.get(String(other)) ?? region))
    if (meets(span + slack, (owner) => owner < region)) return false
    return problem !== 'dominating-set' || !meets(span / 2 + slack, (owner) => owner > region)
  }
}
