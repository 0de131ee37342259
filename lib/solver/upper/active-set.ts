import type { IntList } from '../../collections/lists.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'

/** Numbers of items in one group of the index. */
export interface ActiveLimits {
  /** A group with no more items than this is always wholly active. */
  whole: number
  /** A larger group starts with `first` active items, and never has more than `most`. */
  first: number
  most: number
}

export const ALL_ACTIVE: ActiveLimits = { whole: Infinity, first: Infinity, most: Infinity }

/**
 * The items that the local search works on. Each group of the index has a limited number of them,
 * so the cost of a move does not grow with the density.
 */
export class ActiveSet {
  /** Whether some group is too large to be wholly active. */
  readonly partial: boolean
  /** Group g has the items from `first[g]` up to `first[g + 1]`. */
  readonly first: Int32Array
  /** The active items of group g are the first `counts[g]` of the slots from `first[g]`. */
  private readonly slots: Int32Array
  private readonly counts: Int32Array
  /** 1 for each active item. */
  readonly flags: Uint8Array

  constructor(
    private readonly index: NeighbourIndex,
    private readonly limits: ActiveLimits,
  ) {
    const { size, groupOf } = index
    const groups = size === 0 ? 0 : groupOf[size - 1] + 1
    this.first = new Int32Array(groups + 1)
    this.counts = new Int32Array(groups)
    this.slots = new Int32Array(size)
    this.flags = new Uint8Array(size)
    this.partial = false
    for (let item = 0; item < size; item++) this.first[groupOf[item] + 1] = item + 1
    for (let group = 0; group < groups; group++) {
      const length = this.first[group + 1] - this.first[group]
      // The first active items are spread evenly along x.
      const count = length <= limits.whole ? length : limits.first
      if (count < length) this.partial = true
      for (let k = 0; k < count; k++)
        this.add(this.first[group] + Math.floor(((k + 0.5) * length) / count))
    }
  }

  /** Whether an item is in a group that is wholly active. */
  isPermanent(item: number): boolean {
    const group = this.index.groupOf[item]
    return this.first[group + 1] - this.first[group] <= this.limits.whole
  }

  isFull(group: number): boolean {
    return this.counts[group] >= this.limits.most
  }

  /** The item must be inactive. */
  add(item: number): void {
    const group = this.index.groupOf[item]
    this.slots[this.first[group] + this.counts[group]++] = item
    this.flags[item] = 1
  }

  /** Removes the active item of a group that has the least key, and returns it. */
  removeLeast(group: number, keys: Float64Array): number {
    const { slots } = this
    const last = this.first[group] + --this.counts[group]
    let least = last
    for (let at = this.first[group]; at < last; at++)
      if (keys[slots[at]] < keys[slots[least]]) least = at
    const item = slots[least]
    slots[least] = slots[last]
    this.flags[item] = 0
    return item
  }

  /** Lists the active items that are surely within `limit` of an item. */
  near(item: number, limit: number, out: IntList): void {
    const { index, slots, first, counts } = this
    const { coords, slack, groupOf, runs, firstRun } = index
    const x = coords[3 * item]
    const y = coords[3 * item + 1]
    const z = coords[3 * item + 2]
    const own = limit - slack[item]
    let count = 0
    let tested = 0
    for (let k = firstRun[groupOf[item]]; k < firstRun[groupOf[item] + 1]; k += 2) {
      const last = groupOf[runs[k + 1] - 1]
      for (let group = groupOf[runs[k]]; group <= last; group++) {
        out.reserve(count + counts[group])
        const found = out.values
        const end = first[group] + counts[group]
        tested += counts[group] + 2
        for (let at = first[group]; at < end; at++) {
          const other = slots[at]
          const reach = own - slack[other]
          found[count] = other
          count += Number(index.distance2(other, x, y, z) <= reach * reach)
        }
      }
    }
    out.length = count
    index.meter.steps += tested
  }
}
