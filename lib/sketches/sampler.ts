// What the two samplers of the shifting algorithms have in common: their interface, and the
// confidence bounds on a sampled sum. The samplers are in bottom-k.ts and min-wise.ts.

import type { Bracket } from '../bracket.js'
import type { ByteReader, ByteWriter } from '../collections/bytes.js'

/** The windows that a sampler holds at one moment. */
export interface Sample<S> {
  summaries: S[]
  /** How many times each summary was drawn. */
  weights: number[]
  /** Whether the sample holds every window. */
  complete: boolean
  /** The sampler's size without the summaries. */
  bytes: number
  /**
   * Estimates the sum of a value over all windows, given its weighted sum over the sample. Every
   * window's value must lie in [0, `maxValue`]. Each bound is wrong with probability at most
   * `failureProbability`.
   */
  scale(sum: number, maxValue: number, failureProbability: number): Bracket
}

/** How a sampler makes, merges and stores the summaries of its windows. */
export interface SummaryOps<S> {
  create(key: readonly number[]): S
  /** Adds the points of `from` to `into`. The two share no memory afterwards. */
  merge(into: S, from: S): void
  write(summary: S, out: ByteWriter): void
  read(input: ByteReader, key: readonly number[]): S
}

/**
 * A sampler chooses windows by their hashes alone, and never takes back one that it has rejected.
 * The summary of a sampled window has therefore seen all the points of that window.
 */
export interface Sampler<S> {
  readonly summaryCount: number
  /** The size without the summaries. */
  readonly bytes: number
  /**
   * Offers the window with this 64-bit hash and this key. Returns its summary, which is created at
   * the first offer, or undefined if the window is not in the sample.
   */
  admit(high: number, low: number, key: ArrayLike<number>): S | undefined
  sample(): Sample<S>
  merge(other: this): void
  write(out: ByteWriter): void
  read(input: ByteReader): void
}

/** The operations for summaries that are never merged or written to a snapshot. */
export function transientSummaries<S>(create: () => S): SummaryOps<S> {
  const refuse = (): never => {
    throw new TypeError('these summaries cannot be merged or stored')
  }
  return { create, merge: refuse, write: refuse, read: refuse }
}

/**
 * Bounds the expectation μ of a sum of independent terms in [0, `maxValue`], given the sum that was
 * observed. The bounds hold however the values are distributed.
 *
 * Let R = maxValue × ln(1 / failureProbability). The sum exceeds μ by t with at most that
 * probability if t² = 2Rμ + 2Rt/3 (Bernstein's inequality), and it falls short of μ by t with at
 * most that probability if t² = 2Rμ (Chernoff's). Putting μ = sum ∓ t and solving for t gives the
 * margins.
 */
export function boundExpectation(
  sum: number,
  maxValue: number,
  failureProbability: number,
): Bracket {
  const r = maxValue * Math.log(1 / failureProbability)
  const below = Math.sqrt((4 / 9) * r * r + 2 * r * sum) - (2 / 3) * r
  const above = Math.sqrt(r * r + 2 * r * sum) + r
  return { lower: Math.max(0, sum - below), estimate: sum, upper: sum + above }
}

/** The bracket of a sum that is known exactly. */
export function exactly(sum: number): Bracket {
  return { lower: sum, estimate: sum, upper: sum }
}
