/**
 * Finds connected components with a union-find structure. No disc or edge can join two components,
 * so each is solved alone and their bounds add up.
 */

import { IntList } from '../../collections/lists.js'
import { TOLERANCE } from '../../geometry/space.js'
import { inRanges, type Task } from '../../runtime/scheduler.js'
import type { NeighbourIndex } from './neighbour-index.js'

/**
 * A group with at least this many items is joined to everything in its runs without distance tests.
 * That keeps the time linear on dense input, and at worst leaves two components under one label.
 */
const DENSE_GROUP = 8

/** Labels the items so that no disc or edge joins two labels. */
export function* components(index: NeighbourIndex): Task<{ labels: Int32Array; count: number }> {
  const forest = new UnionFind(index)
  yield* index.meter.forEach(index.size, (item) => forest.joinNeighbours(item))
  yield* inRanges(index.size, (from, to) => forest.label(from, to))
  return { labels: forest.parent, count: forest.labelCount }
}

class UnionFind {
  readonly parent: Int32Array
  labelCount = 0
  private readonly near = new IntList()

  constructor(private readonly index: NeighbourIndex) {
    this.parent = new Int32Array(index.size)
    for (let item = 0; item < index.size; item++) this.parent[item] = item
  }

  /** The first item of a group does this for the whole group. */
  joinNeighbours(start: number): void {
    const { index, near } = this
    const { size, groupOf, firstRun, runs } = index
    const group = groupOf[start]
    if (start > 0 && groupOf[start - 1] === group) return
    let end = start
    while (end < size && groupOf[end] === group) end++
    if (end - start >= DENSE_GROUP) {
      for (let k = firstRun[group]; k < firstRun[group + 1]; k += 2) {
        for (let other = runs[k]; other < runs[k + 1]; other++) this.join(start, other)
        index.meter.steps += runs[k + 1] - runs[k]
      }
      return
    }
    for (let item = start; item < end; item++) {
      index.near(item, 2 + 4 * TOLERANCE, 1, near)
      for (let k = 0; k < near.length; k++)
        if (near.values[k] < item) this.join(item, near.values[k])
    }
  }

  /**
   * Replaces parents by labels. A parent never has a higher number than its child, so one pass in
   * order labels every item.
   */
  label(from: number, to: number): void {
    const { parent } = this
    for (let item = from; item < to; item++) {
      parent[item] = parent[item] === item ? this.labelCount++ : parent[parent[item]]
    }
  }

  private join(a: number, b: number): void {
    const { parent } = this
    while (parent[a] !== a) a = parent[a] = parent[parent[a]]
    while (parent[b] !== b) b = parent[b] = parent[parent[b]]
    parent[Math.max(a, b)] = Math.min(a, b)
  }
}
