/**
 * The move of every search for discs: the best swap that covers an uncovered item, the pivot.
 *
 * A swap removes one disc and adds one that holds the pivot. If the removed disc was nearby, that
 * amounts to shifting it, and if it was far away, to relocating it. The value of a swap is
 *
 *     the weight of the uncovered items in the new disc
 *     + the weight of the items in the new disc that only the removed disc held
 *     − the loss of the removed disc
 *
 * The discs that are tried for removal are the nearby ones and the cheapest of all. A subclass says
 * where the new disc may go.
 */

import { withCapacity } from '../../../collections/growable.js'
import { IntList } from '../../../collections/lists.js'
import type { Random } from '../../../collections/random.js'
import type { NeighbourIndex } from '../../spatial/neighbour-index.js'
import type { CoverSet } from '../cover-set.js'
import { COVER_RADIUS, discBuilder, type DiscBuilder } from '../disc-builders.js'
import type { SearchState } from '../search-state.js'

export abstract class SwapMove {
  /** Each disc's value gets a random bonus below this. With integer weights, 1 only breaks ties. */
  noise = 1
  /** The disc that the best swap removes. */
  removed = -1
  protected pivot = -1
  protected readonly builder: DiscBuilder
  /** The active items that could share a disc with the pivot, and those that the new disc holds. */
  protected readonly candidates = new IntList()
  protected readonly members = new IntList()
  /** The candidates, other than the pivot, that affect the value of some swap. */
  protected readonly relevant = new IntList()
  /** The discs that this move may remove. */
  protected readonly removable = new IntList()
  /** By disc number: the last two terms of the swap's value, and the move that they belong to. */
  protected scores = new Float64Array(0)
  private scoredAt = new Float64Array(0)
  private moves = 0
  /** The discs that may not be removed after `make`: the newest, and at random the one before it. */
  private newest = -1
  private older = -1

  constructor(
    protected readonly index: NeighbourIndex,
    protected readonly state: SearchState,
    protected readonly random: Random,
  ) {
    this.builder = discBuilder(index)
  }

  /** Sets `removed`, and returns the value of the best swap without the weight of the pivot. */
  protected abstract findBest(): number

  /** Puts the centre of the best swap's new disc in `builder`, and its items in `members`. */
  protected abstract place(): void

  /**
   * The move of row-weighting search. The swap is made even if its value is negative, because the
   * rising weights lead the search out of a local optimum.
   */
  make(): void {
    this.find(this.state.drawUncovered(this.random))
    const { id } = this.apply()
    this.older = this.random.fraction() < 0.5 ? this.newest : -1
    this.newest = id
  }

  /** Returns the value of the best swap that covers an item, or −Infinity if no disc can hold it. */
  find(pivot: number): number {
    const { state, candidates, relevant } = this
    const { active, coverCount, coveredBy, heap, sets } = state
    this.pivot = pivot
    this.moves++
    this.scores = withCapacity(this.scores, sets.length)
    this.scoredAt = withCapacity(this.scoredAt, sets.length)
    this.removable.length = relevant.length = 0
    active.near(pivot, 2 * COVER_RADIUS, candidates)
    relevant.reserve(candidates.length)
    for (let k = 0; k < candidates.length; k++) {
      const item = candidates.values[k]
      if (coverCount[item] > 1 || item === pivot) continue
      if (coverCount[item] === 1) {
        const disc = coveredBy[item]
        if (disc === this.newest || disc === this.older || !heap.has(disc)) continue
        this.consider(disc)
      }
      relevant.values[relevant.length++] = item
    }
    this.consider(heap.cheapest(this.newest))
    this.index.meter.steps += 140 + 4 * candidates.length
    return this.findBest() + state.weights[pivot]
  }

  /** Makes the swap that `find` has just found, and returns the new disc. */
  apply(): CoverSet {
    const { state } = this
    this.place()
    state.drop(state.sets[this.removed])
    const disc = state.add(this.pivot, this.builder.centre, this.members)
    state.heap.insert(disc.id, disc.loss)
    return disc
  }

  private consider(disc: number): void {
    if (this.scoredAt[disc] === this.moves) return
    this.scoredAt[disc] = this.moves
    this.scores[disc] = this.noise * this.random.fraction() - this.state.sets[disc].loss
    this.removable.push(disc)
  }
}
