/**
 * The move of the local search for discs: the best swap that covers an uncovered item, the pivot.
 *
 * A swap removes one disc and adds one with the pivot on its rim. If the removed disc was nearby,
 * that amounts to shifting it, and if it was far away, to relocating it. The value of a swap is
 *
 *     the weight of the uncovered items in the new disc
 *     + the weight of the items in the new disc that only the removed disc held
 *     − the loss of the removed disc
 *
 * One walk along the pivot's rim keeps that value for every nearby disc, and for the cheapest disc
 * of all, and so finds the best swap among infinitely many. It is made even if its value is
 * negative, because the rising weights lead the search out of a local optimum.
 */

import { withCapacity } from '../../collections/growable.js'
import { IntList } from '../../collections/lists.js'
import type { Random } from '../../collections/random.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { FULL_TURN, Rim } from '../spatial/rim.js'
import { MAX_REFUSALS, SEARCH } from '../tuning.js'
import { CandidateQueue } from './candidate-queue.js'
import { COVER_RADIUS, discBuilder, fitRadius, type DiscBuilder } from './disc-builders.js'
import type { SearchState } from './search-state.js'

/** The centre stays in this middle part of its arc, so that rounding loses no item at an end. */
const USABLE_ARC = 0.9

export class SwapMove {
  private readonly rim: Rim
  private readonly builder: DiscBuilder
  private readonly queue: CandidateQueue
  /** The active items that could share a disc with the pivot, and those that the new disc holds. */
  private readonly candidates = new IntList()
  private readonly members = new IntList()
  /** The discs that this move may remove. */
  private readonly removable = new IntList()
  /** By disc number: the last two terms of the swap's value, and the move that they belong to. */
  private scores = new Float64Array(0)
  private scoredAt = new Float64Array(0)
  private moves = 0
  /** The discs that may not be removed: the newest, and at random also the one before it. */
  private newest = -1
  private older = -1
  /** The best swap: the disc to remove, and the event of the walk after which its arc lies. */
  private removed = -1
  private bestEvent = -1

  constructor(
    private readonly index: NeighbourIndex,
    private readonly state: SearchState,
    private readonly random: Random,
  ) {
    this.rim = new Rim(index)
    this.builder = discBuilder(index)
    this.queue = new CandidateQueue(this.builder, random)
  }

  make(): void {
    const { state, rim, builder, candidates, members } = this
    const pivot = state.drawUncovered(this.random)
    this.moves++
    this.prepareWalk(pivot)
    this.findBestSwap()
    rim.placeAt(this.chooseAngle(), builder.centre)
    // Far from the origin, rounding can put the pivot outside. A disc centred on it is then used.
    if (!builder.holds(pivot))
      builder.centre.set(this.index.coords.subarray(3 * pivot, 3 * pivot + 3))
    builder.listHeld(candidates, members)
    if (candidates.length <= SEARCH.maxItemsToRefit && members.length < candidates.length)
      this.refit(pivot)
    state.drop(state.sets[this.removed])
    const { id, loss } = state.add(pivot, builder.centre, members)
    state.heap.insert(id, loss)
    this.older = this.random.fraction() < 0.5 ? this.newest : -1
    this.newest = id
    this.index.meter.steps += 140 + 4 * candidates.length + 8 * rim.count
  }

  /** Gives the rim the items that affect the value of some swap, and lists the removable discs. */
  private prepareWalk(pivot: number): void {
    const { index, rim, candidates } = this
    const { active, coverCount, coveredBy, heap, sets } = this.state
    this.scores = withCapacity(this.scores, sets.length)
    this.scoredAt = withCapacity(this.scoredAt, sets.length)
    this.removable.length = 0
    active.near(pivot, 2 * COVER_RADIUS, candidates)
    const radius = fitRadius(index, pivot)
    rim.start(pivot, radius - index.slack[pivot], candidates.length)
    for (let k = 0; k < candidates.length; k++) {
      const item = candidates.values[k]
      if (coverCount[item] > 1 || item === pivot) continue
      if (coverCount[item] === 1) {
        const disc = coveredBy[item]
        if (disc === this.newest || disc === this.older || !heap.has(disc)) continue
        this.consider(disc)
      }
      rim.add(item, radius - index.slack[item])
    }
    this.consider(heap.cheapest(this.newest))
    rim.sort()
  }

  private consider(disc: number): void {
    if (this.scoredAt[disc] === this.moves) return
    this.scoredAt[disc] = this.moves
    // Weights are integers, so a random fraction only breaks ties.
    this.scores[disc] = this.random.fraction() - this.state.sets[disc].loss
    this.removable.push(disc)
  }

  private findBestSwap(): void {
    const { scores } = this
    const { coverCount, coveredBy, weights } = this.state
    const { events, count, heldAtStart } = this.rim
    const { values: discs, length: discCount } = this.removable
    let gain = 0
    for (let k = 0; k < heldAtStart.length; k++) {
      const item = heldAtStart.values[k]
      if (coverCount[item] === 0) gain += weights[item]
      else scores[coveredBy[item]] += weights[item]
    }
    // A value can rise only where an item comes in. Event −1 stands for the start of the walk.
    let best = -Infinity
    for (let at = -1; at < count; at++) {
      const item = at < 0 ? 0 : events[at]
      if (item < 0) {
        if (coverCount[~item] === 0) gain -= weights[~item]
        else scores[coveredBy[~item]] -= weights[~item]
      } else if (at < 0 || coverCount[item] === 0) {
        if (at >= 0) gain += weights[item]
        for (let k = 0; k < discCount; k++) {
          if (gain + scores[discs[k]] <= best) continue
          best = gain + scores[discs[k]]
          this.removed = discs[k]
          this.bestEvent = at
        }
      } else {
        scores[coveredBy[item]] += weights[item]
        if (gain + scores[coveredBy[item]] <= best) continue
        best = gain + scores[coveredBy[item]]
        this.removed = coveredBy[item]
        this.bestEvent = at
      }
    }
  }

  /**
   * The best swap has the same value along a whole arc. This picks the place on that arc nearest to
   * the removed disc, which uncovers the fewest inactive items.
   */
  private chooseAngle(): number {
    const { angles, count } = this.rim
    const target = this.rim.angleTowards(this.state.sets[this.removed].centre)
    let before = this.bestEvent
    while (before >= -count && !this.changesValue((before + count) % count)) before--
    if (before < -count) return target
    let after = this.bestEvent + 1
    while (!this.changesValue(after % count)) after++
    const from = before < 0 ? angles[before + count] - FULL_TURN : angles[before]
    const to = after >= count ? angles[after - count] + FULL_TURN : angles[after]
    const middle = (from + to) / 2
    const offset = target - middle - FULL_TURN * Math.round((target - middle) / FULL_TURN)
    const room = (USABLE_ARC * (to - from)) / 2
    return (middle + Math.min(Math.max(offset, -room), room) + FULL_TURN) % FULL_TURN
  }

  /** Whether an event of the walk changes the value of removing the chosen disc. */
  private changesValue(at: number): boolean {
    const event = this.rim.events[at]
    return this.dependsOnNewDisc(event < 0 ? ~event : event)
  }

  private dependsOnNewDisc(item: number): boolean {
    const { coverCount, coveredBy } = this.state
    return coverCount[item] === 0 || (coverCount[item] === 1 && coveredBy[item] === this.removed)
  }

  /**
   * Among sparse items the new disc can move far without losing one that depends on it. It uses that
   * freedom to take in the items that account for the largest share of another disc's loss.
   */
  private refit(pivot: number): void {
    const { builder, queue, candidates, members } = this
    const { coverCount, coveredBy, weights, sets } = this.state
    builder.start(pivot)
    for (let k = 0; k < members.length; k++) {
      if (this.dependsOnNewDisc(members.values[k])) builder.add(members.values[k])
    }
    for (let k = 0; k < candidates.length; k++) {
      const item = candidates.values[k]
      if (coverCount[item] !== 1 || coveredBy[item] === this.removed) continue
      queue.push(item, (-weights[item] / sets[coveredBy[item]].loss) * (1 + this.random.fraction()))
    }
    this.index.meter.steps += 12 * queue.items.length
    queue.addInOrder(MAX_REFUSALS.covered)
    builder.finish(candidates, members)
  }
}
