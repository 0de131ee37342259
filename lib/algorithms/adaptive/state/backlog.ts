/**
 * Points on their way into the table of windows. If each were added as it came, it would wait on a
 * chain of cache misses to reach its window. So points are queued and sorted by their windows'
 * priorities, and those of one window share that cost. One queue fills while the other drains, so
 * that no single call takes long. The points of a track come in order of window already, and skip the
 * queue.
 */

import { prefixSums } from '../../../collections/csr.js'
import { RUN_POINTS, threadRun, type Run } from '../../../kernels/run.js'
import type { Ladder } from './ladder.js'
import { locateGridCells, locateRun } from './locate-run.js'

/**
 * A queue holds one point for so many bytes of the table, within these limits. A small table stays in
 * the cache, and gains nothing from a long queue.
 */
const QUEUE = { bytesPerPoint: 12, min: 2 ** 12, max: 2 ** 18 }

/** More buckets would keep the windows no better apart, and would take more of the cache. */
const BUCKETS_PER_WINDOW = 128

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
  /** How many points may wait. It never falls, or a single call could have a whole queue to drain. */
  private limit = QUEUE.min
  private readonly filling: Queue
  private readonly draining: Queue
  /** How many points of `draining` are in the table already. */
  private drained = 0
  private readonly bucketEnds: Int32Array

  constructor(private readonly ladder: Ladder) {
    this.capacity = queueLengthFor(ladder.table.layout.settings.maxBytes)
    this.filling = new Queue(this.capacity)
    this.draining = new Queue(this.capacity)
    this.bucketEnds = new Int32Array(this.capacity >>> 1)
  }

  get empty(): boolean {
    return this.filling.length === 0 && this.drained === this.draining.length
  }

  /** Takes those points of a run whose windows are still kept. */
  offer(run: Run): void {
    const { filling } = this
    const { sample } = this.ladder.table
    const priorities = run.windowHashes.highs
    const queued = run.selectBetween(priorities, 0, sample.threshold - 1)
    if (queued === 0) return
    if (isInOrder(priorities, run.count)) return this.addSelected(run, queued)
    run.copySelected(queued, filling.coords, filling.length)
    const { selected } = run
    const { priorities: queuedPriorities, length } = filling
    for (let k = 0; k < queued; k++) queuedPriorities[length + k] = priorities[selected[k]]
    filling.length += queued
    // Two points drain for each one queued, so the other queue is empty when it is needed.
    for (let due = 2 * queued; due > 0 && this.drained < this.draining.length; due -= RUN_POINTS) {
      this.step()
    }
    while (filling.length + RUN_POINTS > this.limit) this.step()
  }

  /** Moves one run of points into the table. If none is ready, it sorts those that are waiting. */
  step(): void {
    const { draining, drained } = this
    if (drained === draining.length) return this.sort()
    const count = Math.min(RUN_POINTS, draining.length - drained)
    const run = threadRun()
    this.drained += count
    locateRun(this.ladder.table.layout, draining.coords, drained, count, run)
    locateGridCells(this.ladder.table.layout, run)
    for (let from = 0; from < count;) {
      from = this.addWindow(run, from, draining.priorities[drained + from])
    }
    this.ladder.updateSomeStale()
  }

  /** Adds the first `count` selected points of a run to the table, without queueing them. */
  private addSelected(run: Run, count: number): void {
    const { selected, windowHashes } = run
    locateGridCells(this.ladder.table.layout, run)
    for (let k = 0; k < count;) {
      const from = selected[k]
      k += this.addWindow(run, from, windowHashes.highs[from]) - from
    }
    this.ladder.updateSomeStale()
  }

  /** Adds the points of a run from `from` on for as long as they share a window, and returns the next. */
  private addWindow(run: Run, from: number, priority: number): number {
    const { count, columns, rows } = run
    let to = from + 1
    while (to < count && columns[to] === columns[from] && rows[to] === rows[from]) to++
    this.ladder.addRun(priority >>> 0, run, from, to)
    return to
  }

  /**
   * Moves the waiting points to the other queue by a bucket sort. Two windows that share a bucket
   * stay mixed, which costs a little time and changes nothing else.
   */
  private sort(): void {
    const { filling, draining } = this
    const { size } = this.ladder.table.sample
    const buckets = Math.min(filling.length, BUCKETS_PER_WINDOW * (size + 64))
    const ends = this.bucketEnds.subarray(0, buckets).fill(0)
    // The bucket is taken from the low bits, because the threshold makes the high ones uneven.
    const mask = 2 ** (31 - Math.clz32(ends.length | 1)) - 1
    countBuckets(filling, mask, ends)
    prefixSums(ends.subarray(0, mask + 1))
    moveToBuckets(filling, mask, ends, draining)
    draining.length = filling.length
    this.drained = filling.length = 0
    const wanted = Math.min(this.capacity, queueLengthFor(this.ladder.byteCost))
    this.limit = Math.max(this.limit, wanted)
  }
}

function queueLengthFor(tableBytes: number): number {
  return Math.min(QUEUE.max, Math.max(QUEUE.min, Math.floor(tableBytes / QUEUE.bytesPerPoint)))
}

function countBuckets({ priorities, length }: Queue, mask: number, counts: Int32Array): void {
  for (let i = 0; i < length; i++) counts[priorities[i] & mask]++
}

function moveToBuckets(from: Queue, mask: number, ends: Int32Array, into: Queue): void {
  const { priorities, coords, length } = from
  const { priorities: sortedPriorities, coords: sortedCoords } = into
  for (let i = 0; i < length; i++) {
    const to = --ends[priorities[i] & mask]
    sortedPriorities[to] = priorities[i]
    sortedCoords[2 * to] = coords[2 * i]
    sortedCoords[2 * to + 1] = coords[2 * i + 1]
  }
}

/** Whether the points of a run mostly have the same window as the point before. */
function isInOrder(priorities: Int32Array, count: number): boolean {
  // The first few points tell as much as all of them would.
  const tried = Math.min(count, 8 * MIN_POINTS_IN_A_ROW)
  let changes = 0
  for (let k = 1; k < tried; k++) changes += Number(priorities[k] !== priorities[k - 1])
  return tried > MIN_POINTS_IN_A_ROW * (changes + 1)
}
