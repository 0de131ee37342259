import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import { HyperLogLog } from './hyperloglog.js'
import { Polynomials, PRIME } from './polynomials.js'
import { exactly, boundExpectation, type Sample, type SummaryOps, type Sampler } from './sampler.js'

/** How many of the latest windows are remembered, to spare their next points the hashes. */
const RECENT = 4096

interface Held<S> {
  /**
   * Stands for the window, in 53 bits of its hash: an element of the field, plus a fraction that
   * breaks ties, which a field this small has once there are millions of windows.
   */
  readonly name: number
  readonly summary: S
  /** How many hash functions have their minimum here. */
  wins: number
}

/**
 * The paper's sampler: r independent hash functions each keep the window on which they are least,
 * and a distinct count of the windows scales their mean.
 */
export class MinWise<S> implements Sampler<S> {
  private readonly counter: HyperLogLog
  private readonly byName = new Map<number, Held<S>>()
  /** For each hash function. All three wait for the first window. */
  private polynomials!: Polynomials
  private minima = new Float64Array(0)
  private winners: Held<S>[] = []
  private recent = new Float64Array(0)

  constructor(
    private readonly keeper: SummaryOps<S>,
    private readonly size: number,
    precision: number,
    private readonly seed: number,
  ) {
    this.counter = new HyperLogLog(precision)
  }

  /** The most that it takes apart from its summaries. */
  static bytesFor(size: number, precision: number): number {
    return HyperLogLog.bytesFor(precision) + 4 + 12 * size
  }

  get summaryCount(): number {
    return this.byName.size
  }

  get bytes(): number {
    return this.counter.bytes + 4 + 8 * this.summaryCount + 4 * this.winners.length
  }

  admit(high: number, low: number, key: ArrayLike<number>): S | undefined {
    const name = ((high >>> 0) % PRIME) + (low >>> 10) / 2 ** 22
    this.counter.add(high, low)
    const held = this.byName.get(name)
    if (held) return held.summary
    this.prepare()
    // Minima only fall, so a window that has lost once has lost for good.
    if (this.recent[low & (RECENT - 1)] === name) return undefined
    this.recent[low & (RECENT - 1)] = name
    this.polynomials.moveTo(Math.floor(name))
    let winner: Held<S> | undefined
    for (let slot = 0, tie = name % 1; slot < this.size; slot++) {
      const rank = this.polynomials.value(slot) + tie
      if (rank >= this.minima[slot]) continue
      winner ??= this.hold(name, this.keeper.create(Array.from(key)))
      this.seat(slot, winner, rank)
    }
    return winner?.summary
  }

  sample(): Sample<S> {
    const { size, bytes } = this
    const windows = this.windows()
    const summaries = windows.map(({ summary }) => summary)
    const counter = new HyperLogLog(this.counter.precision)
    counter.merge(this.counter)
    const { exact, estimate } = counter.count(0.5)
    if (exact && estimate === windows.length) {
      return { summaries, weights: windows.map(() => 1), complete: true, bytes, scale: exactly }
    }
    const scale: Sample<S>['scale'] = (sum, maxValue, failure) => {
      const count = counter.count(failure / 2)
      const { lower, upper } = boundExpectation(sum, maxValue, failure / 2)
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
    if (other.summaryCount > 0) this.prepare()
    other.winners.forEach(({ name }, slot) => {
      if (other.minima[slot] >= this.minima[slot]) return
      const winner = this.byName.get(name) ?? this.hold(name, this.keeper.create([]))
      this.seat(slot, winner, other.minima[slot])
    })
    for (const { name, summary } of other.byName.values()) {
      const own = this.byName.get(name)
      if (own) this.keeper.merge(own.summary, summary)
    }
  }

  write(out: ByteWriter): void {
    this.counter.write(out)
    const windows = this.windows()
    out.u32(windows.length)
    for (const { name, summary } of windows) {
      out.f64(name)
      this.keeper.write(summary, out)
    }
    const indices = new Map(windows.map((window, index) => [window, index]))
    for (const winner of this.winners) out.u32(indices.get(winner)!)
  }

  read(input: ByteReader): void {
    this.counter.read(input)
    const windows = Array.from({ length: input.count(8) }, () => {
      const name = input.f64()
      input.check(name >= 0 && name < PRIME && !this.byName.has(name), 'a window is misnamed')
      return this.hold(name, this.keeper.read(input, []))
    })
    if (windows.length === 0) return
    input.check(4 * this.size <= input.remaining, 'it claims more than it holds')
    this.prepare()
    for (let slot = 0; slot < this.size; slot++) {
      const winner = windows[input.u32()]
      input.check(winner !== undefined, 'a hash function has no window')
      this.polynomials.moveTo(Math.floor(winner.name))
      this.seat(slot, winner, this.polynomials.value(slot) + (winner.name % 1))
    }
    const allChosen = windows.every(({ wins }) => wins > 0)
    input.check(allChosen, 'a window has no hash function')
  }

  private prepare(): void {
    if (this.minima.length > 0) return
    this.polynomials = new Polynomials(this.seed, this.size)
    this.minima = new Float64Array(this.size).fill(Infinity)
    this.recent = new Float64Array(RECENT).fill(NaN)
  }

  private hold(name: number, summary: S): Held<S> {
    const window = { name, summary, wins: 0 }
    this.byName.set(name, window)
    return window
  }

  private seat(slot: number, winner: Held<S>, rank: number): void {
    const loser: Held<S> | undefined = this.winners[slot]
    winner.wins++
    if (loser && --loser.wins === 0) this.byName.delete(loser.name)
    this.winners[slot] = winner
    this.minima[slot] = rank
  }

  private windows(): Held<S>[] {
    return [...this.byName.values()].sort((a, b) => a.name - b.name)
  }
}
