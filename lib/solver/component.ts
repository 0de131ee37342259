/**
 * Narrows the bracket of one connected component, cheapest steps first:
 *
 * 1. Local search shrinks the cover while an independent set grows, in short rounds. That closes most
 *    components.
 * 2. A fractional packing raises the lower bound, round by round.
 * 3. The search goes on, in runs that double in length.
 *
 * Every step ends once the bracket is closed. The last two also end when they stall or have spent
 * their share of the budget.
 */

import type { Task } from '../runtime/scheduler.js'
import { placesFreely, spanOf, type Effort, type Job } from './job.js'
import { LowerBound } from './lower/lower-bound.js'
import { RowGeneration } from './lower/row-generation.js'
import type { NeighbourIndex } from './spatial/neighbour-index.js'
import { BUDGETS, MAX_BUDGETED_ITEMS_PER_SET, SHARES, type Budget } from './tuning.js'
import { setBuilderFor } from './upper/choose-builder.js'
import type { Cover } from './upper/cover.js'
import { sweepCover, type SetSink } from './upper/greedy.js'
import { completeCover, hexagonalCover } from './upper/hexagonal-cover.js'
import { CoverSearch } from './upper/local-search.js'

export class Component {
  /** The best cover so far. */
  cover: Cover
  /** An upper bound on the independent set that an integer program proved without a cover. */
  provedUpper = Infinity
  private packing: RowGeneration | undefined = undefined

  private constructor(
    readonly job: Job,
    readonly index: NeighbourIndex,
    readonly lowerBound: LowerBound,
    readonly search: CoverSearch,
  ) {
    this.cover = search.best()
  }

  /** Starts with the greedy bounds. */
  static *of(job: Job, index: NeighbourIndex): Task<Component> {
    const lowerBound = yield* LowerBound.of(job, index)
    return new Component(job, index, lowerBound, yield* startSearch(job, index, lowerBound.value))
  }

  get lower(): number {
    return this.lowerBound.value
  }

  get upper(): number {
    return Math.min(this.cover.size, this.provedUpper)
  }

  get closed(): boolean {
    return this.lower >= this.upper
  }

  /** The size of a cover that would end the search. */
  private get goal(): number {
    return Math.max(this.lower, this.job.target ?? 0)
  }

  /** A second call goes on from where the first one stopped. */
  *narrow(effort: Effort): Task<void> {
    const { job, index, lowerBound, search } = this
    const { stepsPerItem, floor, maxStepsPerItem, patience } = budgetOf(effort)
    const {
      budgetScale = 1,
      floorShare = 0,
      budgetedItemsPerSet = MAX_BUDGETED_ITEMS_PER_SET,
    } = job
    const items = Math.min(index.size, budgetedItemsPerSet * search.size)
    const base = stepsPerItem * budgetScale * items
    const total = Math.max(base, Math.min(floorShare * floor, maxStepsPerItem * index.size))
    const shares = SHARES[job.problem]
    for (const share of shares.opening) {
      if (this.isWithinGap()) break
      yield* search.run(share * base, this.goal)
      yield* lowerBound.improveIndependentSet(share * base * shares.independentSet, search.size)
    }
    const searched = shares.beforePacking * base
    if (!this.isWithinGap()) yield* search.run(searched, this.goal)
    if (job.problem !== 'independent-set') yield* this.pack(shares.packing * total, patience)
    const most = shares.search * total
    yield* this.searchOn(searched, Math.max(shares.search * base, most / patience), most, patience)
    this.offerCover(search.best())
  }

  offerCover(cover: Cover): void {
    if (cover.size < this.cover.size) this.cover = cover
  }

  /**
   * Runs rounds of the packing while another one fits in `steps`. It has stalled if `patience` times
   * the gain of the later half of the rounds would not reach the next integer.
   */
  private *pack(steps: number, patience: number): Task<void> {
    const { job, lowerBound, search } = this
    const { meter } = this.index
    const end = meter.steps + steps
    const sums: number[] = []
    while (!this.isWithinGap()) {
      const start = meter.steps
      const family = lowerBound.family(search.size)
      this.packing ??= yield* RowGeneration.of(
        lowerBound,
        family,
        spanOf(job.problem) / 2,
        search.weights,
      )
      const sum = Math.max(lowerBound.offerPacking(yield* this.packing.round()), sums.at(-1) ?? 0)
      const rounds = sums.push(sum)
      const gain = rounds < 3 ? Infinity : sum - sums[(rounds >> 1) - 1]
      if (sum + patience * gain <= this.lower || meter.steps + (meter.steps - start) > end) return
    }
  }

  /**
   * Searches until the steps spent reach `least`. It goes on up to `most` for as long as they are
   * fewer than `patience` times the steps that the last gain needed.
   */
  private *searchOn(spent: number, least: number, most: number, patience: number): Task<void> {
    const { search } = this
    for (let limit = least; spent < limit && !this.isWithinGap();) {
      const { size } = search
      const until = spent > 0 && 3 * spent < limit ? 2 * spent : limit
      yield* search.run(until - spent, this.goal)
      spent = until
      if (search.size < size) limit = Math.min(most, Math.max(limit, patience * spent))
    }
  }

  /** A set that holds no witness can never count in `lower`, so it is left out of the gap. */
  private isWithinGap(): boolean {
    const { search, lower } = this
    const { gap, target = Infinity } = this.job
    if (Math.min(search.size, this.upper) <= this.goal || lower > target) return true
    if (gap === undefined) return false
    const { slack } = this.lowerBound.witnesses
    return search.size - search.countWithoutWitness(slack) <= lower * (1 + gap)
  }
}

function budgetOf(effort: Effort): Budget {
  return BUDGETS[effort === 'best' ? 'best' : 'balanced']
}

/** A search that starts from the greedy cover, or from a hexagonal one if that is smaller. */
function* startSearch(job: Job, index: NeighbourIndex, lower: number): Task<CoverSearch> {
  const greedy = new CoverSearch(job, index)
  const into = (search: CoverSearch): SetSink => search.insert.bind(search)
  yield* sweepCover(index, setBuilderFor(job, index), into(greedy))
  if (!placesFreely(job) || greedy.size <= lower + 2) return greedy
  const lattice = yield* hexagonalCover(index, budgetOf(job.effort).latticeTrials, greedy.size)
  if (!lattice) return greedy
  const hexagonal = new CoverSearch(job, index)
  yield* completeCover(index, lattice, into(hexagonal))
  return hexagonal.size < greedy.size ? hexagonal : greedy
}
