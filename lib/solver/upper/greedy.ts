/**
 * The greedy cover. It sweeps along x, and the first item that is not yet covered starts a set. The
 * set takes in the other uncovered items nearest first, with a preference for those on the left, so
 * that few isolated items are left behind the sweep.
 */

import { IntList } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import type { Task } from '../../runtime/scheduler.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { CandidateQueue } from './candidate-queue.js'
import type { SetBuilder } from './set-builder.js'

/** Receives each set as it is placed. */
export type SetSink = (anchor: number, centre: Float64Array, members: IntList) => void

/** Covers the items that are not yet marked in `covered`, and marks them. */
export function sweepCover(
  index: NeighbourIndex,
  builder: SetBuilder,
  sink: SetSink,
  covered: Uint8Array = new Uint8Array(index.size),
): Task<void> {
  const sweep = new Sweep(index, builder, sink, covered)
  return index.meter.forEach(index.size, sweep.visit.bind(sweep))
}

class Sweep {
  private readonly candidates = new IntList()
  private readonly members = new IntList()
  private readonly queue: CandidateQueue

  constructor(
    private readonly index: NeighbourIndex,
    private readonly builder: SetBuilder,
    private readonly sink: SetSink,
    private readonly covered: Uint8Array,
  ) {
    this.queue = new CandidateQueue(builder, new Random())
  }

  /** Starts a set at the item with this rank along x, unless it is covered. */
  visit(rank: number): void {
    const item = this.index.sweep[rank]
    if (!this.covered[item]) this.startSetAt(item)
  }

  private startSetAt(item: number): void {
    const { index, builder, covered, candidates, members, queue } = this
    builder.candidates(item, candidates)
    for (let k = 0; k < candidates.length; k++) {
      const other = candidates.values[k]
      if (covered[other] || other === item) continue
      const ahead = index.coords[3 * other] - index.coords[3 * item]
      queue.push(other, Math.sqrt(index.between2(item, other)) + ahead / 2)
    }
    builder.start(item, candidates)
    // Where many candidates all fit, as in a tight cluster, there is no need to sort them.
    if (queue.items.length > 32) {
      if (queue.addAll()) queue.items.length = 0
      else builder.start(item, candidates)
    }
    queue.addInOrder(Infinity)
    builder.finish(candidates, members)
    for (let k = 0; k < members.length; k++) covered[members.values[k]] = 1
    this.sink(item, builder.centre, members)
    index.meter.steps += 32 + 8 * candidates.length
  }
}
