/**
 * The lower bounds of a job. Each is a packing: weights on the items such that no set holds more
 * than 1 in total. Every cover then has at least as many sets as the weights add up to, by the weak
 * duality of linear programs. An independent set is a packing whose weights are 0 or 1.
 */

import { discSets, neighbourSets } from './arrangement.js'
import { IndependentSet } from './independent-set.js'
import { spanOf, type Job } from '../job.js'
import type { Csr } from '../../collections/csr.js'
import { Packing } from './packing.js'
import { diameter, selectItems, NeighbourIndex } from '../spatial/neighbour-index.js'
import type { Task } from '../../runtime/scheduler.js'
import { MAX_ITEMS_PER_LISTED_SET } from '../tuning.js'
import { WorkMeter } from '../work-meter.js'

/** The indices at which `keep` holds. */
export function where(length: number, keep: (index: number) => unknown): Int32Array {
  const indices = new Int32Array(length)
  let count = 0
  for (let i = 0; i < length; i++) if (keep(i)) indices[count++] = i
  return indices.subarray(0, count)
}

/** Its methods number the items as the job's index does. */
export class LowerBound {
  private constructor(
    private readonly problem: Job['problem'],
    private readonly index: NeighbourIndex,
    /** The job's witnesses, which are the items themselves if it names none. */
    readonly items: NeighbourIndex,
    /** No set holds two of these, so each needs its own. */
    readonly independentSet: IndependentSet,
  ) {}

  static *of({ problem, shape, witnesses }: Job, index: NeighbourIndex): Task<LowerBound> {
    const own = witnesses
      ? index.withItems(yield* selectItems(witnesses, index.source), new WorkMeter())
      : index
    const independentSet = new IndependentSet(own, (diameter(shape) * spanOf(problem)) / 2)
    yield* independentSet.sweep()
    return new LowerBound(problem, index, own, independentSet)
  }

  /** Returns 1 for each item of the independent set, and 0 for the others. */
  independentFlags(): Uint8Array {
    return this.independentSet.chosen.slice()
  }

  /** Returns the weights of a fractional packing in which only the marked items have weight. */
  *pack(marks: Uint8Array, coverSize: number, sweeps: number): Task<Float64Array> {
    const { index, items } = this
    const chosen = where(index.size, (item) => marks[item] && items.slack[item] < Infinity)
    const { sets, numbers } = yield* this.setsOn(
      chosen,
      index.size > MAX_ITEMS_PER_LISTED_SET * coverSize,
    )
    const packing = yield* Packing.of(sets, numbers.length)
    yield* packing.ascend(sweeps)
    index.meter.steps += sets.members.length * (40 + sweeps)
    const weights = new Float64Array(index.size)
    const feasible = yield* packing.feasible()
    feasible.forEach((weight, k) => (weights[numbers[k]] = weight))
    return weights
  }

  /**
   * Lists the maximal sets among the chosen items. A member k of a set is the item `numbers[k]`.
   * For a dominating set on `dense` input it lists discs instead, which gives a weaker bound.
   */
  *setsOn(chosen: Int32Array, dense = false): Task<{ sets: Csr; numbers: Int32Array }> {
    let { shape } = this.index
    const items = yield* selectItems(this.items, chosen)
    if (this.problem === 'dominating-set') {
      if (!dense) return { sets: yield* neighbourSets(this.index, chosen), numbers: chosen }
      // What a vertex dominates lies in a disc of twice the radius.
      const edge = diameter(shape)
      shape = { kind: shape.kind, curvature: shape.curvature * edge }
      items.coords.forEach((value, k) => (items.coords[k] = value / edge))
    }
    const index = yield* NeighbourIndex.of(shape, items)
    return { sets: yield* discSets(index), numbers: index.source.map((k) => chosen[k]) }
  }
}
