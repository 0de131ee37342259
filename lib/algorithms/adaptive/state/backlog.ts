import type { WindowSample } from '../../../sketches/window-sample.js'
import type { WindowLayout } from './layout.js'
import { locateRun, places, RUN } from './point-run.js'
import type { Summary } from './summary.js'

/** Points with the priorities of their windows. */
class Queue {
  length = 0
  readonly coords: Float64Array
  readonly priorities: Uint32Array

  constructor(capacity: number) {
    this.coords = new Float64Array(2 * capacity)
    this.priorities = new Uint32Array(capacity)
  }
}

/**
 * Points on their way into the sample. Taken one by one, each would wait on a chain of cache misses
 * to reach its window. Sorted by priority, those of one window share that cost. One queue fills
 * while the other drains, so no single call takes long.
 */
export class Backlog {
  private readonly capacity: number
  private readonly filling: Queue
  private readonly sorted: Queue
  private drained = 0
  private readonly starts: Int32Array
  private readonly key = new Float64Array(2)

  constructor(
    private readonly layout: WindowLayout,
    private readonly sample: WindowSample<Summary>,
  ) {
    this.capacity = Math.min(layout.settings.maxBytes >>> 5, 2 ** 17)
    this.filling = new Queue(this.capacity)
    this.sorted = new Queue(this.capacity)
    this.starts = new Int32Array(this.capacity >>> 1)
  }

  get empty(): boolean {
    return this.filling.length === 0 && this.drained === this.sorted.length
  }

  /** Takes those of a run of points whose windows the sample still keeps. */
  offer(points: Float64Array, start: number, count: number, hashes: Int32Array): void {
    const { filling } = this
    const { coords, priorities } = filling
    const highest = (this.sample.threshold - 1) >>> 0
    let { length } = filling
    for (let i = 0, at = 2 * start; i < count; i++, at += 2) {
      const priority = hashes[2 * i] >>> 0
      if (priority > highest) continue
      coords[2 * length] = points[at]
      coords[2 * length + 1] = points[at + 1]
      priorities[length++] = priority
    }
    const taken = length - filling.length
    filling.length = length
    // Draining outpaces filling, so the sorted queue is empty by the time it is needed.
    for (let left = 2 * taken; left > 0 && this.drained < this.sorted.length; left -= RUN)
      this.step()
    while (filling.length + RUN > this.capacity) this.step()
  }

  /** Moves a run of points into the sample, or sorts those that wait. */
  step(): void {
    const { sorted, sample, key, drained } = this
    if (drained === sorted.length) return this.sort()
    const count = Math.min(RUN, sorted.length - drained)
    this.drained += count
    locateRun(this.layout, sorted.coords, drained, count)
    for (let from = 0, to = 0; from < count; from = to) {
      const column = (key[0] = places[4 * from])
      const row = (key[1] = places[4 * from + 1])
      while (to < count && places[4 * to] === column && places[4 * to + 1] === row) to++
      const priority = sorted.priorities[drained + from]
      if (priority >= sample.threshold) continue
      const window = sample.open(priority, key)
      window.summary.addRun(from, to)
      sample.recharge(window)
    }
  }

  /** A counting sort on the leading part of the priority, which is as good as a whole one here. */
  private sort(): void {
    const { filling, sorted, sample } = this
    const { priorities, coords, length } = filling
    const { threshold } = sample
    const starts = this.starts.subarray(0, length).fill(0)
    const scale = starts.length / (threshold + 1)
    for (let i = 0; i < length; i++)
      if (priorities[i] < threshold) starts[(priorities[i] * scale) | 0]++
    for (let k = 1; k < starts.length; k++) starts[k] += starts[k - 1]
    sorted.length = starts.at(-1) ?? 0
    for (let i = 0; i < length; i++) {
      if (priorities[i] >= threshold) continue
      const to = --starts[(priorities[i] * scale) | 0]
      sorted.priorities[to] = priorities[i]
      sorted.coords[2 * to] = coords[2 * i]
      sorted.coords[2 * to + 1] = coords[2 * i + 1]
    }
    this.drained = filling.length = 0
  }
}
