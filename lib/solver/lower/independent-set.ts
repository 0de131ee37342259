/**
 * Finds many items that are pairwise further apart than a limit. If no set can hold two such items,
 * every cover needs one set for each, so their number is a lower bound.
 *
 * A greedy sweep along x gives a maximal independent set. A plateau search then swaps one item for
 * another at random, and adds every item that a swap leaves without a conflict.
 */

import { IndexSet, IntList } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import { TOLERANCE } from '../../geometry/space.js'
import type { Task } from '../../runtime/scheduler.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'

export class IndependentSet {
  size = 0
  readonly chosen: Uint8Array
  /**
   * For each item, how many chosen items are too near it, and the XOR of their numbers. With
   * exactly one conflict, the XOR is the number of the item that blocks it.
   */
  private readonly conflicts: Int32Array
  private readonly blocker: Int32Array
  /** The items with just one conflict, each of which could take its blocker's place. */
  private readonly swappable: IndexSet
  private readonly near = new IntList()
  private readonly freed = new IntList()
  private readonly random = new Random()
  private readonly limit: number

  constructor(
    private readonly index: NeighbourIndex,
    limit: number,
  ) {
    // Points count as adjacent up to 1 + TOLERANCE times the limit. The rest is for rounding.
    this.limit = limit * (1 + 1.25 * TOLERANCE)
    this.chosen = new Uint8Array(index.size)
    this.conflicts = new Int32Array(index.size)
    // An item that is no witness starts with so many conflicts that it is never free or swappable.
    for (let item = 0; item < index.size; item++) {
      if (index.slack[item] === Infinity) this.conflicts[item] = 3
    }
    this.blocker = new Int32Array(index.size)
    this.swappable = new IndexSet(index.size)
  }

  sweep(): Task<void> {
    return this.index.meter.forEach(this.index.size, this.visit.bind(this))
  }

  /**
   * Makes random swaps until it has done `work` steps or has `goal` items. The set never shrinks.
   */
  *improve(work: number, goal: number): Task<void> {
    const { index, swappable, random } = this
    const end = index.meter.steps + work
    while (index.meter.steps < end && this.size < goal && swappable.length > 0) {
      this.swapIn(swappable.values[random.below(swappable.length)])
      if (index.meter.shouldYield()) yield
    }
  }

  private visit(rank: number): void {
    this.addIfFree(this.index.sweep[rank])
  }

  private swapIn(item: number): void {
    const { conflicts, blocker, swappable, freed } = this
    const old = blocker[item]
    this.chosen[old] = 0
    this.size--
    this.index.near(old, this.limit, 1, freed)
    for (let k = 0; k < freed.length; k++) {
      const other = freed.values[k]
      if (other === old) continue
      blocker[other] ^= old
      if (--conflicts[other] === 1) swappable.add(other)
      else if (conflicts[other] === 0) swappable.delete(other)
    }
    this.addIfFree(item)
    for (let k = 0; k < freed.length; k++) this.addIfFree(freed.values[k])
  }

  private addIfFree(item: number): void {
    const { conflicts, blocker, swappable, near } = this
    if (conflicts[item] !== 0 || this.chosen[item]) return
    this.chosen[item] = 1
    this.size++
    this.index.near(item, this.limit, 1, near)
    for (let k = 0; k < near.length; k++) {
      const other = near.values[k]
      if (other === item) continue
      blocker[other] ^= item
      if (++conflicts[other] === 1) swappable.add(other)
      else if (conflicts[other] === 2) swappable.delete(other)
    }
    this.index.meter.steps += 16 + 4 * near.length
  }
}
