/** Compressed sparse rows (CSR): many lists of integers, stored end to end in one typed array. */

import type { Task } from '../runtime/scheduler.js'

/** How many entries a task handles between pauses. */
const STRIDE = 1 << 16

/** List k is the part of `members` from `first[k]` up to, but not including, `first[k + 1]`. */
export interface Csr {
  first: Int32Array
  members: Int32Array
}

/** Groups indices by a stable counting sort. List k has the indices whose label is k. */
export function* groupBy(labels: Int32Array, labelCount: number): Task<Csr> {
  const first = new Int32Array(labelCount + 1)
  for (let i = 0; i < labels.length; i++) {
    first[labels[i]]++
    if ((i + 1) % STRIDE === 0) yield
  }
  for (let k = 0; k < labelCount; k++) first[k + 1] += first[k]
  const members = new Int32Array(labels.length)
  for (let i = labels.length - 1; i >= 0; i--) {
    members[--first[labels[i]]] = i
    if ((i + 1) % STRIDE === 0) yield
  }
  return { first, members }
}

/** Returns, for each item, the numbers of the lists that contain it, in ascending order. */
export function* transpose({ first, members }: Csr, itemCount: number): Task<Csr> {
  const starts = new Int32Array(itemCount + 1)
  const owners = new Int32Array(members.length)
  for (let from = 0; from < members.length; from += STRIDE) {
    if (from > 0) yield
    const to = Math.min(members.length, from + STRIDE)
    for (let k = from; k < to; k++) starts[members[k]]++
  }
  for (let item = 0; item < itemCount; item++) starts[item + 1] += starts[item]
  for (let set = first.length - 2; set >= 0; set--) {
    for (let k = first[set]; k < first[set + 1]; k++) owners[--starts[members[k]]] = set
    if ((set & 2047) === 2047) yield
  }
  return { first: starts, members: owners }
}
