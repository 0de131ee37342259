import type { ByteReader, ByteWriter } from '../collections/bytes.js'

/** What a sample needs to know of the summary that it keeps for each window. */
export interface Summariser<S> {
  create(key: readonly number[]): S
  /** Adds the points of `from` to `into`, and keeps no part of `from`. */
  merge(into: S, from: S): void
  /** What the window costs against the budget. It must never fall as the window gains points. */
  charge(summary: S): number
  /** Hears that a window has been evicted. */
  release?(summary: S): void
  write(summary: S, out: ByteWriter): void
  read(input: ByteReader, key: readonly number[]): S
}

export interface SampledWindow<S> {
  readonly key: readonly number[]
  /** The key's hash, an unsigned 32-bit integer. */
  readonly priority: number
  readonly summary: S
  charge: number
  /** The next window with the same priority. */
  readonly twin: SampledWindow<S> | undefined
}

export const PRIORITIES = 2 ** 32

/**
 * The longest prefix of the windows, in order of priority, that fits a budget. With a charge of 1
 * a window it is a bottom-k sample.
 *
 * The threshold only falls, so a kept window has seen all its points. Charges only rise, so a
 * prefix that once overflowed would overflow at the end too, and arrival order leaves no trace.
 */
export class WindowSample<S> {
  /** Windows with a priority below this are kept. */
  threshold = PRIORITIES
  /** The sum of the kept windows' charges. */
  charge = 0
  private readonly byPriority = new Map<number, SampledWindow<S>>()
  /** The kept priorities, as a binary heap with the largest on top. */
  private readonly heap: number[] = []

  constructor(
    private readonly summariser: Summariser<S>,
    private readonly budget: number,
    private readonly keyLength: number,
  ) {}

  get complete(): boolean {
    return this.threshold === PRIORITIES
  }

  /** How many windows are kept, counting those of one priority as one. */
  get size(): number {
    return this.heap.length
  }

  /** The probability with which a window is kept. */
  get fraction(): number {
    return this.threshold / PRIORITIES
  }

  /**
   * Finds or starts a window whose priority is below the threshold. After changing its summary,
   * call `recharge`.
   */
  open(priority: number, key: ArrayLike<number>): SampledWindow<S> {
    const first = this.byPriority.get(priority | 0)
    for (let window = first; window !== undefined; window = window.twin) {
      let axis = 0
      while (axis < this.keyLength && window.key[axis] === key[axis]) axis++
      if (axis === this.keyLength) return window
    }
    const own = new Array<number>(this.keyLength)
    for (let axis = 0; axis < own.length; axis++) own[axis] = key[axis] + 0
    return this.insert(priority, own, this.summariser.create(own))
  }

  /** Takes note of a window's growth, and evicts what no longer fits: perhaps that window. */
  recharge(window: SampledWindow<S>): void {
    const charge = this.summariser.charge(window.summary)
    this.charge += charge - window.charge
    window.charge = charge
    while (this.charge > this.budget) this.evict()
  }

  /** The kept windows in order of priority, so that each prefix is a smaller sample. */
  windows(): SampledWindow<S>[] {
    const all: SampledWindow<S>[] = []
    for (const priority of Uint32Array.from(this.heap).sort()) {
      const first = this.byPriority.get(priority | 0)!
      if (first.twin === undefined) all.push(first)
      else all.push(...twins(first).sort((a, b) => compareKeys(a.key, b.key)))
    }
    return all
  }

  merge(other: WindowSample<S>): void {
    while (this.heap.length > 0 && this.heap[0] >= other.threshold) this.evict()
    this.threshold = Math.min(this.threshold, other.threshold)
    for (const { priority, key, summary } of other.windows()) {
      if (priority >= this.threshold) break
      const window = this.open(priority, key)
      this.summariser.merge(window.summary, summary)
      this.recharge(window)
    }
  }

  /** Takes 12 bytes, and for each window 4 + 8 × `keyLength` besides its summary. */
  write(out: ByteWriter): void {
    const windows = this.windows()
    out.f64(this.threshold)
    out.u32(windows.length)
    for (const { priority, key, summary } of windows) {
      out.u32(priority)
      for (const index of key) out.f64(index)
      this.summariser.write(summary, out)
    }
  }

  /** Fills an empty sample. */
  read(input: ByteReader): void {
    const threshold = (this.threshold = input.f64())
    input.check(threshold >= 1 && threshold <= PRIORITIES, 'its threshold is out of range')
    let last: SampledWindow<S> | undefined
    for (let left = input.count(4 + 8 * this.keyLength); left > 0; left--) {
      const priority = input.u32()
      const key = Array.from({ length: this.keyLength }, () => input.f64())
      const ascending = !last || (priority - last.priority || compareKeys(key, last.key)) > 0
      input.check(ascending && priority < threshold, 'its windows are out of order')
      last = this.insert(priority, key, this.summariser.read(input, key))
      this.recharge(last)
      input.check(this.threshold === threshold, 'it holds more than its options allow')
    }
  }

  private insert(priority: number, key: number[], summary: S): SampledWindow<S> {
    const twin = this.byPriority.get(priority | 0)
    const window = { key, priority, summary, charge: 0, twin }
    this.byPriority.set(priority | 0, window)
    if (twin === undefined) {
      const { heap } = this
      let at = heap.length
      for (; at > 0 && heap[(at - 1) >> 1] < priority; at = (at - 1) >> 1) {
        heap[at] = heap[(at - 1) >> 1]
      }
      heap[at] = priority
    }
    return window
  }

  private evict(): void {
    const { heap } = this
    this.threshold = heap[0]
    for (const window of twins(this.byPriority.get(heap[0] | 0)!)) {
      this.charge -= window.charge
      this.summariser.release?.(window.summary)
    }
    this.byPriority.delete(heap[0] | 0)
    const last = heap.pop()!
    let at = 0
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1] > heap[child]) child++
      if (heap[child] < last) break
      heap[at] = heap[child]
    }
    if (heap.length > 0) heap[at] = last
  }
}

function twins<S>(first: SampledWindow<S>): SampledWindow<S>[] {
  return first.twin ? [first, ...twins(first.twin)] : [first]
}

function compareKeys(a: readonly number[], b: readonly number[]): number {
  const axis = a.findIndex((index, i) => index !== b[i])
  return axis < 0 ? 0 : a[axis] - b[axis]
}
