// Bottom-k sampling keeps the k windows with the smallest hashes. The next smallest hash, as a
// fraction of the hash range, is the probability with which a window was kept. Dividing the
// sample's sum by it estimates the sum over all windows. The bounds treat that fraction as fixed.
//
// Source: Thorup, "Bottom-k and priority sampling, set similarity and subset sums with minimal
// independence" (STOC 2013).

import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import { boundExpectation, exactly, type Sample, type Sampler, type SummaryOps } from './sampler.js'
import { WindowSample } from './window-sample.js'

export class BottomK<S> implements Sampler<S> {
  private readonly kept: WindowSample<S>

  constructor(
    summaryOps: SummaryOps<S>,
    size: number,
    private readonly keyLength: number,
  ) {
    // Every window costs 1, so a budget of `size` keeps that many windows.
    this.kept = new WindowSample({ ...summaryOps, charge: () => 1 }, size, keyLength)
  }

  /** The size without the summaries: a threshold and a count, then a hash and a key per window. */
  static bytesFor(summaryCount: number, keyLength: number): number {
    return 12 + summaryCount * (4 + 8 * keyLength)
  }

  get summaryCount(): number {
    return this.kept.charge
  }

  get bytes(): number {
    return BottomK.bytesFor(this.summaryCount, this.keyLength)
  }

  admit(high: number, _low: number, key: ArrayLike<number>): S | undefined {
    const { kept } = this
    const priority = high >>> 0
    if (priority >= kept.threshold) return undefined
    const window = kept.open(priority, key)
    if (window.charge === 0) kept.recharge(window)
    // Counting a new window may have evicted that very window.
    return priority < kept.threshold ? window.summary : undefined
  }

  sample(): Sample<S> {
    const { complete, fraction } = this.kept
    const summaries = this.kept.windows().map(({ summary }) => summary)
    const scale: Sample<S>['scale'] = (sum, maxValue, failureProbability) => {
      const { lower, upper } = boundExpectation(sum, maxValue, failureProbability)
      return {
        // The sampled windows alone are worth `sum`.
        lower: Math.max(sum, lower / fraction),
        estimate: sum / fraction,
        upper: upper / fraction,
      }
    }
    const weights = summaries.map(() => 1)
    return { summaries, weights, complete, bytes: this.bytes, scale: complete ? exactly : scale }
  }

  merge(other: BottomK<S>): void {
    this.kept.merge(other.kept)
  }

  write(out: ByteWriter): void {
    this.kept.write(out)
  }

  read(input: ByteReader): void {
    this.kept.read(input)
  }
}
