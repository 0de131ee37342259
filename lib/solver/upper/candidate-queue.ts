import { IntList } from '../../collections/lists.js'
import type { Random } from '../../collections/random.js'
import { sortByKey } from '../../collections/sort.js'
import type { SetBuilder } from './set-builder.js'

/** Sorting and trying more items than this for one set would cost more than it gains. */
const MOST_TRIED = 1024

/** Offers items to a placer in an order of preference. */
export class CandidateQueue {
  readonly items = new IntList()
  private keys = new Float64Array(16)

  constructor(
    private readonly placer: SetBuilder,
    private readonly random: Random,
  ) {}

  /** Lower keys go first. */
  push(item: number, key: number): void {
    const at = this.items.length
    this.items.push(item)
    if (at === this.keys.length) {
      const larger = new Float64Array(2 * at)
      larger.set(this.keys)
      this.keys = larger
    }
    this.keys[at] = key
  }

  /** Offers all in random order, which takes linear time, and says whether all were taken. */
  allFit(): boolean {
    const { values, length } = this.items
    for (let k = 0; k < length; k++) {
      this.swap(k, k + this.random.below(length - k))
      if (!this.placer.add(values[k])) return false
    }
    return true
  }

  /** Offers them by key until `patience` have been refused, and forgets them. */
  offer(patience: number): void {
    const count = this.sort()
    const { values } = this.items
    for (let k = 0; k < count && patience > 0; k++) if (!this.placer.add(values[k])) patience--
  }

  /** Gives them by key, and forgets them. */
  take(): Int32Array {
    return this.items.values.subarray(0, this.sort())
  }

  private sort(): number {
    const { values, length } = this.items
    const count = Math.min(length, MOST_TRIED)
    for (let k = 0; count < length && k < count; k++)
      this.swap(k, k + this.random.below(length - k))
    sortByKey(values, this.keys, count)
    this.items.length = 0
    return count
  }

  private swap(a: number, b: number): void {
    const { keys } = this
    const { values } = this.items
    const key = keys[a]
    const value = values[a]
    keys[a] = keys[b]
    values[a] = values[b]
    keys[b] = key
    values[b] = value
  }
}
