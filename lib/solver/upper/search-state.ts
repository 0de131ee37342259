/**
 * The state of the local search: the sets that it has chosen, the items that they leave uncovered,
 * and a log of changes with which it can return to its best cover.
 */

import { LossHeap } from './loss-heap.js'
import { IndexSet, type IntList } from '../../collections/lists.js'

/** A set of a cover. Its number is `id`, and it was grown from the item `anchor`. */
export class CoverSet {
  anchor = 0
  readonly centre = [NaN, NaN, NaN]
  /** Its items are the first `size` of these. */
  readonly members: number[] = []
  size = 0
  /**
   * The total weight of the items that no other set holds, which dropping this set would uncover.
   */
  loss = 0
  /** Whether it is among the chosen sets, and whether it belongs to the best cover. */
  present = false
  saved = false

  constructor(readonly id: number) {}
}

export class SearchState {
  /** How many sets are present. */
  size = 0
  /**
   * The weight of each item. It may change only while the item is uncovered, or losses go stale.
   */
  readonly weights: Float64Array
  /**
   * For each item, how many sets hold it, and the XOR of their numbers. If exactly one set holds
   * the item, the XOR is that set's number.
   */
  readonly coverCount: Int32Array
  readonly coveredBy: Int32Array
  readonly uncovered: IndexSet
  readonly sets: CoverSet[] = []
  /** The sets that may be dropped. */
  readonly heap = new LossHeap()
  /** Sets that are no longer in use. They are reused so that a move allocates nothing. */
  private readonly spare: CoverSet[] = []
  /** The sets that came or went since the best cover was saved. */
  private readonly changed = new Set<CoverSet>()

  constructor(items: number) {
    this.weights = new Float64Array(items).fill(1)
    this.coverCount = new Int32Array(items)
    this.coveredBy = new Int32Array(items)
    this.uncovered = new IndexSet(items)
    for (let item = 0; item < items; item++) this.uncovered.add(item)
  }

  add(anchor: number, centre: Float64Array, { values, length }: IntList): CoverSet {
    const set = this.spare.pop() ?? this.create()
    set.anchor = anchor
    for (let axis = 0; axis < 3; axis++) set.centre[axis] = centre[axis]
    for (let k = 0; k < length; k++) set.members[k] = values[k]
    set.size = length
    this.changed.add(set)
    this.apply(set)
    return set
  }

  drop(set: CoverSet): void {
    const { coverCount, coveredBy, weights } = this
    const { members, size } = set
    this.heap.delete(set.id)
    for (let k = 0; k < size; k++) {
      const item = members[k]
      coveredBy[item] ^= set.id
      if (--coverCount[item] === 0) this.uncovered.add(item)
      else if (coverCount[item] === 1) this.addLoss(coveredBy[item], weights[item])
    }
    set.present = false
    this.size--
    if (set.saved) this.changed.add(set)
    else if (this.changed.delete(set)) this.spare.push(set)
  }

  /** Makes the present sets the best cover. */
  save(): void {
    for (const set of this.changed) {
      set.saved = set.present
      if (!set.saved) this.spare.push(set)
    }
    this.changed.clear()
  }

  /** Goes back to the best cover, and keeps the weights. */
  revert(): void {
    for (const set of this.changed) {
      if (set.saved) this.apply(set)
      else this.drop(set)
    }
    this.changed.clear()
  }

  private create(): CoverSet {
    const set = new CoverSet(this.sets.length)
    this.sets.push(set)
    return set
  }

  private apply(set: CoverSet): void {
    const { coverCount, coveredBy, weights } = this
    const { members, size } = set
    set.loss = 0
    for (let k = 0; k < size; k++) {
      const item = members[k]
      if (coverCount[item] === 0) {
        set.loss += weights[item]
        this.uncovered.delete(item)
      } else if (coverCount[item] === 1) {
        this.addLoss(coveredBy[item], -weights[item])
      }
      coverCount[item]++
      coveredBy[item] ^= set.id
    }
    set.present = true
    this.size++
  }

  private addLoss(id: number, weight: number): void {
    const set = this.sets[id]
    set.loss += weight
    this.heap.update(id, set.loss)
  }
}
