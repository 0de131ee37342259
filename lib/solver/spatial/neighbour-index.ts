/**
 * A fixed-radius neighbour index: for an item, it lists the items that could share a set with it.
 * The index renumbers the items as strips.ts describes. That numbering depends only on their
 * coordinates, so the order of the input does not change a solution.
 */

import { prefixSums } from '../../collections/csr.js'
import { gather, type IntList } from '../../collections/lists.js'
import { TOLERANCE, type Shape } from '../../geometry/space.js'
import { inRanges, type Task } from '../../runtime/scheduler.js'
import type { Items, Job } from '../job.js'
import { WorkMeter } from '../work-meter.js'
import { buildStrips, orderByStrips, type Strips } from './strips.js'

/** Strips are this much wider than the range, so that rounding cannot put neighbours two apart. */
const WIDTH_MARGIN = 1.001

/** The straight-line distance between the two ends of a disc's diameter. */
export function diameter({ curvature }: Shape): number {
  return Math.sqrt(4 - curvature * curvature)
}

export function allocateItems(count: number): Items {
  return { coords: new Float64Array(3 * count), slack: new Float64Array(count) }
}

/** Copies the items at the given indices, in that order. */
export function* selectItems(items: Items, indices: Int32Array): Task<Items> {
  const picked = allocateItems(indices.length)
  yield* inRanges(indices.length, (from, to) => copyItems(items, indices, from, to, picked))
  return picked
}

/**
 * Copies a job's witnesses at the given indices, if it has any. `selected` must have the job's items at
 * those indices. Witnesses that share their positions with the items go on sharing them.
 */
export function* selectWitnesses(
  { coords, witnesses }: Job,
  indices: Int32Array,
  selected: Items,
): Task<Items | undefined> {
  if (witnesses?.coords !== coords) return witnesses && (yield* selectItems(witnesses, indices))
  return { coords: selected.coords, slack: gather(witnesses.slack, indices) }
}

function copyItems(items: Items, indices: Int32Array, from: number, to: number, into: Items): void {
  const { coords, slack } = items
  const { coords: intoCoords, slack: intoSlack } = into
  for (let i = from; i < to; i++) {
    const item = indices[i]
    intoCoords[3 * i] = coords[3 * item]
    intoCoords[3 * i + 1] = coords[3 * item + 1]
    intoCoords[3 * i + 2] = coords[3 * item + 2]
    intoSlack[i] = slack[item]
  }
}

function largestOf(values: Float64Array): number {
  let largest = 0
  for (let k = 0; k < values.length; k++) if (values[k] > largest) largest = values[k]
  return largest
}

/** For each integer up to `bound`, how many of these distinct values are below it. */
function ranksOf(values: Int32Array, bound: number): Int32Array {
  const ranks = new Int32Array(bound + 1)
  for (let k = 0; k < values.length; k++) ranks[values[k] + 1] = 1
  prefixSums(ranks)
  return ranks
}

export class NeighbourIndex implements Items, Strips {
  readonly size: number
  readonly square: boolean
  readonly coords: Float64Array
  readonly slack: Float64Array
  readonly source: Int32Array
  readonly sweep: Int32Array
  readonly groupOf: Int32Array
  readonly firstRun: Int32Array
  readonly runs: Int32Array
  /** The largest slack of the items that the strips were built for. */
  private readonly maxSlack: number

  private constructor(
    readonly shape: Shape,
    items: Items,
    strips: Strips,
    maxSlack: number,
    /** Queries count their work here, and so do the algorithms that make them. */
    readonly meter: WorkMeter,
  ) {
    this.size = items.slack.length
    this.square = shape.kind === 'square'
    this.coords = items.coords
    this.slack = items.slack
    this.source = strips.source
    this.sweep = strips.sweep
    this.groupOf = strips.groupOf
    this.firstRun = strips.firstRun
    this.runs = strips.runs
    this.maxSlack = maxSlack
  }

  /** `span` is the largest limit that `near` will be given. */
  static *of(shape: Shape, items: Items, span = 2): Task<NeighbourIndex> {
    const meter = new WorkMeter()
    const maxSlack = largestOf(items.slack)
    const range = span * (1 + 4 * TOLERANCE) + 2 * maxSlack
    const order = yield* orderByStrips(items.coords, range * WIDTH_MARGIN)
    const ordered = yield* selectItems(items, order.source)
    const strips = yield* buildStrips(order, ordered.coords, range, shape.curvature === 0, meter)
    return new NeighbourIndex(shape, ordered, strips, maxSlack, meter)
  }

  /**
   * An index of other items that reuses these strips. The new items must be numbered like the
   * present ones, and each must stand for some of the points of the item that it replaces.
   */
  withItems(items: Items): NeighbourIndex {
    return new NeighbourIndex(this.shape, items, this, this.maxSlack, this.meter)
  }

  /**
   * An index of some of the items, which must be given in ascending order. It has the same groups
   * and meter, and its `source` gives each item's number here. It has no `sweep`.
   */
  subset(items: Int32Array): NeighbourIndex {
    const picked = allocateItems(items.length)
    copyItems(this, items, 0, items.length, picked)
    const groupOf = gather(this.groupOf, items)
    const runs = gather(ranksOf(items, this.size), this.runs)
    this.meter.steps += this.size + runs.length + 4 * items.length
    const strips = {
      source: items,
      sweep: new Int32Array(0),
      groupOf,
      firstRun: this.firstRun,
      runs,
    }
    return new NeighbourIndex(this.shape, picked, strips, this.maxSlack, this.meter)
  }

  /**
   * Lists the items that may be within `limit` of a place. It looks only among the
   * neighbours of a group, so the place should be within `limit` of one of the group's items.
   */
  around(group: number, place: Float64Array, limit: number, out: IntList): void {
    const { coords, slack, runs } = this
    const x = place[0]
    const y = place[1]
    const z = place[2]
    // A run is sorted by x, except that `withItems` may have moved each item by its slack.
    const left = x - limit - 2 * this.maxSlack
    const right = x + limit + 2 * this.maxSlack
    let count = 0
    for (let k = this.firstRun[group]; k < this.firstRun[group + 1]; k += 2) {
      const end = runs[k + 1]
      let start = runs[k]
      for (let span = end - start; span > 4; span -= span >> 1) {
        start += (span >> 1) * Number(coords[3 * (start + (span >> 1))] < left)
      }
      out.reserve(count + end - start)
      const found = out.values
      let item = start
      for (; item < end && coords[3 * item] <= right; item++) {
        const reach = limit + slack[item]
        found[count] = item
        count += Number(this.distance2(item, x, y, z) <= reach * reach)
      }
      this.meter.steps += item - start + 8
    }
    out.length = count
  }

  /** The square of the distance from an item to a place. */
  distance2(item: number, x: number, y: number, z: number): number {
    const dx = this.coords[3 * item] - x
    const dy = this.coords[3 * item + 1] - y
    const dz = this.coords[3 * item + 2] - z
    return this.square ? Math.max(dx * dx, dy * dy) : dx * dx + dy * dy + dz * dz
  }

  /** The square of the distance between two items. */
  between2(a: number, b: number): number {
    const { coords } = this
    return this.distance2(a, coords[3 * b], coords[3 * b + 1], coords[3 * b + 2])
  }

  /**
   * Lists the items whose distance from an item is at most `limit` + `sign` × (the sum of both
   * slacks). A sign of 1 gives all items whose points may be within `limit` of each other, and a
   * sign of −1 gives those whose points surely are. The item itself is among them.
   */
  near(item: number, limit: number, sign: number, out: IntList): void {
    const { coords, slack } = this
    const runs = this.runs
    const group = this.groupOf[item]
    const x = coords[3 * item]
    const y = coords[3 * item + 1]
    const z = coords[3 * item + 2]
    const own = slack[item]
    let count = 0
    for (let k = this.firstRun[group]; k < this.firstRun[group + 1]; k += 2) {
      const end = runs[k + 1]
      out.reserve(count + end - runs[k])
      const found = out.values
      this.meter.steps += end - runs[k] + 4
      for (let other = runs[k]; other < end; other++) {
        // The slacks are added first, so that both items of a pair get the same answer.
        const reach = limit + sign * (own + slack[other])
        // Every item is written, but only a match advances the count. That avoids a branch which
        // the processor cannot predict.
        found[count] = other
        count += Number(this.distance2(other, x, y, z) <= reach * Math.abs(reach))
      }
    }
    out.length = count
  }
}
