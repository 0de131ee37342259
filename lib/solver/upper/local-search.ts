/**
 * Shrinks a cover by row-weighting local search (Gao, Yao, Weise and Li, "An efficient local search
 * heuristic with row weighting for the unicost set covering problem", 2015).
 *
 * The search keeps one set fewer than the best cover has, so some items are uncovered. Every item
 * has a weight. Each move replaces one set so as to cover an uncovered item, and then the weight of
 * every item that is still uncovered rises. When nothing is uncovered, the search has a better
 * cover, and drops the set whose loss is least.
 *
 * It differs from the paper in three ways:
 * - The sets are not listed beforehand, because their number grows with the square of the density.
 *   A move makes each one when it is needed.
 * - With discs it works on an active set of the items. The others are checked from time to time, and
 *   always before a cover is accepted, and the worst of those that are missed become active.
 * - An improvement is recorded only when every item is covered. That is rare on large instances, so
 *   the search works on one tile at a time and leaves the other sets in place.
 */

import type { IntList } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Job } from '../job.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { SEARCH } from '../tuning.js'
import { PAUSE_MASK } from '../work-meter.js'
import { ALL_ACTIVE } from './active-set.js'
import { setBuilderFor } from './choose-builder.js'
import type { CoverSet } from './cover-set.js'
import { Cover } from './cover.js'
import { RebuildMove } from './rebuild-move.js'
import { SearchState } from './search-state.js'
import { swapMoveFor } from './swaps/index.js'

export class CoverSearch {
  private readonly state: SearchState
  private readonly move: { make(): void }
  private readonly random = new Random()
  /** The reading of the work meter at which the inactive items are next checked. */
  private nextCheck = -Infinity

  /** Before it runs it must be given a cover, through `insert`. */
  constructor(
    job: Pick<Job, 'problem' | 'sites'>,
    private readonly index: NeighbourIndex,
  ) {
    const { activePerGroup, initialWeight } = SEARCH
    const discs = job.problem === 'cover'
    this.state = discs
      ? new SearchState(index, activePerGroup, initialWeight.discs)
      : new SearchState(index, ALL_ACTIVE, initialWeight.graphs)
    this.move = discs
      ? swapMoveFor(index, this.state, this.random, job.sites)
      : new RebuildMove(index, this.state, this.random, setBuilderFor(job, index))
  }

  /** The number of sets. Between runs, it is the size of the best cover. */
  get size(): number {
    return this.state.size
  }

  /** The weight of each item, which is larger the longer the item has been uncovered. */
  get weights(): Float64Array {
    return this.state.weights
  }

  insert(anchor: number, centre: Float64Array, members: IntList): void {
    this.state.add(anchor, centre, members)
    this.state.save()
  }

  best(): Cover {
    const cover = new Cover()
    for (const set of this.state.sets) if (set.present) cover.push(set.anchor, set.centre)
    return cover
  }

  /** Searches until it has done `steps` of work, or has a cover of `goal` sets. */
  *run(steps: number, goal: number): Task<void> {
    const { state, size } = this
    const { heap, uncovered } = state
    const { meter } = this.index
    for (const tile of yield* this.tiles()) {
      const end = meter.steps + (steps * tile.length) / size
      let best = state.size
      for (const { id, loss } of tile) heap.insert(id, loss)
      while (best > goal) {
        if (uncovered.length === 0 || meter.steps > this.nextCheck) {
          const start = meter.steps
          while (!state.activateMissed()) yield
          this.putOffCheck(meter.steps - start)
        }
        if (uncovered.length === 0) {
          state.save()
          best = state.size
          if (best <= goal || heap.size < 2) break
          state.drop(state.sets[heap.cheapest(-1)])
        } else if (meter.steps < end && heap.size > 0) {
          this.move.make()
          state.raiseWeights()
        } else break
        if (meter.shouldYield()) yield
      }
      heap.clear()
      state.revert()
    }
  }

  /** Counts the sets that are not the only cover of any active item whose `slack` is finite. */
  countWithoutWitness(slack: Float64Array): number {
    const { coverCount, coveredBy, sets } = this.state
    const served = new Uint8Array(sets.length)
    for (let item = 0; item < coverCount.length; item++) {
      if (coverCount[item] === 1 && slack[item] < Infinity) served[coveredBy[item]] = 1
    }
    return this.size - served.reduce((a, b) => a + b, 0)
  }

  /** Puts off the next check of the inactive items, in proportion to the cost of the last one. */
  private putOffCheck(cost: number): void {
    const { steps } = this.index.meter
    this.nextCheck = this.state.active.partial ? steps + SEARCH.workPerCheck * cost : Infinity
  }

  /** Groups the sets by tile. The tiles get a new random offset in every run, so their borders move. */
  private *tiles(): Task<CoverSet[][]> {
    const { coords } = this.index
    const shift = this.random.fraction()
    const tiles = new Map<number, CoverSet[]>()
    const whole = this.size < SEARCH.tileSide ** 2 / 4
    for (const set of this.state.sets) {
      if ((set.id & PAUSE_MASK) === PAUSE_MASK) yield
      if (!set.present) continue
      let key = 0
      for (let axis = 0; axis < 3 && !whole; axis++) {
        key =
          (Math.imul(key, 92821) +
            Math.floor(coords[3 * set.anchor + axis] / SEARCH.tileSide + shift)) |
          0
      }
      const tile = tiles.get(key)
      if (tile) tile.push(set)
      else tiles.set(key, [set])
    }
    return [...tiles.values()]
  }
}
