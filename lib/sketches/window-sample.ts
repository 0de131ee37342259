/**
 * A sample of windows by hash threshold. Each window has a key, and a priority that is the hash of
 * that key. The sample is the set of windows whose priority is below the threshold. Its owner
 * lowers the threshold until the sample fits a budget; with a cost of 1 for each window, that is a
 * bottom-k sample (Cohen and Kaplan, 2007).
 *
 * The threshold only falls, so a window that is kept has seen all of its points. If a window's cost
 * only rises as it gains points, then a threshold that was once too high is too high at the end as
 * well. The final sample is therefore the same for any order of arrival.
 *
 * Each kept window has a slot, a small integer by which the owner finds the window's summary in
 * arrays of its own. The slots of dropped windows are used again, so dropping makes no garbage.
 */

import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import { withCapacity } from '../collections/growable.js'
import { MaxHeap } from '../collections/max-heap.js'

/** The threshold that keeps every window. Priorities are unsigned 32-bit integers. */
export const KEEP_ALL = 2 ** 32

export const NO_SLOT = -1

export class WindowSample {
  threshold = KEEP_ALL
  /** Every slot that has ever been in use is below this. */
  slotLimit = 0
  private inUse = new Uint8Array(0)
  private priorities = new Uint32Array(0)
  private keys = new Float64Array(0)
  /** A hash table with chaining, on the low bits of the priority: the first slot of each chain. */
  private buckets = new Int32Array(8).fill(NO_SLOT)
  /** The next slot in the same chain. The free slots form one more chain, from `firstFree`. */
  private next = new Int32Array(0)
  private firstFree = NO_SLOT
  private readonly heap = new MaxHeap()

  /** `onDrop` is called with the slot of each window that leaves the sample. */
  constructor(
    private readonly keyLength: number,
    private readonly onDrop: (slot: number) => void,
  ) {}

  /** What `write` takes, apart from the summaries. */
  static bytesFor(windows: number, keyLength: number): number {
    return 12 + windows * (4 + 8 * keyLength)
  }

  get size(): number {
    return this.heap.size
  }

  get complete(): boolean {
    return this.threshold === KEEP_ALL
  }

  /** The probability with which a window is kept. */
  get fraction(): number {
    return this.threshold / KEEP_ALL
  }

  has(slot: number): boolean {
    return this.inUse[slot] === 1
  }

  priorityOf(slot: number): number {
    return this.priorities[slot]
  }

  keyAt(slot: number, axis: number): number {
    return this.keys[slot * this.keyLength + axis]
  }

  keyOf(slot: number): number[] {
    const key = new Array<number>(this.keyLength)
    for (let axis = 0; axis < key.length; axis++) key[axis] = this.keyAt(slot, axis)
    return key
  }

  /** The slot of a window, or `NO_SLOT` if the sample does not have it. */
  find(priority: number, key: ArrayLike<number>): number {
    const { keys, keyLength, next, buckets } = this
    for (let slot = buckets[priority & (buckets.length - 1)]; slot !== NO_SLOT; slot = next[slot]) {
      let axis = 0
      while (axis < keyLength && keys[slot * keyLength + axis] === key[axis]) axis++
      if (axis === keyLength) return slot
    }
    return NO_SLOT
  }

  /** The slots of the windows with this priority. There is seldom more than one. */
  slotsWith(priority: number): number[] {
    const { next, buckets } = this
    const slots: number[] = []
    for (let slot = buckets[priority & (buckets.length - 1)]; slot !== NO_SLOT; slot = next[slot]) {
      if (this.priorities[slot] === priority) slots.push(slot)
    }
    return slots
  }

  /** Adds a new window whose priority is below the threshold, and returns its slot. */
  insert(priority: number, key: ArrayLike<number>): number {
    const { keyLength } = this
    if (this.size === this.buckets.length) this.doubleBuckets()
    let slot = this.firstFree
    if (slot === NO_SLOT) {
      slot = this.slotLimit++
      this.inUse = withCapacity(this.inUse, slot + 1)
      this.priorities = withCapacity(this.priorities, slot + 1)
      this.next = withCapacity(this.next, slot + 1)
      this.keys = withCapacity(this.keys, (slot + 1) * keyLength)
    } else {
      this.firstFree = this.next[slot]
    }
    this.inUse[slot] = 1
    this.priorities[slot] = priority
    // Adding 0 turns −0 into 0.
    for (let axis = 0; axis < keyLength; axis++) this.keys[slot * keyLength + axis] = key[axis] + 0
    this.link(slot)
    this.heap.push(priority)
    return slot
  }

  /** Drops the windows whose priority is `threshold` or more. A higher threshold changes nothing. */
  lowerThreshold(threshold: number): void {
    this.threshold = Math.min(this.threshold, threshold)
    while (this.heap.top >= threshold) this.drop(this.heap.pop())
  }

  /** Drops the window with the highest priority, and any that tie with it. */
  dropLast(): void {
    this.lowerThreshold(this.heap.top)
  }

  /**
   * The slots with a priority below `threshold`, in order of priority and then of key. Each prefix is
   * itself a smaller sample.
   */
  slots(threshold = KEEP_ALL): Int32Array {
    // Sorting plain numbers and looking each up is several times faster than a comparison function.
    const priorities = this.prioritiesBelow(threshold).sort()
    const slots = new Int32Array(priorities.length)
    for (let at = 0; at < slots.length;) {
      const tied = this.slotsWith(priorities[at])
      if (tied.length > 1) tied.sort((a, b) => compareKeys(this.keyOf(a), this.keyOf(b)))
      for (const slot of tied) slots[at++] = slot
    }
    return slots
  }

  /** Writes the threshold, and each window's priority, key and summary. */
  write(out: ByteWriter, writeSummary: (slot: number) => void): void {
    out.f64(this.threshold)
    out.u32(this.size)
    for (const slot of this.slots()) {
      out.u32(this.priorities[slot])
      for (const index of this.keyOf(slot)) out.f64(index)
      writeSummary(slot)
    }
  }

  /** Fills an empty sample. `readSummary` is called for each window once it has its slot. */
  read(input: ByteReader, readSummary: (slot: number) => void): void {
    const threshold = (this.threshold = input.f64())
    input.check(threshold >= 1 && threshold <= KEEP_ALL, 'its threshold is out of range')
    let last = { priority: -1, key: [0] }
    for (let left = input.count(4 + 8 * this.keyLength); left > 0; left--) {
      const priority = input.u32()
      const key = Array.from({ length: this.keyLength }, () => input.f64())
      const ascending = (priority - last.priority || compareKeys(key, last.key)) > 0
      input.check(ascending && priority < threshold, 'its windows are out of order')
      last = { priority, key }
      readSummary(this.insert(priority, key))
      input.check(this.threshold === threshold, 'it holds more than its options allow')
    }
  }

  private prioritiesBelow(threshold: number): Uint32Array {
    const { inUse, priorities } = this
    const found = new Uint32Array(this.size)
    let count = 0
    for (let slot = 0; slot < this.slotLimit; slot++) {
      if (priorities[slot] < threshold && inUse[slot] === 1) found[count++] = priorities[slot]
    }
    return found.subarray(0, count)
  }

  private link(slot: number): void {
    const bucket = this.priorities[slot] & (this.buckets.length - 1)
    this.next[slot] = this.buckets[bucket]
    this.buckets[bucket] = slot
  }

  private doubleBuckets(): void {
    this.buckets = new Int32Array(2 * this.buckets.length).fill(NO_SLOT)
    for (let slot = 0; slot < this.slotLimit; slot++) if (this.has(slot)) this.link(slot)
  }

  /** Drops one window with this priority. */
  private drop(priority: number): void {
    const { buckets, next } = this
    const bucket = priority & (buckets.length - 1)
    let previous = NO_SLOT
    let slot = buckets[bucket]
    for (; this.priorities[slot] !== priority; slot = next[slot]) previous = slot
    if (previous === NO_SLOT) buckets[bucket] = next[slot]
    else next[previous] = next[slot]
    next[slot] = this.firstFree
    this.firstFree = slot
    this.inUse[slot] = 0
    this.onDrop(slot)
  }
}

function compareKeys(a: readonly number[], b: readonly number[]): number {
  const axis = a.findIndex((index, i) => index !== b[i])
  return axis < 0 ? 0 : a[axis] - b[axis]
}
