import { withCapacity } from '../../collections/growable.js'
import { IntList } from '../../collections/lists.js'
import type { Random } from '../../collections/random.js'
import { sortByKey } from '../../collections/sort.js'
import { MAX_CANDIDATES } from '../tuning.js'
import type { SetBuilder } from './set-builder.js'

/** The items that a set under construction could take in, each with a priority. */
export class CandidateQueue {
  readonly items = new IntList()
  private keys = new Float64Array(16)

  constructor(
    private readonly builder: SetBuilder,
    private readonly random: Random,
  ) {}

  /** Lower keys go first. */
  push(item: number, key: number): void {
    const at = this.items.length
    this.items.push(item)
    if (at === this.keys.length) this.keys = withCapacity(this.keys, at + 1)
    this.keys[at] = key
  }

  /**
   * Tries to add every item to the set, and returns whether all fitted. It takes them in random
   * order, in which fitting a disc takes linear expected time.
   */
  addAll(): boolean {
    const { values, length } = this.items
    for (let k = 0; k < length; k++) {
      this.swap(k, k + this.random.below(length - k))
      if (!this.builder.add(values[k])) return false
    }
    return true
  }

  /** Adds items in order of key until the set has refused `patience` of them. Empties the queue. */
  addInOrder(patience: number): void {
    const count = this.sort()
    const { values } = this.items
    for (let k = 0; k < count && patience > 0; k++) if (!this.builder.add(values[k])) patience--
  }

  /** Sorts the items, or a random sample of them if there are too many, and returns how many. */
  private sort(): number {
    const { values, length } = this.items
    const count = Math.min(length, MAX_CANDIDATES)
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
