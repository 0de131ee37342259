/** Sorts on typed arrays: one that can be paused, and two that are fast on short lists. */

import type { Task } from '../runtime/scheduler.js'
import { where } from './lists.js'

/** The merge sort starts from runs of this length, which insertion sort puts in order. */
const RUN = 8
/** How many entries the merge sort handles between pauses. */
const STRIDE = 1 << 16
/** The bucket sort of points cannot pause. With this many it takes up to about 20 ms. */
const MAX_BUCKET_SORTED = 200_000
/** If a bucket has more values than this, insertion sort could take quadratic time. */
const MAX_BUCKET = 32

/**
 * Returns the indices of points in ascending order of x, then y, then z. The sort is stable. The
 * built-in one cannot be paused, and takes seconds on millions of points.
 */
export function* sortPoints(coords: Float64Array): Task<Int32Array> {
  const n = coords.length / 3
  if (isSorted(coords)) return where(n, () => true)
  return (
    (n > RUN && n <= MAX_BUCKET_SORTED && bucketSortPoints(coords)) ||
    (yield* mergeSortPoints(coords))
  )
}

function isSorted(coords: Float64Array): boolean {
  for (let i = 1; 3 * i < coords.length; i++) {
    const step = coords[3 * i] - coords[3 * i - 3]
    if (step < 0 || (step === 0 && winsTie(coords, i, i - 1))) return false
  }
  return true
}

/** It is several times as fast as a merge sort, but gives up if many points share a bucket. */
function bucketSortPoints(coords: Float64Array): Int32Array | undefined {
  const n = coords.length / 3
  let least = Infinity
  let most = -Infinity
  for (let at = 0; at < coords.length; at += 3) {
    if (coords[at] < least) least = coords[at]
    if (coords[at] > most) most = coords[at]
  }
  const scale = n / (most - least)
  if (!(scale > 0 && scale < Infinity)) return undefined
  const starts = new Int32Array(n + 2)
  // This counts the pairs that share a bucket, which bounds the moves of the insertion sort.
  let pairs = 0
  for (let i = 0; i < n; i++) pairs += starts[(((coords[3 * i] - least) * scale) | 0) + 1]++
  if (pairs > MAX_BUCKET * n) return undefined
  for (let bucket = 0; bucket <= n; bucket++) starts[bucket + 1] += starts[bucket]
  const order = new Int32Array(n)
  for (let i = 0; i < n; i++) order[starts[((coords[3 * i] - least) * scale) | 0]++] = i
  for (let k = 1; k < n; k++) {
    const i = order[k]
    const key = coords[3 * i]
    let at = k
    for (; at > 0; at--) {
      const other = coords[3 * order[at - 1]]
      if (key > other || (key === other && !winsTie(coords, i, order[at - 1]))) break
      order[at] = order[at - 1]
    }
    order[at] = i
  }
  return order
}

function* mergeSortPoints(coords: Float64Array): Task<Int32Array> {
  const n = coords.length / 3
  let from: Sorted = { keys: new Float64Array(n), order: new Int32Array(n) }
  for (let start = 0; start < n; start += RUN) {
    insertRun(coords, from, start, Math.min(n, start + RUN))
    if ((start + RUN) % STRIDE === 0) yield
  }
  if (n <= RUN) return from.order
  let to: Sorted = { keys: new Float64Array(n), order: new Int32Array(n) }
  for (let width = RUN; width < n; width *= 2) {
    for (let start = 0; start < n; start += 2 * width) {
      const middle = Math.min(n, start + width)
      const end = Math.min(n, middle + width)
      for (let at = start, left = start; at < end; at += STRIDE) {
        const stop = Math.min(end, at + STRIDE)
        left = merge(coords, from, to, at, stop, left, middle, end)
        if (stop % STRIDE === 0) yield
      }
    }
    ;[from, to] = [to, from]
  }
  return from.order
}

/** The keys travel with the indices, so that a merge reads memory in order. */
interface Sorted {
  keys: Float64Array
  order: Int32Array
}

/** Whether point i comes before point j, given that they have the same x. */
function winsTie(coords: Float64Array, i: number, j: number): boolean {
  return (coords[3 * i + 1] - coords[3 * j + 1] || coords[3 * i + 2] - coords[3 * j + 2]) < 0
}

function insertRun(coords: Float64Array, { keys, order }: Sorted, from: number, to: number): void {
  for (let i = from; i < to; i++) {
    const key = coords[3 * i]
    let at = i
    for (; at > from; at--) {
      if (key > keys[at - 1] || (key === keys[at - 1] && !winsTie(coords, i, order[at - 1]))) break
      keys[at] = keys[at - 1]
      order[at] = order[at - 1]
    }
    keys[at] = key
    order[at] = i
  }
}

/**
 * Merges the two runs that meet at `middle` into the positions from `at` up to `stop`. `left` is
 * the next entry of the first run, and its new value is returned so that the merge can resume.
 */
function merge(
  coords: Float64Array,
  { keys, order }: Sorted,
  to: Sorted,
  at: number,
  stop: number,
  left: number,
  middle: number,
  end: number,
): number {
  for (let right = middle + at - left; at < stop; at++) {
    let takeRight: number
    if (left === middle || right === end) takeRight = Number(left === middle)
    else if (keys[right] !== keys[left]) takeRight = Number(keys[right] < keys[left])
    else takeRight = Number(winsTie(coords, order[right], order[left]))
    const next = left + takeRight * (right - left)
    to.keys[at] = keys[next]
    to.order[at] = order[next]
    right += takeRight
    left += 1 - takeRight
  }
  return left
}

/**
 * Sorts the first `count` values and their keys in place, by ascending key. It is a Shell sort
 * whose gaps shrink by a factor of 2.3, and a plain insertion sort up to 24 values.
 */
export function sortByKey(values: Int32Array, keys: Float64Array, count: number): void {
  for (let gap = count > 24 ? (count / 2.3) | 1 : 1; ; gap = gap > 4 ? (gap / 2.3) | 1 : 1) {
    insertionPass(values, keys, count, gap)
    if (gap === 1) return
  }
}

function insertionPass(values: Int32Array, keys: Float64Array, count: number, gap: number): void {
  for (let i = gap; i < count; i++) {
    const key = keys[i]
    const value = values[i]
    let at = i
    for (; at >= gap && keys[at - gap] > key; at -= gap) {
      keys[at] = keys[at - gap]
      values[at] = values[at - gap]
    }
    keys[at] = key
    values[at] = value
  }
}

/**
 * Sorts values by keys that are spread over a known range, in linear expected time. It deals them
 * into about one bucket per value, and then sorts within the buckets.
 */
export class BucketSorter {
  private starts = new Int32Array(0)
  private keys = new Float64Array(0)
  private values = new Int32Array(0)

  /** Sorts the first `count` values and their keys in place. Each key is from 0 to `maxKey`. */
  sort(values: Int32Array, keys: Float64Array, count: number, maxKey: number): void {
    if (count <= RUN) return sortByKey(values, keys, count)
    if (this.keys.length < count) {
      this.starts = new Int32Array(4 * count + 2)
      this.keys = new Float64Array(2 * count)
      this.values = new Int32Array(2 * count)
    }
    const { starts, keys: oldKeys, values: oldValues } = this
    const buckets = 2 * count
    const scale = buckets / maxKey
    for (let bucket = 0; bucket <= buckets + 1; bucket++) starts[bucket] = 0
    for (let i = 0; i < count; i++) {
      oldValues[i] = values[i]
      oldKeys[i] = keys[i]
      starts[((keys[i] * scale) | 0) + 1]++
    }
    let fullest = 0
    for (let bucket = 1; bucket <= buckets + 1; bucket++) {
      if (starts[bucket] > fullest) fullest = starts[bucket]
      starts[bucket] += starts[bucket - 1]
    }
    for (let i = 0; i < count; i++) {
      const at = starts[(oldKeys[i] * scale) | 0]++
      keys[at] = oldKeys[i]
      values[at] = oldValues[i]
    }
    if (fullest > MAX_BUCKET) sortByKey(values, keys, count)
    else insertionPass(values, keys, count, 1)
  }
}
