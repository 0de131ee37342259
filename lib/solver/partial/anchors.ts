import { IntList } from '../../collections/lists.js'
import type { Task } from '../../runtime/scheduler.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { SiteIndex } from '../spatial/site-index.js'
import { Cover } from '../upper/cover.js'
import { COVER_RADIUS } from '../upper/disc-builders.js'

/** The items of one group of an index lie in a box of 1 × 2 × 2 radii, or a little more. */
const GROUP_DIAMETER = 4

/**
 * Carries discs over to another index, by finding one of its items in each. `centres` has three
 * coordinates for each disc. A disc that holds no item is left out.
 */
export function* anchorDiscs(index: NeighbourIndex, centres: Float64Array): Task<Cover> {
  const { coords, slack, groupOf, size, meter } = index
  const discs = yield* SiteIndex.of(index.shape, {
    coords: centres,
    slack: new Float64Array(centres.length / 3),
  })
  const anchors = new Int32Array(discs.slack.length).fill(-1)
  const near = new IntList()
  for (let from = 0, to = 0; from < size; from = to) {
    while (to < size && groupOf[to] === groupOf[from]) to++
    meter.steps += discs.near(coords, 3 * from, 1 + GROUP_DIAMETER, false, near)
    for (const disc of near.view()) {
      for (let item = from; item < to && anchors[disc] < 0; item++, meter.steps++) {
        if (discs.distance2(disc, coords, 3 * item) <= (COVER_RADIUS - slack[item]) ** 2)
          anchors[disc] = item
      }
    }
    if (meter.shouldYield()) yield
  }
  const cover = new Cover()
  anchors.forEach((anchor, disc) => anchor >= 0 && cover.push(anchor, discs.coords, 3 * disc))
  return cover
}
