/**
 * Lists the maximal sets of items that one disc can hold, which are the constraints of a packing.
 *
 * A disc holds an item exactly when its centre lies in the disc around that item. So the centres
 * that hold a set of items form the intersection of those discs, and some item's rim is part of
 * that region's border. A walk along every rim therefore meets every set. Each neighbour covers one
 * arc of the rim, and sorting the ends of the arcs gives the sets in order:
 *
 *     angle along the rim of p  ------------------------------>
 *     arc of a                     [-----------]
 *     arc of b                           [-------------]
 *     arc of c                                     [--------]
 *     maximal sets                       {p,a,b}   {p,b,c}
 *
 * This is the angular sweep of Chazelle and Lee, "On a circle placement problem" (Computing, 1986).
 */

import { TOLERANCE } from '../../geometry/space.js'
import { Chart } from '../spatial/chart.js'
import { IndexSet, IntList } from '../../collections/lists.js'
import { sortByKey } from '../../collections/sort.js'
import type { Csr } from '../../collections/csr.js'
import { diameter, type NeighbourIndex } from '../spatial/neighbour-index.js'
import { SetCollector } from './set-collector.js'
import type { Task } from '../../runtime/scheduler.js'

/**
 * A lower bound must hold against every real disc, so the discs here are slightly too large. The
 * excess is far more than any rounding error, so no set that a real disc holds can be missed.
 */
const ENLARGED_RADIUS = 1 + 2 * TOLERANCE

/** Lists sets of items such that whatever one disc may hold is a subset of one of them. */
export function* discSets(index: NeighbourIndex): Task<Csr> {
  const sets = new SetCollector(index.size)
  const walk = new RimWalk(index, sets)
  for (let item = 0; item < index.size; item++) {
    walk.along(item)
    if (sets.full) yield* sets.flush()
    if (index.meter.shouldYield()) yield
  }
  return yield* sets.finish()
}

/**
 * For each vertex, lists the `chosen` items that it may dominate, by their positions in `chosen`.
 */
export function* neighbourSets(index: NeighbourIndex, chosen: Int32Array): Task<Csr> {
  const place = new Int32Array(index.size).fill(-1)
  chosen.forEach((item, k) => (place[item] = k))
  const sets = new SetCollector(chosen.length)
  const near = new IntList()
  for (let vertex = 0; vertex < index.size; vertex++) {
    index.near(vertex, diameter(index.shape) * ENLARGED_RADIUS, 1, near)
    let count = 0
    for (let k = 0; k < near.length; k++) {
      if (place[near.values[k]] >= 0) near.values[count++] = place[near.values[k]]
    }
    sets.add(near.values, count)
    if (sets.full) yield* sets.flush()
    if (index.meter.shouldYield()) yield
  }
  return yield* sets.finish()
}

class RimWalk {
  private readonly chart: Chart
  private readonly near = new IntList()
  private readonly held: IndexSet
  /** An event is an item's number where the walk enters its disc, and ~number where it leaves. */
  private readonly events: Int32Array
  private readonly angles: Float64Array
  private count = 0
  /**
   * The pseudo-angle at which the walk stops. In the plane the highest point of a region lies on
   * the upper half of some rim, so half a turn is enough.
   */
  private readonly end: number

  constructor(
    private readonly index: NeighbourIndex,
    private readonly sets: SetCollector,
  ) {
    this.chart = new Chart(index)
    this.end = index.shape.curvature === 0 ? 2 : Infinity
    this.held = new IndexSet(index.size)
    this.events = new Int32Array(2 * index.size)
    this.angles = new Float64Array(2 * index.size)
  }

  along(pivot: number): void {
    const { index, chart, near, held } = this
    index.near(pivot, 2 * ENLARGED_RADIUS, 1, near)
    chart.centreOn(pivot)
    chart.disc(pivot, ENLARGED_RADIUS + index.slack[pivot])
    const { radius } = chart
    this.count = held.length = 0
    held.add(pivot)
    for (let k = 0; k < near.length; k++) {
      const item = near.values[k]
      if (item === pivot) continue
      // The neighbour's disc is slightly larger than the pivot's. If the two almost coincide, the
      // whole rim then lies inside it, whatever the rounding.
      chart.disc(item, ENLARGED_RADIUS + TOLERANCE / 8 + index.slack[item])
      if (index.square) this.meetSide(item, radius)
      else this.meetCircle(item, radius)
    }
    this.report()
    index.meter.steps += 16 + 32 * this.count
  }

  /**
   * A square can slide right until an item is on its left side, so the walk needs only one side.
   */
  private meetSide(item: number, radius: number): void {
    const { x, y, radius: reach } = this.chart
    if (Math.abs(x - radius) > reach || Math.abs(y) > radius + reach) return
    if (y - reach <= -radius) this.held.add(item)
    else this.event(y - reach, item)
    if (y + reach < radius) this.event(y + reach, ~item)
  }

  private meetCircle(item: number, radius: number): void {
    const { x, y, radius: reach } = this.chart
    // The rim's unit vector e is inside the item's disc where e · (x, y) ≥ h.
    const d2 = x * x + y * y
    const h = (d2 + (radius - reach) * (radius + reach)) / (2 * radius)
    if (d2 <= h * h) {
      if (h <= 0) this.held.add(item)
      return
    }
    const across = Math.sqrt(d2 - h * h)
    const enter = pseudoAngle(h * x + across * y, h * y - across * x)
    const leave = pseudoAngle(h * x - across * y, h * y + across * x)
    // Rounding can swap the ends of an arc that is nearly the whole rim. It is then taken whole.
    if (h < 0 && (leave - enter + 4) % 4 < 1) return this.held.add(item)
    if (enter === leave) return
    if (enter > leave) this.held.add(item)
    if (enter < this.end) this.event(enter, item)
    if (leave < this.end) this.event(leave, ~item)
  }

  private event(angle: number, code: number): void {
    this.angles[this.count] = angle
    this.events[this.count++] = code
  }

  /** A set can be maximal only where the walk has just gained an item and is about to lose one. */
  private report(): void {
    const { events, held, count, sets } = this
    sortByKey(events, this.angles, count)
    let gained = true
    for (let k = 0; k < count; k++) {
      if (events[k] >= 0) {
        held.add(events[k])
      } else {
        if (gained) sets.add(held.values, held.length)
        held.delete(~events[k])
      }
      gained = events[k] >= 0
    }
    if (gained) sets.add(held.values, held.length)
  }
}

/** Grows with the angle of (x, y), from 0 to 4 in a full turn, and needs no trigonometry. */
function pseudoAngle(x: number, y: number): number {
  const part = x / (Math.abs(x) + Math.abs(y))
  return y >= 0 ? 1 - part : 3 + part
}
