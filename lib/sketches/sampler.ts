import type { Bracket } from '../bracket.js'
import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import { WindowSample, type Summariser } from './window-sample.js'

/** A sample of windows at one moment, and the way from it to a sum over all windows. */
export interface Sample<S> {
  summaries: S[]
  /** How often each was drawn. */
  weights: number[]
  complete: boolean
  /** The sampler's size, apart from the summaries. */
  bytes: number
  /**
   * Scales up the weighted sum of values that lie in [0, `maxValue`]. Each bound is wrong with
   * probability at most `failure`.
   */
  scale(sum: number, maxValue: number, failure: number): Bracket
}

/** How a sampler makes, merges and stores the summaries of its windows. */
export type SummaryOps<S> = Omit<Summariser<S>, 'charge'>

/** Chooses windows by their hashes alone, so a chosen window has seen all its points. */
export interface Sampler<S> {
  /** How many summaries it holds, and its size apart from them. */
  readonly summaryCount: number
  readonly bytes: number
  /** The summary of the window with this hash and key, if it is in the sample. */
  admit(high: number, low: number, key: ArrayLike<number>): S | undefined
  sample(): Sample<S>
  merge(other: this): void
  write(out: ByteWriter): void
  read(input: ByteReader): void
}

/** For summaries that never leave their sampler. */
export function transientSummaries<S>(create: () => S): SummaryOps<S> {
  const refuse = (): never => {
    throw new TypeError('these summaries cannot be merged or stored')
  }
  return { create, merge: refuse, write: refuse, read: refuse }
}

/**
 * Bounds the expectation of a sum of independent terms in [0, `maxValue`], by the inequalities of
 * Bernstein and Chernoff. They assume nothing of how the values are spread.
 */
export function boundExpectation(sum: number, maxValue: number, failure: number): Bracket {
  const room = maxValue * Math.log(1 / failure)
  const below = Math.sqrt((4 / 9) * room * room + 2 * room * sum) - (2 / 3) * room
  const above = Math.sqrt(room * room + 2 * room * sum) + room
  return { lower: Math.max(0, sum - below), estimate: sum, upper: sum + above }
}

export function exactly(sum: number): Bracket {
  return { lower: sum, estimate: sum, upper: sum }
}

/** The k windows with the smallest hashes (Thorup, 2013). */
export class BottomK<S> implements Sampler<S> {
  private readonly windows: WindowSample<S>

  constructor(
    keeper: SummaryOps<S>,
    size: number,
    private readonly keyLength: number,
  ) {
    this.windows = new WindowSample({ ...keeper, charge: () => 1 }, size, keyLength)
  }

  static bytesFor(held: number, keyLength: number): number {
    return 12 + held * (4 + 8 * keyLength)
  }

  get summaryCount(): number {
    return this.windows.charge
  }

  get bytes(): number {
    return BottomK.bytesFor(this.summaryCount, this.keyLength)
  }

  admit(high: number, _low: number, key: ArrayLike<number>): S | undefined {
    const { windows: sample } = this
    const priority = high >>> 0
    if (priority >= sample.threshold) return undefined
    const window = sample.open(priority, key)
    if (window.charge === 0) sample.recharge(window)
    return priority < sample.threshold ? window.summary : undefined
  }

  sample(): Sample<S> {
    const { complete, fraction } = this.windows
    const summaries = this.windows.windows().map(({ summary }) => summary)
    const scale: Sample<S>['scale'] = (sum, maxValue, failure) => {
      const { lower, upper } = boundExpectation(sum, maxValue, failure)
      return {
        lower: Math.max(sum, lower / fraction),
        estimate: sum / fraction,
        upper: upper / fraction,
      }
    }
    const weights = summaries.map(() => 1)
    return { summaries, weights, complete, bytes: this.bytes, scale: complete ? exactly : scale }
  }

  merge(other: BottomK<S>): void {
    this.windows.merge(other.windows)
  }

  write(out: ByteWriter): void {
    this.windows.write(out)
  }

  read(input: ByteReader): void {
    this.windows.read(input)
  }
}
