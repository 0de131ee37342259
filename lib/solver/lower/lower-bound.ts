/**
 * The lower bound of a job. It is a packing: weights on the items such that no set holds more than 1
 * in total. Every cover then has at least as many sets as the weights add up to, by the weak duality
 * of linear programs. An independent set is a packing whose weights are 0 or 1.
 */

import type { Task } from '../../runtime/scheduler.js'
import { spanOf, type Job } from '../job.js'
import { diameter, selectWitnesses, type NeighbourIndex } from '../spatial/neighbour-index.js'
import { MAX_ITEMS_PER_LISTED_SET } from '../tuning.js'
import { IndependentSet } from './independent-set.js'
import { DiscFamily, NeighbourhoodFamily, type SetFamily } from './set-families.js'
import { SiteFamily } from './site-family.js'

/** It numbers the items as the job's index does. */
export class LowerBound {
  /** The best bound that has been proved. */
  value = 0
  /** The best packing. It adds up to `value`, unless rounding or an integer program proved more. */
  weights: ArrayLike<number>

  private constructor(
    private readonly job: Job,
    private readonly index: NeighbourIndex,
    /** The job's witnesses, which are the items themselves if it names none. */
    readonly witnesses: NeighbourIndex,
    /** No set holds two of these, so each needs its own. */
    readonly independentSet: IndependentSet,
  ) {
    this.value = independentSet.size
    this.weights = independentSet.chosen.slice()
  }

  /** Starts with the greedy independent set. */
  static *of(job: Job, index: NeighbourIndex): Task<LowerBound> {
    const { problem, shape } = job
    const witnesses = yield* selectWitnesses(job, index.source, index)
    const own = witnesses ? index.withItems(witnesses) : index
    const independentSet = new IndependentSet(own, (diameter(shape) * spanOf(problem)) / 2)
    yield* independentSet.sweep()
    return new LowerBound(job, index, own, independentSet)
  }

  *improveIndependentSet(steps: number, goal: number): Task<void> {
    const { independentSet } = this
    yield* independentSet.improve(steps, goal)
    if (independentSet.size > this.value)
      this.offer(independentSet.size, independentSet.chosen.slice())
  }

  /** Takes the bound of a feasible packing if it is better, and returns the sum of the weights. */
  offerPacking(weights: Float64Array): number {
    let sum = 0
    for (let item = 0; item < weights.length; item++) sum += weights[item]
    // The factor allows for rounding errors in this sum and in the load of each set.
    this.offer(Math.ceil(sum * (1 - 1e-11 - weights.length * 2 ** -52)), weights)
    return sum
  }

  offer(value: number, weights: ArrayLike<number> = this.weights): void {
    if (value <= this.value) return
    this.value = value
    this.weights = weights
  }

  /** The sets to pack against, given the size of a known cover. */
  family(coverSize: number): SetFamily {
    const { job, index, witnesses } = this
    const atSites = job.sites && new SiteFamily(witnesses, job.sites)
    // Dense sites are nearly anywhere, and discs that may be anywhere are quicker to list.
    if (atSites && (coverSize === Infinity || !atSites.isDense())) return atSites
    if (job.problem === 'cover') return new DiscFamily(witnesses)
    if (index.size <= MAX_ITEMS_PER_LISTED_SET * coverSize) return new NeighbourhoodFamily(index)
    // What a vertex dominates lies in a disc of twice the radius, and dense vertices are anywhere.
    return new DiscFamily(witnesses, diameter(index.shape))
  }
}
