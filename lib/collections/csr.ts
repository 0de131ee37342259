/** Compressed sparse rows (CSR): many lists of integers, stored end to end in one typed array. */

import { inRanges, type Task } from '../runtime/scheduler.js'

/** How many entries a task handles between pauses. */
const STRIDE = 1 << 16

/** List k is the part of `members` from `first[k]` up to, but not including, `first[k + 1]`. */
export interface Csr {
  first: Int32Array
  members: Int32Array
}

/** Groups indices by a stable counting sort. List k has the indices whose label is k. */
export function* groupBy(labels: Int32Array, labelCount: number): Task<Csr> {
  const first = yield* startsOf(labels, labelCount)
  const members = new Int32Array(labels.length)
  const next = first.slice()
  yield* inRanges(labels.length, (from, to) => scatter(labels, from, to, next, members), STRIDE)
  return { first, members }
}

/** Returns, for each item, the numbers of the lists that contain it, in ascending order. */
export function* transpose(lists: Csr, itemCount: number): Task<Csr> {
  const first = yield* startsOf(lists.members, itemCount)
  const members = new Int32Array(lists.members.length)
  const next = first.slice()
  yield* inListRanges(lists, (from, to) => scatterLists(lists, from, to, next, members))
  return { first, members }
}

/** Visits all the lists, in ranges that have few enough entries to pause between. */
export function inListRanges(
  { first }: Csr,
  visit: (from: number, to: number) => void,
): Task<void> {
  const count = first.length - 1
  return inRanges(count, visit, Math.ceil((count * STRIDE) / Math.max(1, first[count])))
}

/** The offsets of a counting sort: where each label's entries start once they are sorted. */
function* startsOf(labels: Int32Array, labelCount: number): Task<Int32Array> {
  const starts = new Int32Array(labelCount + 1)
  yield* inRanges(labels.length, (from, to) => countLabels(labels, from, to, starts), STRIDE)
  prefixSums(starts)
  return starts
}

function countLabels(labels: Int32Array, from: number, to: number, counts: Int32Array): void {
  for (let i = from; i < to; i++) counts[labels[i] + 1]++
}

/** Replaces each value by the sum of the values up to and including it. */
export function prefixSums(values: Int32Array): void {
  for (let k = 1; k < values.length; k++) values[k] += values[k - 1]
}

function scatter(
  labels: Int32Array,
  from: number,
  to: number,
  next: Int32Array,
  out: Int32Array,
): void {
  for (let i = from; i < to; i++) out[next[labels[i]]++] = i
}

function scatterLists(
  lists: Csr,
  from: number,
  to: number,
  next: Int32Array,
  out: Int32Array,
): void {
  const { first, members } = lists
  for (let list = from; list < to; list++) {
    for (let k = first[list]; k < first[list + 1]; k++) out[next[members[k]]++] = list
  }
}
