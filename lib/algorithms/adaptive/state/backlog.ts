/**
 * Points on their way into the table of windows. If each were added as it came, it would wait on a
 * chain of cache misses to reach its window. So points are queued and sorted by their windows'
 * priorities, and those of one window share that cost. One queue fills while the other drains, so
 * that no single call takes long.
 */

import type { Ladder } from './ladder.js'
import { PointRun, RUN_POINTS } from './point-run.js'

/** A queue holds one point for each 32 bytes of `maxBytes`, up to this many. */
const MAX_QUEUED_POINTS = 2 ** 17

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

export class Backlog {
  private readonly capacity: number
  private readonly filling: Queue
  private readonly draining: Queue
  /** How many points of `draining` are in the table already. */
  private drained = 0
  private readonly bucketEnds: Int32Array
  private readonly run: PointRun

  constructor(private readonly ladder: Ladder) {
    const { table } = ladder
    this.capacity = Math.min(table.layout.settings.maxBytes >>> 5, MAX_QUEUED_POINTS)
    this.filling = new Queue(this.capacity)
    this.draining = new Queue(this.capacity)
    this.bucketEnds = new Int32Array(this.capacity >>> 1)
    this.run = new PointRun(table.layout)
  }

  get empty(): boolean {
    return this.filling.length === 0 && this.drained === this.draining.length
  }

  /** Queues those points of a run whose windows are still kept. `windowHashes` has two words each. */
  offer(points: Float64Array, start: number, count: number, windowHashes: Int32Array): void {
    const { filling } = this
    const { coords, priorities } = filling
    // The threshold itself may be 2³², and comparing with a 32-bit integer is faster.
    const highestKept = (this.ladder.table.sample.threshold - 1) >>> 0
    let { length } = filling
    for (let i = 0, at = 2 * start; i < count; i++, at += 2) {
      const priority = windowHashes[2 * i] >>> 0
      if (priority > highestKept) continue
      coords[2 * length] = points[at]
      coords[2 * length + 1] = points[at + 1]
      priorities[length++] = priority
    }
    const queued = length - filling.length
    filling.length = length
    // Two points drain for each one queued, so the other queue is empty when it is needed.
    for (let due = 2 * queued; due > 0 && this.drained < this.draining.length; due -= RUN_POINTS) {
      this.step()
    }
    while (filling.length + RUN_POINTS > this.capacity) this.step()
  }

  /** Moves one run of points into the table. If none is ready, it sorts those that are waiting. */
  step(): void {
    const { draining, drained, run } = this
    if (drained === draining.length) return this.sort()
    const count = Math.min(RUN_POINTS, draining.length - drained)
    this.drained += count
    run.locate(draining.coords, drained, count)
    const { windowCoords } = run
    for (let from = 0, to = 0; from < count; from = to) {
      const column = windowCoords[4 * from]
      const row = windowCoords[4 * from + 1]
      while (to < count && windowCoords[4 * to] === column && windowCoords[4 * to + 1] === row) to++
      this.ladder.addRun(draining.priorities[drained + from], run, from, to)
    }
    this.ladder.updateSomeStale()
  }

  /**
   * Moves the waiting points to the other queue by a bucket sort. Two windows that share a bucket
   * stay mixed, which costs a little time and changes nothing else.
   */
  private sort(): void {
    const { filling, draining } = this
    const { priorities, coords, length } = filling
    const { threshold } = this.ladder.table.sample
    const ends = this.bucketEnds.subarray(0, length).fill(0)
    const scale = ends.length / (threshold + 1)
    for (let i = 0; i < length; i++) {
      if (priorities[i] < threshold) ends[(priorities[i] * scale) | 0]++
    }
    for (let k = 1; k < ends.length; k++) ends[k] += ends[k - 1]
    draining.length = ends.at(-1) ?? 0
    for (let i = 0; i < length; i++) {
      if (priorities[i] >= threshold) continue
      const to = --ends[(priorities[i] * scale) | 0]
      draining.priorities[to] = priorities[i]
      draining.coords[2 * to] = coords[2 * i]
      draining.coords[2 * to + 1] = coords[2 * i + 1]
    }
    this.drained = filling.length = 0
  }
}
