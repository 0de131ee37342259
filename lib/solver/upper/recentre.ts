/**
 * Moves each disc of a finished cover to the centre of the smallest disc around its items. The
 * search leaves items exactly on the rim, where a user who rounds the centres would uncover them.
 */

import { IntList } from '../../collections/lists.js'
import type { Task } from '../../runtime/scheduler.js'
import { EnclosingDisc } from '../spatial/enclosing-disc.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { Cover } from './cover.js'
import { discBuilder } from './disc-builders.js'

/**
 * Each item belongs to the first disc that holds it, and a disc to which no item belongs is dropped.
 * Unless the discs are `movable`, that is all that changes. `covered` has 1 for each item in a disc.
 */
export function* recentre(
  index: NeighbourIndex,
  { anchors, centres }: Cover,
  movable: boolean,
): Task<{ cover: Cover; covered: Uint8Array }> {
  const builder = discBuilder(index)
  const enclosing = new EnclosingDisc(index)
  const covered = new Uint8Array(index.size)
  const candidates = new IntList()
  const members = new IntList()
  const own = new IntList()
  const moved = new Cover()
  for (let disc = 0; disc < anchors.length; disc++) {
    for (let axis = 0; axis < 3; axis++) builder.centre[axis] = centres[3 * disc + axis]
    builder.candidates(anchors[disc], candidates)
    builder.listHeld(candidates, members)
    own.length = 0
    for (let k = 0; k < members.length; k++) {
      if (!covered[members.values[k]]) own.push(members.values[k])
      covered[members.values[k]] = 1
    }
    if (own.length === 0) continue
    if (movable) enclosing.findCentre(own.values, 0, own.length, builder.centre)
    builder.listHeld(own, members)
    if (members.length === own.length) moved.push(own.values[0], builder.centre)
    else moved.push(own.values[0], centres, 3 * disc)
    if (index.meter.shouldYield()) yield
  }
  return { cover: moved, covered }
}
