import { TOLERANCE } from '../../geometry/space.js'
import { IntList } from '../../collections/lists.js'
import { PAUSE_MASK, type NeighbourIndex } from './neighbour-index.js'
import type { Task } from '../../runtime/scheduler.js'

/** From this many items a group is joined to its neighbours unchecked, to keep the time linear. */
const CROWDED = 8

/** Labels the items so that no disc or edge joins two labels. */
export function* components(scene: NeighbourIndex): Task<{ labels: Int32Array; count: number }> {
  const { size, groupOf } = scene
  const parent = new Int32Array(size)
  for (let item = 0; item < size; item++) parent[item] = item
  const near = new IntList()
  for (let start = 0, end = 0; start < size; start = end) {
    const group = groupOf[start]
    while (end < size && groupOf[end] === group) end++
    if (end - start >= CROWDED) {
      const runs = scene.runs.values
      for (let k = scene.firstRun.values[group]; k < scene.firstRun.values[group + 1]; k += 2) {
        for (let other = runs[k]; other < runs[k + 1]; other++) join(parent, start, other)
        scene.work += runs[k + 1] - runs[k]
      }
    } else {
      for (let item = start; item < end; item++) {
        scene.near(item, 2 + 4 * TOLERANCE, 1, near)
        for (let k = 0; k < near.length; k++) {
          if (near.values[k] < item) join(parent, item, near.values[k])
        }
      }
    }
    if (scene.due) yield
  }
  // A parent never has a higher number than its child, so one pass in order labels all.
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
