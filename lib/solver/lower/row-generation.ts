/**
 * A fractional packing by row generation. The number of sets grows with the square of the density,
 * so a packing of all the witnesses is out of reach on dense input. But most of them get no weight
 * in the best packing anyway. So the linear program is solved on a small active set, in rounds:
 *
 * 1. Measure how much of the last round's fractional cover reaches each inactive witness. One that
 *    is covered less than once could raise the bound. Activate the worst in each cell of a grid.
 * 2. List the maximal sets of the active witnesses, and improve the packing from where it was.
 * 3. Deactivate the witnesses that have no weight and are covered more than once.
 *
 * An inactive witness has weight 0, so every round gives a valid bound for the whole problem.
 */

import { where } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import type { Task } from '../../runtime/scheduler.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { leastPerCell } from '../spatial/thinning.js'
import { PACKING } from '../tuning.js'
import { FractionalCover } from './fractional-cover.js'
import type { LowerBound } from './lower-bound.js'
import { Packing } from './packing.js'
import type { SetFamily } from './set-families.js'

export class RowGeneration {
  /** 1 for each active witness. */
  private readonly active: Uint8Array
  /** The weights that the last round ended with, before they were made feasible. */
  private readonly weights: Float64Array
  private cover: FractionalCover
  private readonly witnesses: NeighbourIndex
  private readonly random = new Random()
  /** The width of the grid that samples the inactive witnesses. It adapts from round to round. */
  private sampleWidth: number
  /** How many witnesses the last round had, and how many members its sets had in total. */
  private last: { witnesses: number; entries: number } | undefined = undefined

  private constructor(
    { witnesses, independentSet }: LowerBound,
    private readonly family: SetFamily,
    private readonly radius: number,
  ) {
    const { chosen } = independentSet
    this.witnesses = witnesses
    this.active = chosen.slice()
    this.weights = new Float64Array(chosen)
    this.cover = FractionalCover.ofSingletons(
      witnesses,
      where(chosen.length, (item) => chosen[item]),
    )
    this.sampleWidth = radius / 8
  }

  /**
   * Starts from the independent set, and the witness with the greatest `hardness` in each cell of a
   * grid. `radius` is about that of a set, and scales the grids.
   */
  static *of(
    lowerBound: LowerBound,
    family: SetFamily,
    radius: number,
    hardness: Float64Array,
  ): Task<RowGeneration> {
    const generation = new RowGeneration(lowerBound, family, radius)
    const items = generation.inactive()
    const keys = new Float32Array(items.length)
    for (let k = 0; k < items.length; k++)
      keys[k] = -hardness[items[k]] - generation.random.fraction()
    yield* generation.activate(items, keys, PACKING.firstCellWidth)
    return generation
  }

  /** Runs a round, and returns a weight for each witness such that no set holds more than 1. */
  *round(): Task<Float64Array> {
    const { witnesses, active, weights, last } = this
    const { sweeps, maxEntries, coverageMargin } = PACKING
    if (last && last.entries <= maxEntries) yield* this.activateLeastCovered(last.witnesses)
    const chosen = where(witnesses.size, (item) => active[item])
    yield
    const packing = yield* Packing.of(yield* this.family.list(chosen), chosen.length)
    for (let k = 0; k < chosen.length; k++) packing.weights[k] = weights[chosen[k]]
    yield* this.cover.carryOver(packing, chosen)
    yield* packing.ascend(sweeps)
    const feasible = yield* packing.feasible()
    yield
    this.cover = FractionalCover.of(witnesses, packing, chosen)
    yield

    const result = new Float64Array(witnesses.size)
    for (let k = 0; k < chosen.length; k++) {
      const item = chosen[k]
      result[item] = feasible[k]
      weights[item] = packing.weights[k]
      if (weights[item] === 0 && packing.coverage(k) > 1 + coverageMargin) active[item] = 0
    }
    const entries = packing.sets.members.length
    witnesses.meter.steps += 2000 + entries * (16 + sweeps) + 2 * sweeps * chosen.length
    this.last = { witnesses: chosen.length, entries }
    return result
  }

  private *activateLeastCovered(activeCount: number): Task<void> {
    const sample = yield* this.sample(this.inactive(), PACKING.samplePerActive * activeCount)
    yield
    const keys = yield* this.cover.coverageOf(sample, this.family)
    for (let k = 0; k < keys.length; k++) {
      // The random part only breaks ties.
      const wanted = keys[k] < 1 - PACKING.coverageMargin
      keys[k] = wanted ? keys[k] + this.random.fraction() / 1000 : Infinity
    }
    yield* this.activate(sample, keys, PACKING.cellWidth)
  }

  /**
   * Measuring the coverage of very many items would cost more than the rest of the round. So about
   * `wanted` are drawn, one from each cell of a fine grid, which keeps every isolated item.
   */
  private *sample(items: Int32Array, wanted: number): Task<Int32Array> {
    const { witnesses, random } = this
    if (items.length <= 1.5 * wanted) return items
    const keys = new Float32Array(items.length)
    for (let k = 0; k < keys.length; k++) keys[k] = random.fraction()
    yield
    const sample = yield* leastPerCell(witnesses, items, keys, this.sampleWidth, random)
    this.sampleWidth *= Math.sqrt(sample.length / wanted)
    return sample
  }

  private *activate(items: Int32Array, keys: Float32Array, width: number): Task<void> {
    yield
    const kept = yield* leastPerCell(this.witnesses, items, keys, width * this.radius, this.random)
    for (let k = 0; k < kept.length; k++) this.active[kept[k]] = 1
  }

  private inactive(): Int32Array {
    const { size, slack, meter } = this.witnesses
    meter.steps += 4 * size
    return where(size, (item) => !this.active[item] && slack[item] < Infinity)
  }
}
