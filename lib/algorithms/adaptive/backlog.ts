import type { WindowSample } from '../../sketch/window-sample.js'
import { RECORD, type Summary } from './summary.js'

/**
 * Points on their way into the sample. Taken one by one, each would wait on a chain of cache misses
 * to reach its window. Sorted by priority, those of one window share that cost.
 */
export class Backlog {
  private length = 0
  private readonly records: Float64Array
  private readonly priorities: Uint32Array
  private readonly order: Int32Array
  private readonly starts: Int32Array
  private readonly key = new Float64Array(2)

  constructor(
    private readonly sample: WindowSample<Summary>,
    private readonly capacity: number,
  ) {
    this.records = new Float64Array(RECORD * capacity)
    this.priorities = new Uint32Array(capacity)
    this.order = new Int32Array(capacity)
    this.starts = new Int32Array((capacity >> 1) + 1)
  }

  /** Takes those of a run of points whose windows the sample still keeps. */
  offer(places: Float64Array, cells: Float64Array, hashes: Int32Array, count: number): void {
    if (this.length + count > this.capacity) this.flush()
    const { records, priorities } = this
    const { threshold } = this.sample
    let { length } = this
    for (let i = 0; i < count; i++) {
      const priority = hashes[2 * i] >>> 0
      if (priority >= threshold) continue
      const at = RECORD * length
      priorities[length++] = priority
      records[at] = places[4 * i]
      records[at + 1] = places[4 * i + 1]
      records[at + 2] = places[4 * i + 2]
      records[at + 3] = places[4 * i + 3]
      records[at + 4] = cells[2 * i]
      records[at + 5] = cells[2 * i + 1]
    }
    this.length = length
  }

  flush(): void {
    const { records, priorities, order, sample, key, length } = this
    if (length === 0) return
    this.sort()
    this.length = 0
    for (let from = 0, to = 0; from < length; from = to) {
      const priority = priorities[order[from]]
      key[0] = records[RECORD * order[from]]
      key[1] = records[RECORD * order[from] + 1]
      for (to++; to < length; to++) {
        const at = RECORD * order[to]
        if (records[at] !== key[0] || records[at + 1] !== key[1]) break
      }
      if (priority >= sample.threshold) continue
      const window = sample.open(priority, key)
      window.summary.add(records, order, from, to)
      sample.recharge(window)
    }
  }

  /** A counting sort on the leading part of the priority, which is as good as a whole one here. */
  private sort(): void {
    const { priorities, order, starts, length } = this
    const buckets = starts.length - 1
    const scale = buckets / (this.sample.threshold + 1)
    starts.fill(0)
    for (let i = 0; i < length; i++) starts[(priorities[i] * scale) | 0]++
    for (let k = 0; k < buckets; k++) starts[k + 1] += starts[k]
    for (let i = length - 1; i >= 0; i--) order[--starts[(priorities[i] * scale) | 0]] = i
  }
}
