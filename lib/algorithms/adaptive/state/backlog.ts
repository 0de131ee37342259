/**
 * Points on their way into the table of windows. If each were added as it came, it would wait on a
 * chain of cache misses to reach its window. So points are queued and sorted by their windows'
 * priorities, and those of one window share that cost. One queue fills while the other drains, so
 * that no single call takes long. The points of a track come in order of window already, and skip the
 * queue.
 */

import { RUN_POINTS, threadRun, type Run } from '../../../kernels/run.js'
import type { Ladder } from './ladder.js'
import { locateGridCells, locateRun } from './locate-run.js'

/** A queue holds one point for each 32 bytes of `maxBytes`, up to this many. */
const MAX_QUEUED_POINTS = 2 ** 17

const BUCKETS_PER_WINDOW = 16

/** A run skips the queue if so many of its points in a row share a window, on average. */
const MIN_POINTS_IN_A_ROW = 8

/** Points with the priorities of their windows. */
class Queue {
  length = 0
  readonly coords: Float64Array
  readonly priorities: Int32Array

  constructor(capacity: number) {
    this.coords = new Float64Array(2 * capacity)
    this.priorities = new Int32Array(capacity)
  }
}

export class Backlog {
  private readonly capacity: number
  private readonly filling: Queue
  private readonly draining: Queue
  /** How many points of `draining` are in the table already. */
  private drained = 0
  private readonly bucketEnds: Int32Array

  constructor(private readonly ladder: Ladder) {
    const { table } = ladder
    this.capacity = Math.min(table.layout.settings.maxBytes >>> 5, MAX_QUEUED_POINTS)
    this.filling = new Queue(this.capacity)
    this.draining = new Queue(this.capacity)
    this.bucketEnds = new Int32Array(this.capacity >>> 1)
  }

  get empty(): boolean {
    return this.filling.length === 0 && this.drained === this.draining.length
  }

  /** Takes the points of a run whose windows are still kept. The run began at `start` of `points`. */
  offer(points: Float64Array, start: number, run: Run): void {
    const { filling } = this
    const { coords, priorities } = filling
    const { count, windowHashes } = run
    const { highs } = windowHashes
    if (isInOrder(highs, count)) return this.addRun(run, highs, 0)
    // The threshold itself may be 2³², and comparing with a 32-bit integer is faster.
    const highestKept = (this.ladder.table.sample.threshold - 1) >>> 0
    let { length } = filling
    for (let k = 0, at = 2 * start; k < count; k++, at += 2) {
      // Every point is written and only a kept one advances the length, which avoids a random branch.
      coords[2 * length] = points[at]
      coords[2 * length + 1] = points[at + 1]
      priorities[length] = highs[k]
      length += Number(highs[k] >>> 0 <= highestKept)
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
    const { draining, drained } = this
    if (drained === draining.length) return this.sort()
    const count = Math.min(RUN_POINTS, draining.length - drained)
    const run = threadRun()
    this.drained += count
    locateRun(this.ladder.table.layout, draining.coords, drained, count, run)
    this.addRun(run, draining.priorities, drained)
  }

  /** Adds a run to the table, window by window. Its priorities begin at `first`. */
  private addRun(run: Run, priorities: Int32Array, first: number): void {
    const { count, columns, rows } = run
    locateGridCells(this.ladder.table.layout, run)
    for (let from = 0, to = 0; from < count; from = to) {
      const column = columns[from]
      const row = rows[from]
      while (to < count && columns[to] === column && rows[to] === row) to++
      this.ladder.addRun(priorities[first + from] >>> 0, run, from, to)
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
    const { size, threshold } = this.ladder.table.sample
    // With few windows, few buckets keep them apart, and those stay in the cache.
    const buckets = Math.min(length, BUCKETS_PER_WINDOW * (size + 256))
    const ends = this.bucketEnds.subarray(0, buckets).fill(0)
    const scale = ends.length / (threshold + 1)
    for (let i = 0; i < length; i++) {
      const priority = priorities[i] >>> 0
      if (priority < threshold) ends[(priority * scale) | 0]++
    }
    for (let k = 1; k < ends.length; k++) ends[k] += ends[k - 1]
    draining.length = ends.at(-1) ?? 0
    for (let i = 0; i < length; i++) {
      const priority = priorities[i] >>> 0
      if (priority >= threshold) continue
      const to = --ends[(priority * scale) | 0]
      draining.priorities[to] = priorities[i]
      draining.coords[2 * to] = coords[2 * i]
      draining.coords[2 * to + 1] = coords[2 * i + 1]
    }
    this.drained = filling.length = 0
  }
}

/** Whether the points of a run mostly have the same window as the point before. */
function isInOrder(priorities: Int32Array, count: number): boolean {
  let changesLeft = Math.floor(count / MIN_POINTS_IN_A_ROW)
  for (let k = 1; k < count && changesLeft > 0; k++) {
    if (priorities[k] !== priorities[k - 1]) changesLeft--
  }
  return changesLeft > 0
}
