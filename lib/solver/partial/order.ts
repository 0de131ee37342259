/** Puts the discs of a plan in greedy order, so that each adds the most to those before it. */

import { IntList } from '../../collections/lists.js'
import { Sum } from '../../collections/sum.js'
import type { Task } from '../../runtime/scheduler.js'
import { Cover } from '../upper/cover.js'
import { discBuilder } from '../upper/disc-builders.js'
import { LossHeap } from '../upper/loss-heap.js'
import type { Level } from './levels.js'

export interface OrderedCover {
  cover: Cover
  /** The weight that each disc adds. */
  gains: number[]
  /** Whether the discs hold every item. */
  complete: boolean
}

/**
 * It stops at the first disc that would add nothing, or less than `minWeight`. The gains are counted
 * afresh from plain distances, so that the answer never rests on the sums that a search kept.
 *
 * A gain can only fall as discs are taken. So an old gain is an upper bound, and only the disc with
 * the greatest needs to be counted again (Minoux, "Accelerated greedy algorithms", 1978).
 */
export function* orderByGain(
  { index, weights }: Level,
  { anchors, centres }: Cover,
  minWeight: number,
): Task<OrderedCover> {
  const builder = discBuilder(index)
  const covered = new Uint8Array(index.size)
  const members = new IntList()
  const gainOf = (disc: number): number => {
    builder.listHeldAt(anchors[disc], centres.subarray(3 * disc, 3 * disc + 3), members)
    const gain = new Sum()
    for (let k = 0; k < members.length; k++) {
      if (!covered[members.values[k]]) gain.add(weights[members.values[k]])
    }
    return gain.value
  }
  // The heap has the least key on top, so gains go in negated.
  const heap = new LossHeap()
  const known = new Float64Array(anchors.length).fill(Infinity)
  anchors.forEach((_, disc) => heap.insert(disc, -Infinity))
  const [cover, gains] = [new Cover(), [] as number[]]
  while (heap.size > 0) {
    if (index.meter.shouldYield()) yield
    const disc = heap.cheapest(-1)
    const gain = gainOf(disc)
    if (gain < known[disc]) {
      heap.update(disc, -(known[disc] = gain))
      if (heap.cheapest(-1) !== disc) continue
    }
    if (gain === 0 || gain < minWeight) break
    heap.delete(disc)
    for (const item of members.view()) covered[item] = 1
    cover.push(anchors[disc], centres, 3 * disc)
    gains.push(gain)
  }
  return { cover, gains, complete: !covered.includes(0) }
}
