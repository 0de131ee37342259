import { Cover } from './upper/cover.js'
import { sweepCover, type SetSink } from './upper/greedy.js'
import { completeCover, hexagonalCover } from './upper/hexagonal-cover.js'
import type { Effort, Job } from './job.js'
import { setBuilderFor, type SetBuilder } from './upper/set-builder.js'
import type { NeighbourIndex } from './spatial/neighbour-index.js'
import { CoverSearch } from './upper/local-search.js'
import type { Task } from '../runtime/scheduler.js'
import { LowerBound } from './lower/lower-bound.js'

interface Budget {
  /** Work for the search of a cover, for each item. */
  work: number
  /** How many items of each set the packing weighs, and in how many sweeps. */
  witnesses: number
  sweeps: number
  lattices: number
}

const BALANCED: Budget = { work: 4000, witnesses: 12, sweeps: 40, lattices: 16 }
const BEST: Budget = { work: 60_000, witnesses: 24, sweeps: 250, lattices: 64 }

/** Items beyond this many a set add to the cost of a step, but not to the number of steps needed. */
const ITEMS_A_SET = 16

/** The bracket of one connected component, which each step narrows. */
export class Component {
  cover = new Cover()
  /** Proves `lower`, with an integer program's help if their sum falls short of it. */
  weights: ArrayLike<number>
  lower = 0
  /** A bound on the independent set that an integer program proved. */
  provedUpper = Infinity
  readonly placer: SetBuilder

  private constructor(
    readonly job: Job,
    readonly scene: NeighbourIndex,
    readonly witnesses: LowerBound,
  ) {
    this.placer = setBuilderFor(job.problem, scene)
    this.weights = witnesses.marks()
    this.lower = witnesses.apart.size
  }

  static *of(job: Job, scene: NeighbourIndex): Task<Component> {
    return new Component(job, scene, yield* LowerBound.of(job, scene))
  }

  get upper(): number {
    return Math.min(this.cover.size, this.provedUpper)
  }

  get closed(): boolean {
    return this.lower >= this.upper
  }

  /** The cheap steps come first, since any of them may close the bracket. */
  *narrow(effort: Effort): Task<void> {
    const { job, scene, witnesses } = this
    const budget = effort === 'best' ? BEST : BALANCED
    const search = yield* this.startSearch(budget)
    const { budgetScale: pace = 1 } = job
    const work = budget.work * pace * Math.min(scene.size, ITEMS_A_SET * search.size)
    const independent = job.problem === 'independent-set'
    for (const part of [0.01, 0.02, 0.05, 0.12, 0.3]) {
      if (this.nearEnough(search)) break
      yield* search.run(part * work, this.lower)
      // Where a packing follows, it gains more than a longer walk would.
      if (part > 0.1 && !independent) continue
      yield* witnesses.apart.improve(part * work * (independent ? 4 : 0.5), search.size)
      this.offerLower(witnesses.apart.size, witnesses.marks())
    }
    if (!independent && !this.nearEnough(search)) {
      const marks = witnesses.marks()
      // The packing's cost grows with about the fourth power of this.
      const affordable = budget.witnesses * Math.min(1, pace, 30_000 / scene.size) ** 0.2
      // A cover that slack has swollen has many sets where the optimum has one.
      const perSet = Math.round(affordable * Math.min(1, (1.6 * this.lower) / search.size))
      yield* search.markHardest(perSet, witnesses.items.slack, marks)
      const sweeps = budget.sweeps * Math.min(1, 0.5 + 2 * pace)
      const weights = yield* witnesses.pack(marks, search.size, sweeps)
      // The margin is for the rounding in each set's load.
      this.offerLower(Math.ceil(weights.reduce((a, b) => a + b) * (1 - 1e-11)), weights)
    }
    if (!this.nearEnough(search)) yield* search.run(0.5 * work, this.lower)
    this.offerCover(search.best())
  }

  /** Sets with no witness can never count in `lower`, so they are no part of the gap. */
  private nearEnough(search: CoverSearch): boolean {
    const { gap } = this.job
    if (gap === undefined) return search.size <= this.lower
    return search.size - search.countWithout(this.witnesses.items.slack) <= this.lower * (1 + gap)
  }

  offerLower(lower: number, weights: ArrayLike<number> = this.weights): void {
    if (lower <= this.lower) return
    this.lower = lower
    this.weights = weights
  }

  offerCover(cover: Cover): void {
    if (this.cover.size === 0 || cover.size < this.cover.size) this.cover = cover
  }

  private *startSearch({ lattices }: Budget): Task<CoverSearch> {
    const { job, scene, placer } = this
    let search = new CoverSearch(scene, placer)
    const insert: SetSink = (anchor, centre, members) => search.insert(anchor, centre, members)
    yield* sweepCover(scene, placer, insert)
    const open = job.problem === 'cover' && search.size > 2 + this.lower
    const lattice = open && (yield* hexagonalCover(scene, lattices, search.size))
    if (lattice) {
      this.offerCover(search.best())
      search = new CoverSearch(scene, placer)
      yield* completeCover(scene, lattice, insert)
    }
    return search
  }
}
