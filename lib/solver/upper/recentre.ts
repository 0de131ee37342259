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

/** Each item belongs to the first disc that holds it. A disc to which no item belongs is dropped. */
export function* recentre(index: NeighbourIndex, { anchors, centres }: Cover): Task<Cover> {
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
    enclosing.findCentre(own.values, 0, own.length, builder.centre)
    builder.listHeld(own, members)
    if (members.length === own.length) moved.push(own.values[0], builder.centre)
    else moved.push(own.values[0], centres, 3 * disc)
    if (index.meter.shouldYield()) yield
  }
  // This is the final check: no cover is returned unless it was seen to hold every item.
  if (covered.includes(0)) throw new Error('udc-stream has a bug: a cover missed a point')
  return moved
}
