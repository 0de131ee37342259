/**
 * Finds connected components with a union-find structure. No disc or edge can join two components,
 * so each is solved alone and their bounds add up.
 */

import { IntList } from '../../collections/lists.js'
import { TOLERANCE } from '../../geometry/space.js'
import type { Task } from '../../runtime/scheduler.js'
import { PAUSE_MASK } from '../work-meter.js'
import type { NeighbourIndex } from './neighbour-index.js'

/**
 * A group with at least this many items is joined to everything in its runs without distance tests.
 * That keeps the time linear on dense input, and at worst leaves two components under one label.
 */
const DENSE_GROUP = 8

/** Labels the items so that no disc or edge joins two labels. */
export function* components(index: NeighbourIndex): Task<{ labels: Int32Array; count: number }> {
  const { size, groupOf } = index
  const parent = new Int32Array(size)
  for (let item = 0; item < size; item++) parent[item] = item
  const near = new IntList()
  for (let start = 0, end = 0; start < size; start = end) {
    const group = groupOf[start]
    while (end < size && groupOf[end] === group) end++
    if (end - start >= DENSE_GROUP) {
      const runs = index.runs
      for (let k = index.firstRun[group]; k < index.firstRun[group + 1]; k += 2) {
        for (let other = runs[k]; other < runs[k + 1]; other++) join(parent, start, other)
        index.meter.steps += runs[k + 1] - runs[k]
      }
    } else {
      for (let item = start; item < end; item++) {
        index.near(item, 2 + 4 * TOLERANCE, 1, near)
        for (let k = 0; k < near.length; k++) {
          if (near.values[k] < item) join(parent, item, near.values[k])
        }
      }
    }
    if (index.meter.shouldYield()) yield
  }
  // A parent never has a higher number than its child, so one pass in order labels every item.
  let count = 0
  for (let item = 0; item < size; item++) {
    parent[item] = parent[item] === item ? count++ : parent[parent[item]]
    if ((item & PAUSE_MASK) === PAUSE_MASK) yield
  }
  return { labels: parent, count }
}

function join(parent: Int32Array, a: number, b: number): void {
  while (parent[a] !== a) a = parent[a] = parent[parent[a]]
  while (parent[b] !== b) b = parent[b] = parent[parent[b]]
  parent[Math.max(a, b)] = Math.min(a, b)
}
