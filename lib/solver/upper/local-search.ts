/**
 * Shrinks a cover by row-weighting local search (Gao, Yao, Weise and Li, "An efficient local search
 * heuristic with row weighting for the unicost set covering problem", 2015).
 *
 * The search keeps one set fewer than the best cover has, so some items are uncovered. Every item
 * has a weight. Each move drops the set whose loss is least, builds a new set around a random
 * uncovered item, and raises the weight of every item that is still uncovered. When nothing is
 * uncovered, the search has a better cover, and drops another set.
 *
 * It differs from the paper in two ways:
 * - The sets are not listed beforehand, because their number grows with the square of the density.
 *   A SetBuilder makes each one when it is needed.
 * - An improvement is recorded only when every item is covered. That is rare on large instances, so
 *   the search works on one tile at a time and leaves the other sets in place.
 */

import { Cover } from './cover.js'
import { SearchState, type CoverSet } from './search-state.js'
import { IntList } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import { CandidateQueue } from './candidate-queue.js'
import type { SetBuilder } from './set-builder.js'
import { MAX_REFUSALS, TILE_SIDE } from '../tuning.js'
import { PAUSE_MASK } from '../work-meter.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import type { Task } from '../../runtime/scheduler.js'

export class CoverSearch {
  private readonly state: SearchState
  private readonly random = new Random()
  private readonly queue: CandidateQueue
  private readonly candidates = new IntList()
  private readonly placed = new IntList()
  private newest = -1

  /** Before it runs it must be given a cover, through `insert`. */
  constructor(
    private readonly index: NeighbourIndex,
    private readonly builder: SetBuilder,
  ) {
    this.state = new SearchState(index.size)
    this.queue = new CandidateQueue(builder, this.random)
  }

  /** The number of sets. Between runs, it is the size of the best cover. */
  get size(): number {
    return this.state.size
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

  /** Searches until it has done `work`, or has a cover of `goal` sets. */
  *run(work: number, goal: number): Task<void> {
    const { state, index, size } = this
    const { heap, uncovered } = state
    for (const tile of yield* this.tiles()) {
      const end = index.meter.steps + (work * tile.length) / size
      let best = state.size
      for (const { id, loss } of tile) heap.insert(id, loss)
      while (best > goal) {
        if (uncovered.length === 0) {
          state.save()
          best = state.size
          if (best <= goal || heap.size < 2) break
          this.drop(-1)
        } else if (index.meter.steps < end) {
          this.step()
        } else break
        if (index.meter.shouldYield()) yield
      }
      heap.clear()
      state.revert()
    }
  }

  /** Marks the items of each set that have been hardest to cover. They make the best witnesses. */
  *markHardest(perSet: number, eligible: Float64Array, marks: Uint8Array): Task<void> {
    const { queue, random, index } = this
    const { coverCount, weights, sets } = this.state
    for (const { members, size, present } of sets) {
      if (!present) continue
      for (let k = 0; k < size; k++) {
        const item = members[k]
        if (eligible[item] === Infinity) continue
        queue.push(item, -(weights[item] + random.fraction()) / coverCount[item])
      }
      for (const item of queue.take().subarray(0, perSet)) marks[item] = 1
      index.meter.steps += 32 + 16 * size
      if (index.meter.shouldYield()) yield
    }
  }

  /** Counts the sets that are not the only cover of any item whose `eligible` value is finite. */
  countWithout(eligible: Float64Array): number {
    const { coverCount, coveredBy, sets } = this.state
    const served = new Uint8Array(sets.length)
    for (let item = 0; item < coverCount.length; item++) {
      if (coverCount[item] === 1 && eligible[item] < Infinity) served[coveredBy[item]] = 1
    }
    return this.size - served.reduce((a, b) => a + b, 0)
  }

  /**
   * Groups the sets by tile. The tiles get a new random offset in every run, so their borders move.
   */
  private *tiles(): Task<CoverSet[][]> {
    const { coords } = this.index
    const shift = this.random.fraction()
    const tiles = new Map<number, CoverSet[]>()
    const whole = this.size < TILE_SIDE ** 2 / 4
    for (const set of this.state.sets) {
      if ((set.id & PAUSE_MASK) === PAUSE_MASK) yield
      if (!set.present) continue
      let key = 0
      for (let axis = 0; axis < 3 && !whole; axis++) {
        key =
          (Math.imul(key, 92821) + Math.floor(coords[3 * set.anchor + axis] / TILE_SIDE + shift)) |
          0
      }
      const tile = tiles.get(key)
      if (tile) tile.push(set)
      else tiles.set(key, [set])
    }
    return [...tiles.values()]
  }

  private drop(except: number): void {
    const { state } = this
    const set = state.sets[state.heap.cheapest(except)]
    state.drop(set)
    this.index.meter.steps += 64 + 8 * set.size
  }

  private step(): void {
    const { uncovered, weights } = this.state
    this.drop(this.newest)
    this.place(uncovered.values[this.random.below(uncovered.length)])
    for (let k = 0; k < uncovered.length; k++) weights[uncovered.values[k]]++
    this.index.meter.steps += uncovered.length
  }

  private place(item: number): void {
    const { candidates, queue, builder, state, random, index } = this
    const { coverCount, weights, coveredBy, sets } = state
    builder.candidates(item, candidates)
    builder.start(item, candidates)
    const { values, length } = candidates
    for (let k = 0; k < length; k++) {
      const other = values[k]
      if (coverCount[other] !== 0 || other === item) continue
      queue.push(other, -weights[other] * (2 + random.fraction()))
    }
    index.meter.steps += 4 * length + 12 * queue.items.length
    queue.addInOrder(MAX_REFUSALS.uncovered)
    // If the set can still move, it takes in the items that account for the largest share of
    // another set's loss. That makes the other set cheaper to drop.
    for (let k = 0; k < length; k++) {
      const other = values[k]
      if (coverCount[other] !== 1 || !builder.mayAdd(other)) continue
      queue.push(other, (-weights[other] / sets[coveredBy[other]].loss) * (1 + random.fraction()))
    }
    index.meter.steps += 12 * queue.items.length
    queue.addInOrder(MAX_REFUSALS.covered)
    builder.finish(candidates, this.placed)
    const { id, loss } = state.add(item, builder.centre, this.placed)
    state.heap.insert(id, loss)
    this.newest = id
  }
}
