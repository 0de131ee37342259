/**
 * Narrows the bracket of one connected component. Local search shrinks the cover while an
 * independent set grows, in rounds of increasing length. If a gap remains, a fractional packing
 * raises the lower bound, and the search gets the rest of its budget.
 */

import { Cover } from './upper/cover.js'
import { sweepCover, type SetSink } from './upper/greedy.js'
import { completeCover, hexagonalCover } from './upper/hexagonal-cover.js'
import type { Effort, Job } from './job.js'
import { setBuilderFor } from './upper/choose-builder.js'
import type { SetBuilder } from './upper/set-builder.js'
import type { NeighbourIndex } from './spatial/neighbour-index.js'
import { CoverSearch } from './upper/local-search.js'
import type { Task } from '../runtime/scheduler.js'
import { LowerBound } from './lower/lower-bound.js'
import {
  BUDGETS,
  FULL_PACKING_ITEMS,
  MAX_BUDGETED_ITEMS_PER_SET,
  ROUND_SHARES,
  USUAL_GAP,
  type Budget,
} from './tuning.js'

export class Component {
  cover = new Cover()
  /**
   * The weight of each item in the best packing. They add up to `lower`, except where rounding up
   * or an integer program has proved more.
   */
  weights: ArrayLike<number>
  lower = 0
  /** An upper bound on the independent set that an integer program proved without a cover. */
  provedUpper = Infinity
  readonly builder: SetBuilder

  private constructor(
    readonly job: Job,
    readonly index: NeighbourIndex,
    readonly lowerBound: LowerBound,
  ) {
    this.builder = setBuilderFor(job.problem, index)
    this.weights = lowerBound.independentFlags()
    this.lower = lowerBound.independentSet.size
  }

  static *of(job: Job, index: NeighbourIndex): Task<Component> {
    return new Component(job, index, yield* LowerBound.of(job, index))
  }

  get upper(): number {
    return Math.min(this.cover.size, this.provedUpper)
  }

  get closed(): boolean {
    return this.lower >= this.upper
  }

  /** The cheap steps come first, since any of them may close the bracket. */
  *narrow(effort: Effort): Task<void> {
    const { job, index, lowerBound } = this
    const budget = BUDGETS[effort === 'best' ? 'best' : 'balanced']
    const search = yield* this.startSearch(budget)
    const { budgetScale = 1 } = job
    const work =
      budget.stepsPerItem *
      budgetScale *
      Math.min(index.size, MAX_BUDGETED_ITEMS_PER_SET * search.size)
    const independent = job.problem === 'independent-set'
    for (const share of ROUND_SHARES) {
      if (this.isWithinGap(search)) break
      yield* search.run(share * work, this.lower)
      // When a packing follows, it gains more than a longer search for an independent set would.
      if (share > 0.1 && !independent) continue
      yield* lowerBound.independentSet.improve(share * work * (independent ? 4 : 0.5), search.size)
      this.offerLower(lowerBound.independentSet.size, lowerBound.independentFlags())
    }
    if (!independent && !this.isWithinGap(search)) {
      const marks = lowerBound.independentFlags()
      // The cost of the packing grows with about the fourth power of the witnesses per set.
      const affordable =
        budget.witnessesPerSet * Math.min(1, budgetScale, FULL_PACKING_ITEMS / index.size) ** 0.2
      // Slack can force many sets where the optimum has one, and then each set needs fewer
      // witnesses.
      const perSet = Math.round(affordable * Math.min(1, (USUAL_GAP * this.lower) / search.size))
      yield* search.markHardest(perSet, lowerBound.items.slack, marks)
      const sweeps = budget.sweeps * Math.min(1, 0.5 + 2 * budgetScale)
      const weights = yield* lowerBound.pack(marks, search.size, sweeps)
      // The factor allows for rounding errors in the sum of each set's weights.
      this.offerLower(Math.ceil(weights.reduce((a, b) => a + b) * (1 - 1e-11)), weights)
    }
    if (!this.isWithinGap(search)) yield* search.run(0.5 * work, this.lower)
    this.offerCover(search.best())
  }

  /** A set that holds no witness can never count in `lower`, so it is left out of the gap. */
  private isWithinGap(search: CoverSearch): boolean {
    const { gap } = this.job
    if (gap === undefined) return search.size <= this.lower
    return search.size - search.countWithout(this.lowerBound.items.slack) <= this.lower * (1 + gap)
  }

  offerLower(lower: number, weights: ArrayLike<number> = this.weights): void {
    if (lower <= this.lower) return
    this.lower = lower
    this.weights = weights
  }

  offerCover(cover: Cover): void {
    if (this.cover.size === 0 || cover.size < this.cover.size) this.cover = cover
  }

  private *startSearch({ latticeTrials }: Budget): Task<CoverSearch> {
    const { job, index, builder } = this
    let search = new CoverSearch(index, builder)
    const insert: SetSink = (anchor, centre, members) => search.insert(anchor, centre, members)
    yield* sweepCover(index, builder, insert)
    const open = job.problem === 'cover' && search.size > 2 + this.lower
    const lattice = open && (yield* hexagonalCover(index, latticeTrials, search.size))
    if (lattice) {
      this.offerCover(search.best())
      search = new CoverSearch(index, builder)
      yield* completeCover(index, lattice, insert)
    }
    return search
  }
}
