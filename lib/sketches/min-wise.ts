// Min-wise sampling, the sampler of Liaw, Liu and Reiss (CCCG 2018, section 3.1). Each of `size`
// independent hash functions has a slot, which keeps the window on which that function is least.
// The slots are a nearly uniform sample of the windows, with replacement. Their mean value times a
// distinct count of the windows estimates the sum over all windows.
//
// Every new window costs one evaluation of each hash function, so bottom-k.ts is far faster.

import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import { HyperLogLog } from './hyperloglog.js'
import { Polynomials, PRIME } from './polynomials.js'
import { exactly, boundExpectation, type Sample, type SummaryOps, type Sampler } from './sampler.js'

/**
 * The size of a direct-mapped cache of windows that were ranked recently. It spares the later
 * points of a rejected window the evaluation of every hash function. It must be a power of two.
 */
const RECENT_WINDOWS = 4096

interface KeptWindow<S> {
  /**
   * Identifies the window by 53 bits of its hash. The integer part, of 31 bits, is the element of
   * the field at which the polynomials are evaluated. The fraction, of 22 bits, breaks ties between
   * their values, which occur in so small a field once there are millions of windows.
   */
  readonly id: number
  readonly summary: S
  /** How many hash functions have their minimum here. */
  wins: number
}

export class MinWise<S> implements Sampler<S> {
  private readonly counter: HyperLogLog
  private readonly byId = new Map<number, KeptWindow<S>>()
  // The rest is allocated when the first window arrives, so that an empty sampler is small.
  private polynomials = new Polynomials(0, 0)
  /** For each hash function, its least value so far and the window that has it. */
  private minima = new Float64Array(0)
  private winners: KeptWindow<S>[] = []
  private recent = new Float64Array(0)

  constructor(
    private readonly summaryOps: SummaryOps<S>,
    private readonly size: number,
    precision: number,
    private readonly seed: number,
  ) {
    this.counter = new HyperLogLog(precision)
  }

  /** The largest size without the summaries: the counter, a count, and an id and index per slot. */
  static bytesFor(size: number, precision: number): number {
    return HyperLogLog.bytesFor(precision) + 4 + 12 * size
  }

  get summaryCount(): number {
    return this.byId.size
  }

  get bytes(): number {
    return this.counter.bytes + 4 + 8 * this.summaryCount + 4 * this.winners.length
  }

  admit(high: number, low: number, key: ArrayLike<number>): S | undefined {
    const id = ((high >>> 0) % PRIME) + (low >>> 10) / 2 ** 22
    this.counter.add(high, low)
    const known = this.byId.get(id)
    if (known) return known.summary
    this.allocate()
    // Minima only fall, so a window that was ranked before and is not kept can never win again.
    if (this.recent[low & (RECENT_WINDOWS - 1)] === id) return undefined
    this.recent[low & (RECENT_WINDOWS - 1)] = id
    this.polynomials.setArgument(Math.floor(id))
    let winner: KeptWindow<S> | undefined
    for (let slot = 0, tieBreak = id % 1; slot < this.size; slot++) {
      const rank = this.polynomials.value(slot) + tieBreak
      if (rank >= this.minima[slot]) continue
      winner ??= this.keep(id, this.summaryOps.create(Array.from(key)))
      this.setMinimum(slot, winner, rank)
    }
    return winner?.summary
  }

  sample(): Sample<S> {
    const { size, bytes } = this
    const windows = this.windows()
    const summaries = windows.map(({ summary }) => summary)
    // The counter is copied because points may arrive before `scale` is called.
    const counter = new HyperLogLog(this.counter.precision)
    counter.merge(this.counter)
    // Only the estimate is used here, so any failure probability will do.
    const { exact, estimate } = counter.count(0.5)
    if (exact && estimate === windows.length) {
      return { summaries, weights: windows.map(() => 1), complete: true, bytes, scale: exactly }
    }
    const scale: Sample<S>['scale'] = (sum, maxValue, failureProbability) => {
      // The count of windows and their mean value may each be wrong, so they share the probability.
      const count = counter.count(failureProbability / 2)
      const { lower, upper } = boundExpectation(sum, maxValue, failureProbability / 2)
      return {
        lower: (count.lower * lower) / size,
        estimate: (count.estimate * sum) / size,
        upper: count.upper * Math.min(upper / size, maxValue),
      }
    }
    return { summaries, weights: windows.map(({ wins }) => wins), complete: false, bytes, scale }
  }

  merge(other: MinWise<S>): void {
    this.counter.merge(other.counter)
    if (other.summaryCount > 0) this.allocate()
    other.winners.forEach(({ id }, slot) => {
      if (other.minima[slot] >= this.minima[slot]) return
      const winner = this.byId.get(id) ?? this.keep(id, this.summaryOps.create([]))
      this.setMinimum(slot, winner, other.minima[slot])
    })
    for (const { id, summary } of other.byId.values()) {
      const own = this.byId.get(id)
      if (own) this.summaryOps.merge(own.summary, summary)
    }
  }

  write(out: ByteWriter): void {
    this.counter.write(out)
    const windows = this.windows()
    out.u32(windows.length)
    for (const { id, summary } of windows) {
      out.f64(id)
      this.summaryOps.write(summary, out)
    }
    const indices = new Map(windows.map((window, index) => [window, index]))
    for (const winner of this.winners) out.u32(indices.get(winner)!)
  }

  read(input: ByteReader): void {
    this.counter.read(input)
    const windows = Array.from({ length: input.count(8) }, () => {
      const id = input.f64()
      input.check(id >= 0 && id < PRIME && !this.byId.has(id), 'a window is misnamed')
      return this.keep(id, this.summaryOps.read(input, []))
    })
    if (windows.length === 0) return
    input.check(4 * this.size <= input.remaining, 'it claims more than it holds')
    this.allocate()
    for (let slot = 0; slot < this.size; slot++) {
      const winner = windows[input.u32()]
      input.check(winner !== undefined, 'a hash function has no window')
      this.polynomials.setArgument(Math.floor(winner.id))
      this.setMinimum(slot, winner, this.polynomials.value(slot) + (winner.id % 1))
    }
    const allChosen = windows.every(({ wins }) => wins > 0)
    input.check(allChosen, 'a window has no hash function')
  }

  private allocate(): void {
    if (this.minima.length > 0) return
    this.polynomials = new Polynomials(this.seed, this.size)
    this.minima = new Float64Array(this.size).fill(Infinity)
    this.recent = new Float64Array(RECENT_WINDOWS).fill(NaN)
  }

  private keep(id: number, summary: S): KeptWindow<S> {
    const window = { id, summary, wins: 0 }
    this.byId.set(id, window)
    return window
  }

  /** Makes a window the minimum of one hash function, and drops the loser if it has no other. */
  private setMinimum(slot: number, winner: KeptWindow<S>, rank: number): void {
    const loser: KeptWindow<S> | undefined = this.winners[slot]
    winner.wins++
    if (loser && --loser.wins === 0) this.byId.delete(loser.id)
    this.winners[slot] = winner
    this.minima[slot] = rank
  }

  /** The kept windows in an order that does not depend on the order of arrival. */
  private windows(): KeptWindow<S>[] {
    return [...this.byId.values()].sort((a, b) => a.id - b.id)
  }
}
