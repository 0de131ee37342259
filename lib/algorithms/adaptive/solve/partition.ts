/**
 * Splits the windows of a complete state into regions that each fit in one job. A cut costs both
 * bounds wherever there are points beside it, so the cuts go where there are few: through seas and
 * deserts. This is recursive bisection by the ratio cut (Wei and Cheng, 1991), along one axis at a time.
 */

import type { Tiling } from '../../../geometry/space.js'
import type { Task } from '../../../runtime/scheduler.js'
import { countItems, type WindowBlocks } from './blocks.js'
import { MAX_JOB_ITEMS } from './tuning.js'

/** Each side of a cut gets at least this share of the items, if any cut allows that. */
const MIN_SHARE = 0.25

/** Any other cut counts as having this many links, which is more than a state can have. */
const UNBALANCED_LINKS = 2 ** 40

interface Vertex {
  window: WindowBlocks
  /** One link for each lattice cell, of either window, that lies within a radius of the other. */
  neighbours: Vertex[]
  /** The last order that `bestCut` went through with this vertex in it, and whether it has passed it. */
  order?: Vertex[]
  passed: boolean
}

export function* splitIntoRegions(tiling: Tiling, windows: WindowBlocks[]): Task<WindowBlocks[][]> {
  if (countItems(windows) <= MAX_JOB_ITEMS) return windows.length > 0 ? [windows] : []
  const regions: WindowBlocks[][] = []
  const vertices = yield* connect(tiling, windows)
  const waiting = [[yield* sortAlong(tiling, vertices, 0), yield* sortAlong(tiling, vertices, 1)]]
  for (let orders = waiting.pop(); orders; orders = waiting.pop()) {
    const part = orders[0].map(({ window }) => window)
    const total = countItems(part)
    if (total <= MAX_JOB_ITEMS || part.length === 1) {
      regions.push(part)
      continue
    }
    const [first, second] = [yield* bestCut(orders[0], total), yield* bestCut(orders[1], total)]
    const before = new Set((second.ratio < first.ratio ? second : first).before)
    for (const side of [false, true]) {
      waiting.push(orders.map((order) => order.filter((vertex) => before.has(vertex) === side)))
      yield
    }
  }
  return regions
}

function* connect(tiling: Tiling, windows: WindowBlocks[]): Task<Vertex[]> {
  const vertices = new Map<string, Vertex>()
  for (const window of windows) {
    vertices.set(String(window.summary.key), { window, neighbours: [], passed: false })
    if (vertices.size % 1024 === 0) yield
  }
  const inside = (value: number): number => Math.min(Math.max(value, 0), tiling.side)
  for (const vertex of vertices.values()) {
    const { key } = vertex.window.summary
    for (const cell of vertex.window.summary.latticeCells()) {
      const [u, v] = [inside(cell.u), inside(cell.v)]
      if (tiling.clearance(key, u, v) > 1) continue
      for (const otherKey of tiling.windowsNear(key, u, v, 1)) {
        const other = vertices.get(String(otherKey))
        if (other === undefined || other === vertex) continue
        vertex.neighbours.push(other)
        other.neighbours.push(vertex)
      }
    }
    yield
  }
  return [...vertices.values()]
}

/** It sorts by the windows' middles, because on the sphere the columns of two bands do not line up. */
function* sortAlong(tiling: Tiling, vertices: Vertex[], axis: number): Task<Vertex[]> {
  const point = new Float64Array(2)
  const placed = vertices.map((vertex) => {
    tiling.pointAt(vertex.window.summary.key, tiling.side / 2, tiling.side / 2, point)
    return { vertex, along: point[axis], across: point[1 - axis] }
  })
  yield
  placed.sort((a, b) => a.along - b.along || a.across - b.across)
  yield
  return placed.map(({ vertex }) => vertex)
}

/** Cuts `order` in two where the links between the sides are fewest for the product of their sizes. */
function* bestCut(order: Vertex[], total: number): Task<{ before: Vertex[]; ratio: number }> {
  for (const vertex of order) {
    vertex.order = order
    vertex.passed = false
  }
  let best = { length: 1, ratio: Infinity }
  for (let length = 1, links = 0, items = 0; length < order.length; length++) {
    const vertex = order[length - 1]
    vertex.passed = true
    for (const other of vertex.neighbours) if (other.order === order) links += other.passed ? -1 : 1
    items += vertex.window.count
    const balanced = Math.min(items, total - items) >= MIN_SHARE * total
    const ratio = (balanced ? links + 1 : UNBALANCED_LINKS) / (items * (total - items))
    if (ratio < best.ratio) best = { length, ratio }
    if (length % 1024 === 0) yield
  }
  return { before: order.slice(0, best.length), ratio: best.ratio }
}
