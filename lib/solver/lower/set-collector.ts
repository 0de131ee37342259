/**
 * Collects sets of items and drops those that are subsets of others, since only maximal sets
 * constrain a packing. Sets are compared in batches, which bounds the memory. A subset that
 * survives because its superset is in another batch costs time, but does no harm.
 */

import { transpose, type Csr } from '../../collections/csr.js'
import { mix } from '../../collections/hash.js'
import { IntList } from '../../collections/lists.js'
import { inRanges, type Task } from '../../runtime/scheduler.js'

/**
 * How many members the sets of one batch have in total. Most subsets are found at about the same
 * time as a set that contains them. It is a little under a power of two, so that the last sets of a
 * batch do not make its list double.
 */
const BATCH = 500_000

export class SetCollector {
  private readonly first = new IntList()
  private readonly members = new IntList()
  /**
   * A 64-bit Bloom filter of each set's members. A subset can have no bit that its superset lacks.
   */
  private readonly signatures = new IntList()
  /**
   * A hash table of the latest set with each sum of member hashes. It catches most repeats at once.
   */
  private readonly latest: Int32Array
  private readonly marks: Int32Array
  private mark = 0
  private readonly kept = { first: new IntList(), members: new IntList() }

  constructor(private readonly itemCount: number) {
    this.first.push(0)
    this.kept.first.push(0)
    this.marks = new Int32Array(itemCount)
    this.latest = new Int32Array(2 ** Math.min(17, 36 - Math.clz32(itemCount))).fill(-1)
  }

  /** Whether the batch is full, so that the caller should `flush` it. */
  get full(): boolean {
    return this.members.length > BATCH
  }

  add(values: ArrayLike<number>, length: number): void {
    let sum = 0
    let low = 0
    let high = 0
    this.mark++
    for (let k = 0; k < length; k++) {
      const hash = mix(values[k] + 1)
      sum = (sum + hash) | 0
      low |= (hash & 1) << (hash >>> 27)
      high |= (~hash & 1) << (hash >>> 27)
      this.marks[values[k]] = this.mark
    }
    const slot = sum & (this.latest.length - 1)
    if (this.latest[slot] >= 0 && this.countMarked(this.latest[slot]) === length) return
    this.latest[slot] = this.first.length - 1
    for (let k = 0; k < length; k++) this.members.push(values[k])
    this.first.push(this.members.length)
    this.signatures.push(low)
    this.signatures.push(high)
  }

  /** Keeps the maximal sets of the batch, and starts a new one. */
  *flush(): Task<void> {
    const sets = { first: this.first.view(), members: this.members.view() }
    const byItem = yield* transpose(sets, this.itemCount)
    yield* inRanges(sets.first.length - 1, (from, to) => this.keepMaximal(from, to, byItem), 1024)
    this.first.length = 1
    this.members.length = this.signatures.length = 0
    this.latest.fill(-1)
  }

  *finish(): Task<Csr> {
    yield* this.flush()
    return { first: this.kept.first.view(), members: this.kept.members.view() }
  }

  private keepMaximal(from: number, to: number, byItem: Csr): void {
    const { kept } = this
    const [first, members] = [this.first.values, this.members.values]
    for (let set = from; set < to; set++) {
      if (this.isContained(set, byItem)) continue
      for (let k = first[set]; k < first[set + 1]; k++) kept.members.push(members[k])
      kept.first.push(kept.members.length)
    }
  }

  /** Whether a larger set, or an equal and earlier one, contains this one. */
  private isContained(set: number, byItem: Csr): boolean {
    const first = this.first.values
    const signatures = this.signatures.values
    const size = first[set + 1] - first[set]
    // A superset contains every member, so only the sets of the rarest member need a test.
    let from = 0
    let to = Infinity
    this.mark++
    for (let k = first[set]; k < first[set + 1]; k++) {
      const item = this.members.values[k]
      this.marks[item] = this.mark
      if (byItem.first[item + 1] - byItem.first[item] >= to - from) continue
      from = byItem.first[item]
      to = byItem.first[item + 1]
    }
    if (size === 0) return true
    const low = signatures[2 * set]
    const high = signatures[2 * set + 1]
    for (let k = from; k < to; k++) {
      const other = byItem.members[k]
      if ((low & ~signatures[2 * other]) | (high & ~signatures[2 * other + 1])) continue
      const excess = first[other + 1] - first[other] - size
      if ((excess > 0 || (excess === 0 && other < set)) && this.countMarked(other) === size)
        return true
    }
    return false
  }

  private countMarked(set: number): number {
    const { marks, mark } = this
    const members = this.members.values
    let count = 0
    for (let k = this.first.values[set]; k < this.first.values[set + 1]; k++) {
      count += Number(marks[members[k]] === mark)
    }
    return count
  }
}
