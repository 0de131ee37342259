/**
 * The move of row-weighting local search for any kind of set. It drops the set whose loss is least,
 * and has a SetBuilder make a new one around an uncovered item.
 */

import { IntList } from '../../collections/lists.js'
import type { Random } from '../../collections/random.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { MAX_REFUSALS } from '../tuning.js'
import { CandidateQueue } from './candidate-queue.js'
import type { SearchState } from './search-state.js'
import type { SetBuilder } from './set-builder.js'

/** It needs every item to be active. */
export class RebuildMove {
  private readonly queue: CandidateQueue
  private readonly candidates = new IntList()
  private readonly members = new IntList()
  /** The set that the last move added. It may not be dropped, or the search would cycle. */
  private newest = -1

  constructor(
    private readonly index: NeighbourIndex,
    private readonly state: SearchState,
    private readonly random: Random,
    private readonly builder: SetBuilder,
  ) {
    this.queue = new CandidateQueue(builder, random)
  }

  make(): void {
    const { state, builder } = this
    state.drop(state.sets[state.heap.cheapest(this.newest)])
    const item = state.drawUncovered(this.random)
    this.build(item)
    const { id, loss } = state.add(item, builder.centre, this.members)
    state.heap.insert(id, loss)
    this.newest = id
  }

  private build(item: number): void {
    const { candidates, queue, builder, random } = this
    const { meter } = this.index
    const { coverCount, weights, coveredBy, sets } = this.state
    builder.candidates(item, candidates)
    builder.start(item, candidates)
    const { values, length } = candidates
    for (let k = 0; k < length; k++) {
      const other = values[k]
      if (coverCount[other] !== 0 || other === item) continue
      queue.push(other, -weights[other] * (2 + random.fraction()))
    }
    meter.steps += 4 * length + 12 * queue.items.length
    queue.addInOrder(MAX_REFUSALS.uncovered)
    // If the set can still move, it takes in the items that account for the largest share of
    // another set's loss. That makes the other set cheaper to drop.
    for (let k = 0; k < length; k++) {
      const other = values[k]
      if (coverCount[other] !== 1) continue
      queue.push(other, (-weights[other] / sets[coveredBy[other]].loss) * (1 + random.fraction()))
    }
    meter.steps += 12 * queue.items.length
    queue.addInOrder(MAX_REFUSALS.covered)
    builder.finish(candidates, this.members)
  }
}
