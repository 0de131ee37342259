import { TOLERANCE } from '../../geometry/space.js'
import { Chart } from '../spatial/chart.js'
import { IndexSet, IntList } from '../../collections/lists.js'
import { sortByKey } from '../../collections/sort.js'
import type { Csr } from '../../collections/csr.js'
import { diameter, type NeighbourIndex } from '../spatial/neighbour-index.js'
import { SetCollector } from './set-collector.js'
import type { Task } from '../../runtime/scheduler.js'

/**
 * A lower bound must answer to every real disc, so here discs are a little too large. Whatever a
 * real one holds, these hold with room to spare, and that room is far more than rounding takes.
 */
const GENEROUS = 1 + 2 * TOLERANCE

/**
 * Sets of items such that whatever one disc may hold lies within one of them.
 *
 * The centres that hold a set of items are the intersection of a disc around each. Some item's rim
 * bounds that region, so a walk along every rim meets every set.
 */
export function* discSets(scene: NeighbourIndex): Task<Csr> {
  const sets = new SetCollector(scene.size)
  const walk = new RimWalk(scene, sets)
  for (let item = 0; item < scene.size; item++) {
    walk.along(item)
    if (sets.full) yield* sets.sift()
    if (scene.due) yield
  }
  return yield* sets.finish()
}

/** For each vertex of a scene, the `chosen` items that it may dominate, by their place in that list. */
export function* neighbourSets(scene: NeighbourIndex, chosen: Int32Array): Task<Csr> {
  const place = new Int32Array(scene.size).fill(-1)
  chosen.forEach((item, k) => (place[item] = k))
  const sets = new SetCollector(chosen.length)
  const near = new IntList()
  for (let vertex = 0; vertex < scene.size; vertex++) {
    scene.near(vertex, diameter(scene.shape) * GENEROUS, 1, near)
    let count = 0
    for (let k = 0; k < near.length; k++) {
      if (place[near.values[k]] >= 0) near.values[count++] = place[near.values[k]]
    }
    sets.add(near.values, count)
    if (sets.full) yield* sets.sift()
    if (scene.due) yield
  }
  return yield* sets.finish()
}

class RimWalk {
  private readonly chart: Chart
  private readonly near = new IntList()
  private readonly held: IndexSet
  /** An item where the centre enters its disc, and its complement where the centre leaves. */
  private readonly events: Int32Array
  private readonly places: Float64Array
  private count = 0
  /** In the plane a region's top lies on the upper half of some rim, so half a turn is enough. */
  private readonly end: number

  constructor(
    private readonly scene: NeighbourIndex,
    private readonly sets: SetCollector,
  ) {
    this.chart = new Chart(scene)
    this.end = scene.shape.curvature === 0 ? 2 : Infinity
    this.held = new IndexSet(scene.size)
    this.events = new Int32Array(2 * scene.size)
    this.places = new Float64Array(2 * scene.size)
  }

  along(pivot: number): void {
    const { scene, chart, near, held } = this
    scene.near(pivot, 2 * GENEROUS, 1, near)
    chart.centreOn(pivot)
    chart.disc(pivot, GENEROUS + scene.slack[pivot])
    const { radius } = chart
    this.count = held.length = 0
    held.add(pivot)
    for (let k = 0; k < near.length; k++) {
      const item = near.values[k]
      if (item === pivot) continue
      // Larger still than the pivot's, so that a rim which all but coincides with it holds it.
      chart.disc(item, GENEROUS + TOLERANCE / 8 + scene.slack[item])
      if (scene.square) this.meetSide(item, radius)
      else this.meetCircle(item, radius)
    }
    this.report()
    scene.work += 16 + 32 * this.count
  }

  /** A square can slide right until an item is on its left side, so one side of the rim is enough. */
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
    const enter = turn(h * x + across * y, h * y - across * x)
    const leave = turn(h * x - across * y, h * y + across * x)
    // Rounding can swap the ends of an arc that is nearly the whole rim. It is then taken whole.
    if (h < 0 && (leave - enter + 4) % 4 < 1) return this.held.add(item)
    if (enter === leave) return
    if (enter > leave) this.held.add(item)
    if (enter < this.end) this.event(enter, item)
    if (leave < this.end) this.event(leave, ~item)
  }

  private event(place: number, code: number): void {
    this.places[this.count] = place
    this.events[this.count++] = code
  }

  /** A set is worth keeping only if the walk has just gained an item and is about to lose one. */
  private report(): void {
    const { events, held, count, sets } = this
    sortByKey(events, this.places, count)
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
function turn(x: number, y: number): number {
  const part = x / (Math.abs(x) + Math.abs(y))
  return y >= 0 ? 1 - part : 3 + part
}
