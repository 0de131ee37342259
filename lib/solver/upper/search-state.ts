/**
 * The state of the local search: the sets that it has chosen, the active items that they leave
 * uncovered, and a log of changes with which it can return to its best cover. Members, counts and
 * losses take only the active items into account.
 */

import { IndexSet, IntList } from '../../collections/lists.js'
import type { Random } from '../../collections/random.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { SEARCH } from '../tuning.js'
import { ActiveSet, type ActiveLimits } from './active-set.js'
import { CoverCheck } from './cover-check.js'
import { CoverSet } from './cover-set.js'
import { COVER_RADIUS } from './disc-builders.js'
import { LossHeap } from './loss-heap.js'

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
  /** The numbers of the sets that came or went since the best cover was saved. */
  private readonly changed = new IntList()

  readonly active: ActiveSet
  /** It exists only if some items are inactive. */
  private readonly check: CoverCheck | undefined
  /**
   * For each item, the move at which it was last uncovered. The longest covered is deactivated
   * first.
   */
  private readonly lastUncovered: Float64Array
  private moves = 0
  private readonly near = new IntList()

  constructor(
    private readonly index: NeighbourIndex,
    activePerGroup: ActiveLimits,
    initialWeight: number,
  ) {
    const items = index.size
    this.active = new ActiveSet(index, activePerGroup)
    this.check = this.active.partial ? new CoverCheck(index, this.active) : undefined
    this.lastUncovered = new Float64Array(items)
    this.weights = new Float64Array(items).fill(initialWeight)
    this.coverCount = new Int32Array(items)
    this.coveredBy = new Int32Array(items)
    this.uncovered = new IndexSet(items)
    for (let item = 0; item < items; item++) if (this.active.flags[item]) this.uncovered.add(item)
  }

  add(anchor: number, centre: Float64Array, { values, length }: IntList): CoverSet {
    const set = this.spare.pop() ?? this.create()
    set.anchor = anchor
    for (let axis = 0; axis < 3; axis++) set.centre[axis] = centre[axis]
    set.size = 0
    for (let k = 0; k < length; k++)
      if (this.active.flags[values[k]]) set.members[set.size++] = values[k]
    this.log(set)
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
    this.check?.dropped(set)
    this.index.meter.steps += 64 + 8 * size
    set.present = false
    this.size--
    if (set.saved) this.log(set)
    else this.spare.push(set)
  }

  /** Makes the present sets the best cover. */
  save(): void {
    while (this.changed.length > 0) {
      const set = this.takeChanged()
      if (set.saved) this.spare.push(set)
      set.saved = set.present
    }
  }

  /** Goes back to the best cover, and keeps the weights. */
  revert(): void {
    while (this.changed.length > 0) {
      const set = this.takeChanged()
      if (set.saved) this.restore(set)
      else if (set.present) this.drop(set)
    }
  }

  /**
   * Returns the heaviest of some uncovered items, which are drawn at random. When few are uncovered
   * it draws fewer, because always taking the heaviest makes the search repeat itself.
   */
  drawUncovered(random: Random): number {
    const { values, length } = this.uncovered
    const draws = Math.min(SEARCH.maxDraws, length / SEARCH.uncoveredPerDraw)
    let heaviest = values[random.below(length)]
    for (let draw = 1; draw < draws; draw++) {
      const item = values[random.below(length)]
      if (this.weights[item] > this.weights[heaviest]) heaviest = item
    }
    return heaviest
  }

  /** Raises the weight of every uncovered item. */
  raiseWeights(): void {
    const { values, length } = this.uncovered
    this.moves++
    for (let k = 0; k < length; k++) {
      this.weights[values[k]]++
      this.lastUncovered[values[k]] = this.moves
    }
    this.index.meter.steps += length
  }

  /**
   * Activates the worst item that the sets miss in each group. It is then among the uncovered. Like
   * `CoverCheck.run`, it returns false if it must be called again after a pause.
   */
  activateMissed(): boolean {
    const { check, active, index } = this
    if (!check) return true
    if (!check.run()) return false
    for (let k = 0; k < check.worstMissed.length; k++) {
      const item = check.worstMissed.values[k]
      const group = index.groupOf[item]
      if (active.isFull(group)) this.forget(active.removeLeast(group, this.lastUncovered), check)
      active.add(item)
      this.uncovered.add(item)
      this.lastUncovered[item] = this.moves
    }
    return true
  }

  /** Takes an item that has become inactive out of the sets that hold it. */
  private forget(item: number, check: CoverCheck): void {
    const { coverCount, coveredBy } = this
    if (coverCount[item] === 0) this.uncovered.delete(item)
    else if (coverCount[item] === 1) this.addLoss(coveredBy[item], -this.weights[item])
    check.findDiscsNear(item)
    for (let k = 0; k < check.nearbyCount; k++) {
      const set = check.nearby[k]
      if (!check.holds(set, item)) continue
      const at = set.members.indexOf(item)
      if (at >= 0 && at < set.size) set.members[at] = set.members[--set.size]
    }
    coverCount[item] = coveredBy[item] = 0
    this.index.meter.steps += 100
  }

  /** Brings back a set of the best cover. Other items may have become active since it was dropped. */
  private restore(set: CoverSet): void {
    const { check, near } = this
    if (check) {
      this.active.near(set.anchor, 2 * COVER_RADIUS, near)
      set.size = 0
      for (let k = 0; k < near.length; k++) {
        if (check.holds(set, near.values[k])) set.members[set.size++] = near.values[k]
      }
    }
    this.apply(set)
  }

  private log(set: CoverSet): void {
    if (!set.logged) this.changed.push(set.id)
    set.logged = true
  }

  private takeChanged(): CoverSet {
    const set = this.sets[this.changed.values[--this.changed.length]]
    set.logged = false
    return set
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
    this.check?.added(set)
    set.present = true
    this.size++
  }

  private addLoss(id: number, weight: number): void {
    const set = this.sets[id]
    set.loss += weight
    this.heap.update(id, set.loss)
  }
}
