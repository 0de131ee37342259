/**
 * The demand at several resolutions. A move costs time in proportion to the items in a disc, so dense
 * demand is searched on a coarse grid first, and the result is refined on ever finer ones.
 */

import type { Shape } from '../../geometry/space.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Sites } from '../job.js'
import { cellsOf } from '../spatial/cells.js'
import { NeighbourIndex, selectItems } from '../spatial/neighbour-index.js'
import { SiteIndex } from '../spatial/site-index.js'
import { mergeDemand } from './coarsen.js'
import type { Demand } from './problem.js'
import { LEVELS } from './tuning.js'

export interface Level {
  /** The width of its cells, or 0 if its items are the demand's own. */
  width: number
  /** Each item's slack takes in all its points, so a bound for the level holds for the demand. */
  index: NeighbourIndex
  /** They are numbered as the items of the index are. */
  weights: Float64Array
}

/** The demand's own items. */
export function* finestLevel(shape: Shape, demand: Demand, width = 0): Task<Level> {
  const index = yield* NeighbourIndex.of(shape, demand)
  const weights = new Float64Array(index.size)
  for (let item = 0; item < index.size; item++) weights[item] = demand.weights[index.source[item]]
  return { width, index, weights }
}

/** Returns the levels from the coarsest to `finest`. A width that saves few items gets no level. */
export function* levelsAbove(finest: Level): Task<Level[]> {
  const { shape, coords, slack } = finest.index
  const levels = [finest]
  for (const width of LEVELS.widths) {
    const limit = levels[0].index.size / LEVELS.minShrink
    if (limit < LEVELS.minItems) break
    const merged = yield* mergeDemand(
      shape,
      { coords, slack, weights: finest.weights },
      width,
      limit,
    )
    if (merged) levels.unshift(yield* finestLevel(shape, merged, width))
  }
  return levels
}

/**
 * What a search sees of a level. It takes each cell as a point at its centre of mass, so that the
 * errors at the rims of the discs cancel on average, and keeps one site in each cell.
 */
export function* searchedAs(
  { width, index }: Level,
  sites?: Sites,
): Task<{ index: NeighbourIndex; sites?: Sites }> {
  if (width === 0) return { index, sites }
  const points = index.withItems({ coords: index.coords, slack: new Float64Array(index.size) })
  const cells =
    sites && (yield* cellsOf(sites.coords, width / 2, sites.slack.length / LEVELS.minShrink))
  if (!cells) return { index: points, sites }
  return {
    index: points,
    sites: yield* SiteIndex.of(index.shape, yield* selectItems(sites, cells.firsts)),
  }
}
