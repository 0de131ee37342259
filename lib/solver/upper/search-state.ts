import { LossHeap } from './loss-heap.js'
import { IndexSet, type IntList } from '../../collections/lists.js'

/** A set of a cover. Its number is `id`, and it was grown from the item `anchor`. */
export class CoverSet {
  anchor = 0
  readonly centre = [NaN, NaN, NaN]
  /** Its items are the first `size` of these. */
  readonly members: number[] = []
  size = 0
  /** The weight of the items that no other set holds. */
  loss = 0
  /** Whether it is among the present sets, and among those of the best cover. */
  present = false
  saved = false

  constructor(readonly id: number) {}
}

/** The sets that a search holds, what they leave uncovered, and the way back to its best cover. */
export class SearchState {
  /** How many sets are present. */
  size = 0
  /** A weight may change only while its item is uncovered. */
  readonly weights: Float64Array
  /** How many sets hold each item, and the XOR of their numbers: its one set, if it has one. */
  readonly depth: Int32Array
  readonly holder: Int32Array
  readonly uncovered: IndexSet
  readonly sets: CoverSet[] = []
  /** The sets that may be dropped. */
  readonly heap = new LossHeap()
  private readonly spare: CoverSet[] = []
  /** The sets that came or went since the best cover was saved. */
  private readonly changed = new Set<CoverSet>()

  constructor(items: number) {
    this.weights = new Float64Array(items).fill(1)
    this.depth = new Int32Array(items)
    this.holder = new Int32Array(items)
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
    this.enter(set)
    return set
  }

  drop(set: CoverSet): void {
    const { depth, holder, weights } = this
    const { members, size } = set
    this.heap.delete(set.id)
    for (let k = 0; k < size; k++) {
      const item = members[k]
      holder[item] ^= set.id
      if (--depth[item] === 0) this.uncovered.add(item)
      else if (depth[item] === 1) this.charge(holder[item], weights[item])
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
      if (set.saved) this.enter(set)
      else this.drop(set)
    }
    this.changed.clear()
  }

  private create(): CoverSet {
    const set = new CoverSet(this.sets.length)
    this.sets.push(set)
    return set
  }

  private enter(set: CoverSet): void {
    const { depth, holder, weights } = this
    const { members, size } = set
    set.loss = 0
    for (let k = 0; k < size; k++) {
      const item = members[k]
      if (depth[item] === 0) {
        set.loss += weights[item]
        this.uncovered.delete(item)
      } else if (depth[item] === 1) {
        this.charge(holder[item], -weights[item])
      }
      depth[item]++
      holder[item] ^= set.id
    }
    set.present = true
    this.size++
  }

  private charge(id: number, weight: number): void {
    const set = this.sets[id]
    set.loss += weight
    this.heap.update(id, set.loss)
  }
}
