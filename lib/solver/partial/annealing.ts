/**
 * Searches for a partial cover by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).
 *
 * A move draws an uncovered item and finds the best swap that covers it. A swap that loses weight is
 * made with a probability that falls with the loss and with time. The number of discs follows the
 * goal. A disc is dropped if it adds less than its price, or if enough is covered, so that the search
 * goes on with one fewer. Adding a disc needs no move of its own: the search puts in a disc that holds
 * nothing, and a swap then replaces that one.
 */

import { IntList } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Sites } from '../job.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { ALL_ACTIVE } from '../upper/active-set.js'
import type { CoverSet } from '../upper/cover-set.js'
import { Cover } from '../upper/cover.js'
import { discBuilder } from '../upper/disc-builders.js'
import { SearchState } from '../upper/search-state.js'
import { swapMoveFor } from '../upper/swaps/index.js'
import type { SwapMove } from '../upper/swaps/swap-move.js'
import { PivotSampler } from './pivots.js'
import { DISCOUNT, isBetter, type Goal, type Score } from './problem.js'
import { ANNEALING } from './tuning.js'

/** Some discs, and what they achieve. */
export interface Plan extends Score {
  cover: Cover
  /** The weight that only one disc covers, for a disc that is among the less useful. */
  typicalLoss: number
}

export class Annealing {
  private readonly state: SearchState
  private readonly swap: SwapMove
  private readonly pivots: PivotSampler
  private covered = 0
  /** The score of the discs that the state has saved. */
  private best: Score
  private readonly empty = { centre: new Float64Array(3), members: new IntList() }

  /** `weights` are numbered as the items of the index are. */
  constructor(
    private readonly index: NeighbourIndex,
    weights: Float64Array,
    private readonly goal: Goal,
    sites?: Sites,
    private readonly random = new Random(),
  ) {
    this.state = new SearchState(index, ALL_ACTIVE, 0)
    this.state.weights.set(weights)
    this.swap = swapMoveFor(index, this.state, this.random, sites)
    this.swap.noise = 0
    this.pivots = new PivotSampler(index, this.state, this.random)
    this.best = this.score()
  }

  /** Starts from some discs. It drops or adds discs until their number suits the goal. */
  *start({ anchors, centres }: Cover): Task<void> {
    const { state, index } = this
    const builder = discBuilder(index)
    const members = new IntList()
    for (let disc = 0; disc < anchors.length; disc++) {
      builder.listHeldAt(anchors[disc], centres.subarray(3 * disc, 3 * disc + 3), members)
      const { id, loss } = state.add(anchors[disc], builder.centre, members)
      state.heap.insert(id, loss)
      this.covered += loss
      if (index.meter.shouldYield()) yield
    }
    while (this.dropIfSurplus()) if (index.meter.shouldYield()) yield
    yield* this.finish()
  }

  /**
   * Cools once, from `heat` times the usual first temperature. It ends after so many steps or moves,
   * whichever comes first.
   */
  *run(steps: number, moves: number, heat: number): Task<void> {
    const { meter } = this.index
    const start = meter.steps
    const first = heat * ANNEALING.firstTemperature * this.typicalLoss()
    for (let move = 0, progress = 0; progress < 1; move++) {
      while (this.dropIfSurplus());
      if (this.state.uncovered.length === 0 || this.maxDiscs() === 0) break
      this.move(first * (1 - progress))
      progress = Math.max(move / moves, (meter.steps - start) / steps)
      if (meter.shouldYield()) yield
    }
    while (this.dropIfSurplus());
    yield* this.finish()
  }

  /** The best plan so far. */
  plan(): Plan {
    const cover = new Cover()
    for (const set of this.state.sets) if (set.present) cover.push(set.anchor, set.centre)
    return { ...this.best, cover, typicalLoss: this.typicalLoss() }
  }

  private move(temperature: number): void {
    const spare = this.state.size < this.maxDiscs() ? this.addSpare() : undefined
    const value = this.swap.find(this.pivots.draw())
    const accepted = value > temperature * Math.log(this.random.fraction())
    this.conclude(accepted, spare)
  }

  /** Adds discs for as long as the goal wants more, and then returns to the best plan. */
  private *finish(): Task<void> {
    const { state, goal } = this
    while (state.size < goal.maxDiscs && state.uncovered.length > 0 && !this.score().reached) {
      if (!(yield* this.addDisc())) break
    }
    while (this.dropIfSurplus());
    state.revert()
    state.heap.clear()
    for (const set of state.sets) if (set.present) state.heap.insert(set.id, set.loss)
    this.covered = this.best.covered
  }

  /**
   * Adds the best disc for one of a few uncovered items, as in the stochastic greedy algorithm of
   * Mirzasoleiman and others (2015). It returns whether more weight is now covered.
   */
  private *addDisc(): Task<boolean> {
    const { swap, state } = this
    const spare = this.addSpare()
    let [best, bestValue] = [-1, -Infinity]
    const draws = Math.min(ANNEALING.drawsPerDisc, 2 * state.uncovered.length)
    for (let draw = 0; draw < draws; draw++) {
      const pivot = this.pivots.draw()
      const value = swap.find(pivot)
      if (value > bestValue) [best, bestValue] = [pivot, value]
      if (this.index.meter.shouldYield()) yield
    }
    // A move draws its sites at random, so the second search may find another swap than the first.
    const before = this.covered
    this.conclude(bestValue >= 0 && swap.find(best) >= 0, spare)
    return this.covered > before
  }

  /** An empty disc whose loss is the price of a disc. A swap that removes it only adds a disc. */
  private addSpare(): CoverSet {
    const spare = this.state.add(0, this.empty.centre, this.empty.members)
    this.state.heap.insert(spare.id, (spare.loss = this.goal.minWeight * (1 - DISCOUNT)))
    return spare
  }

  /** Makes the swap that was found, if it was accepted, and takes the spare disc away again. */
  private conclude(accepted: boolean, spare?: CoverSet): void {
    const { state, swap } = this
    const usesSpare = accepted && swap.removed === spare?.id
    if (spare && !usesSpare) state.drop(spare)
    if (!accepted) return
    if (!usesSpare) this.covered -= state.sets[swap.removed].loss
    this.covered += swap.apply().loss
  }

  /**
   * Drops the cheapest disc if the goal calls for that, and returns whether it did. Before that, it
   * saves the discs if they are allowed and are the best so far.
   */
  private dropIfSurplus(): boolean {
    const { state, goal } = this
    const cheapest = state.size > 0 ? state.sets[state.heap.cheapest(-1)] : undefined
    const worthless = cheapest && (cheapest.loss <= 0 || cheapest.loss < goal.minWeight)
    if (!worthless && state.size <= goal.maxDiscs) {
      const score = this.score()
      if (isBetter(score, this.best, goal)) {
        this.best = score
        state.save()
      }
      if (!score.reached) return false
    }
    if (!cheapest) return false
    this.covered -= cheapest.loss
    state.drop(cheapest)
    return true
  }

  /** Once a plan covers enough, only a smaller one is of interest. */
  private maxDiscs(): number {
    return this.best.reached ? Math.max(0, this.best.discs - 1) : this.goal.maxDiscs
  }

  private score(): Score {
    const { covered, goal, state } = this
    // The running sum may have drifted by a rounding error when everything is covered.
    const reached =
      covered >= goal.enough || (state.uncovered.length === 0 && goal.enough < Infinity)
    return { discs: state.size, covered, reached }
  }

  /** The losses differ greatly between town and country. The cheap discs are the ones in play. */
  private typicalLoss(): number {
    const losses = Float64Array.from(
      this.state.sets.filter((set) => set.present),
      (set) => set.loss,
    )
    return losses.sort()[Math.floor(losses.length * ANNEALING.lossQuantile)] ?? 0
  }
}
