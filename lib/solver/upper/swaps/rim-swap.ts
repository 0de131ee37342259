/**
 * The best swap where a centre may go anywhere. The new disc has the pivot on its rim. One walk along
 * that rim keeps the value of the swap for every disc that may be removed, and so finds the best
 * among infinitely many.
 */

import type { Random } from '../../../collections/random.js'
import type { NeighbourIndex } from '../../spatial/neighbour-index.js'
import { FULL_TURN, Rim } from '../../spatial/rim.js'
import { MAX_REFUSALS, SEARCH } from '../../tuning.js'
import { CandidateQueue } from '../candidate-queue.js'
import { fitRadius } from '../disc-builders.js'
import type { SearchState } from '../search-state.js'
import { SwapMove } from './swap-move.js'

/** The centre stays in this middle part of its arc, so that rounding loses no item at an end. */
const USABLE_ARC = 0.9

export class RimSwap extends SwapMove {
  private readonly rim: Rim
  private readonly queue: CandidateQueue
  /** The event of the walk after which the arc of the best swap lies. */
  private bestEvent = -1

  constructor(index: NeighbourIndex, state: SearchState, random: Random) {
    super(index, state, random)
    this.rim = new Rim(index)
    this.queue = new CandidateQueue(this.builder, random)
  }

  protected findBest(): number {
    const { index, rim, pivot, relevant } = this
    const radius = fitRadius(index, pivot)
    rim.start(pivot, radius - index.slack[pivot])
    rim.findArcs(relevant, radius, -1)
    index.meter.steps += 8 * rim.count
    return this.walk()
  }

  protected place(): void {
    const { rim, builder, pivot, candidates, members } = this
    rim.placeAt(this.chooseAngle(), builder.centre)
    // Far from the origin, rounding can put the pivot outside. A disc centred on it is then used.
    if (!builder.holds(pivot))
      builder.centre.set(this.index.coords.subarray(3 * pivot, 3 * pivot + 3))
    builder.listHeld(candidates, members)
    if (candidates.length <= SEARCH.maxItemsToRefit && members.length < candidates.length)
      this.refit(pivot)
  }

  private walk(): number {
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
    return best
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
