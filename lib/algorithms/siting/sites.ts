/** Sites as the solver takes them, and which items they can reach. */

import { IntList } from '../../collections/lists.js'
import type { Frame, Space } from '../../geometry/space.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Items } from '../../solver/job.js'
import { ENLARGED_RADIUS } from '../../solver/lower/set-families.js'
import { SiteIndex } from '../../solver/spatial/site-index.js'
import { COVER_RADIUS } from '../../solver/upper/disc-builders.js'
import { WorkMeter } from '../../solver/work-meter.js'
import { embed } from '../embedding.js'
import type { PlaceTable } from './place-table.js'

/**
 * A site's disc surely holds a reachable item, and surely holds no point of an unreachable one. An
 * item is doubtful if its slack, or a site's, leaves the question open.
 */
export const Reach = { reachable: 0, doubtful: 1, unreachable: 2 } as const

/**
 * The items for some points. A free centre is rounded on its way back to the user's coordinates. A site
 * is not, but it is rounded on its way in, and near an item by about as much as that item is.
 */
export function* embedDemand(
  space: Space,
  frame: Frame,
  coords: Float64Array,
  atSites: boolean,
): Task<Items> {
  const items = yield* embed(space, frame, coords, !atSites)
  for (let item = 0; atSites && item < items.slack.length; item++) items.slack[item] *= 2
  return items
}

/** `scale` turns the table's slack into the radii of `space`. `embedDemand` allows for rounding. */
export function* indexSites(
  space: Space,
  frame: Frame,
  table: PlaceTable,
  scale = 1,
): Task<SiteIndex> {
  const items = yield* embed(space, frame, table.coords, false)
  for (let site = 0; site < table.size; site++) items.slack[site] = scale * table.slackOf(site)
  return yield* SiteIndex.of(space.shape, items)
}

/** Returns the `Reach` of each item. */
export function* reachOf({ coords, slack }: Items, sites: SiteIndex): Task<Uint8Array> {
  const reach = new Uint8Array(slack.length)
  const [near, meter] = [new IntList(), new WorkMeter()]
  for (let item = 0; item < slack.length; item++) {
    const sure = COVER_RADIUS - slack[item]
    // Where sites are dense, a short query finds one much sooner than a long one lists them all.
    for (const limit of [sure / 32, sure]) {
      meter.steps += sites.near(coords, 3 * item, limit, false, near)
      if (near.length > 0) break
    }
    if (near.length === 0) {
      meter.steps += sites.near(coords, 3 * item, ENLARGED_RADIUS + slack[item], true, near)
      reach[item] = near.length > 0 ? Reach.doubtful : Reach.unreachable
    }
    if (meter.shouldYield()) yield
  }
  return reach
}

/** For centres that the solver put at sites, the place of each in the table that was indexed. */
export function placesOf(centres: Float64Array, sites: SiteIndex): Int32Array {
  const near = new IntList()
  return new Int32Array(centres.length / 3).map((_, disc) => {
    sites.near(centres, 3 * disc, 0, false, near)
    return sites.source[near.values[0]]
  })
}
