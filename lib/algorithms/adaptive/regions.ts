import { spanOf } from '../../solvers/witnesses.js'
import { countItems, type Blocks } from './blocks.js'
import type { Admits } from './items.js'
import type { Layout } from './layout.js'

/** The most items in one job, which bounds the solver's memory. */
export const MOST_ITEMS = 80_000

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
 * Lower bounds add up only if no set can hold witnesses of two. Two regions each keep half that
 * distance from their common border. A raster keeps none, so its neighbours keep all of it.
 */
export function margins(
  layout: Layout,
  regions: Blocks[][],
  solid: Set<Blocks>,
): (region: number) => Admits {
  const { tiling } = layout
  const SOLID = -1
  const owners = new Map<string, number>()
  for (const { summary } of solid) owners.set(String(summary.key), SOLID)
  regions.forEach((windows, k) =>
    windows.forEach(({ summary }) => owners.set(String(summary.key), k)),
  )
  const span = spanOf(layout.problem)
  if (solid.size === 0 && regions.length === 1) return () => () => true
  return (region) => (key, u, v, slack) => {
    const clearance = tiling.clearance(key, u, v)
    const meets = (distance: number, test: (owner: number) => boolean): boolean =>
      clearance <= distance &&
      tiling.around(key, u, v, distance).some((other) => test(owners.get(String(other)) ?? region))
    return !(
      meets(span / 2 + slack, (owner) => owner !== region) ||
      (solid.size > 0 && meets(span + 2 * slack, (owner) => owner === SOLID))
    )
  }
}
