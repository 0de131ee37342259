// Bottom-k sampling keeps the k windows with the smallest hashes. The next smallest hash, as a
// fraction of the hash range, is the probability with which a window was kept. Dividing the
// sample's sum by it estimates the sum over all windows. The bounds treat that fraction as fixed.
//
// Source: Thorup, "Bottom-k and priority sampling, set similarity and subset sums with minimal
// independence" (STOC 2013).

import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import { boundExpectation, exactly, type Sample, type Sampler, type SummaryOps } from './sampler.js'
import { NO_SLOT, WindowSample } from './window-sample.js'

export class BottomK<S> implements Sampler<S> {
  private readonly kept: WindowSample
  /** The summary of the window in each slot. */
  private readonly summaries: (S | undefined)[] = []

  constructor(
    private readonly summaryOps: SummaryOps<S>,
    private readonly size: number,
    private readonly keyLength: number,
  ) {
    this.kept = new WindowSample(keyLength, (slot) => (this.summaries[slot] = undefined))
  }

  /** The size without the summaries. */
  static bytesFor(summaryCount: number, keyLength: number): number {
    return WindowSample.bytesFor(summaryCount, keyLength)
  }

  get summaryCount(): number {
    return this.kept.size
  }

  get bytes(): number {
    return BottomK.bytesFor(this.summaryCount, this.keyLength)
  }

  admit(high: number, _low: number, key: ArrayLike<number>): S | undefined {
    const { kept } = this
    const priority = high >>> 0
    if (priority >= kept.threshold) return undefined
    let slot = kept.find(priority, key)
    if (slot === NO_SLOT) {
      slot = kept.insert(priority, key)
      this.fill(slot, this.summaryOps.create(kept.keyOf(slot)))
    }
    // Making room for a new window may have dropped that very window, and then this is undefined.
    return this.summaries[slot]
  }

  sample(): Sample<S> {
    const { complete, fraction } = this.kept
    const summaries = Array.from(this.kept.slots(), (slot) => this.summaries[slot]!)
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

  merge({ kept, summaries }: BottomK<S>): void {
    this.kept.lowerThreshold(kept.threshold)
    for (const slot of kept.slots()) {
      const summary = this.admit(kept.priorityOf(slot), 0, kept.keyOf(slot))
      if (summary === undefined) break
      this.summaryOps.merge(summary, summaries[slot]!)
    }
  }

  write(out: ByteWriter): void {
    this.kept.write(out, (slot) => this.summaryOps.write(this.summaries[slot]!, out))
  }

  read(input: ByteReader): void {
    const { kept } = this
    kept.read(input, (slot) => this.fill(slot, this.summaryOps.read(input, kept.keyOf(slot))))
  }

  /** Gives a new window its summary, and drops the last window if there are now too many. */
  private fill(slot: number, summary: S): void {
    this.summaries[slot] = summary
    if (this.kept.size > this.size) this.kept.dropLast()
  }
}
