/**
 * The angular sweep of Chazelle and Lee, "On a circle placement problem" (Computing, 1986).
 *
 * A disc holds an item exactly when its centre lies in the disc around that item. Let the centre
 * walk along the rim of the disc around one item, the pivot. Each neighbour is then held on one arc
 * of the walk, and sorting the ends of the arcs gives every set that is held on the way:
 *
 *     angle along the rim of p  ------------------------------>
 *     arc of a                     [-----------]
 *     arc of b                           [-------------]
 *     arc of c                                     [--------]
 *     largest sets                       {p,a,b}   {p,b,c}
 *
 * Angles run from 0 to 4 in a full turn. They keep the order of true angles but need no
 * trigonometry. On a square rim each side is one unit, starting with the right side.
 */

import { withCapacity } from '../../collections/growable.js'
import { IntList } from '../../collections/lists.js'
import { BucketSorter } from '../../collections/sort.js'
import { Chart } from './chart.js'
import type { NeighbourIndex } from './neighbour-index.js'

export const FULL_TURN = 4

/** A safety factor on the squared radius, in the test of whether a disc reaches a pole or the equator. */
const CLEARANCE = 1.1

export class Rim {
  /** The neighbours that are held at angle 0. */
  readonly heldAtStart = new IntList()
  /** An event is an item's number where its arc begins, and ~number where it ends. */
  events = new Int32Array(64)
  angles = new Float64Array(64)
  count = 0
  private pivot = -1
  private radius = NaN
  /** Events at or after this angle are left out. */
  private end = Infinity
  private readonly chart: Chart
  private readonly sorter = new BucketSorter()

  constructor(private readonly index: NeighbourIndex) {
    this.chart = new Chart(index)
  }

  /** Starts a walk at distance `reach` from the pivot. */
  start(pivot: number, reach: number): void {
    this.pivot = pivot
    this.chart.centreOn(pivot)
    this.chart.disc(pivot, reach)
    this.radius = this.chart.radius
    this.end = Infinity
    this.count = this.heldAtStart.length = 0
  }

  /**
   * Shortens a walk that has just started, for callers that walk the rim of every item. Each region in
   * which the discs around some items meet is still passed by the walk of one of them.
   *
   * - A square can slide right until an item is on its left side, so one side of the rim is enough.
   * - In the plane the highest point of a region lies on the upper half of some rim.
   * - On the sphere, take a region that lies within one hemisphere. Its point nearest to that pole is
   *   on the poleward half of some rim, unless that rim's disc reaches the equator or the pole. Such a
   *   disc is walked whole, and so are all the discs of a region that reaches the equator.
   */
  shorten(reach: number): void {
    const { pivot } = this
    const { square, shape, coords } = this.index
    if (square || shape.curvature === 0) return void (this.end = square ? 1 : 2)
    const [x, y, z] = [coords[3 * pivot], coords[3 * pivot + 1], coords[3 * pivot + 2]]
    if (Math.min(x * x + y * y, z * z) <= CLEARANCE * reach * reach) return
    if (z < 0) this.chart.turnRound()
    this.end = 2
  }

  /**
   * Finds the arc on which each of these items is held, and puts the events in order of angle. An item
   * is held within `reach` + `sign` × its slack. The pivot may be among the items, and is left out.
   */
  findArcs({ values, length }: IntList, reach: number, sign: number): void {
    const { chart, pivot } = this
    const { slack, square } = this.index
    if (2 * length > this.events.length) {
      this.events = withCapacity(this.events, 2 * length)
      this.angles = withCapacity(this.angles, 2 * length)
    }
    for (let k = 0; k < length; k++) {
      const item = values[k]
      if (item === pivot) continue
      chart.disc(item, reach + sign * slack[item])
      if (square) this.addSquare(item)
      else this.addCircle(item)
    }
    this.sorter.sort(this.events, this.angles, this.count, Math.min(this.end, FULL_TURN))
  }

  /** The angle at which the rim comes closest to a place. */
  angleTowards(place: ArrayLike<number>): number {
    const { chart, radius } = this
    chart.project(place)
    const { x, y } = chart
    if (!this.index.square) return x === 0 && y === 0 ? 0 : pseudoAngle(x, y)
    const along = (value: number): number => Math.min(Math.max(value / radius, -1), 1) / 2
    if (Math.abs(x) > Math.abs(y)) return x > 0 ? 0.5 + along(y) : 2.5 - along(y)
    return y > 0 ? 1.5 - along(x) : 3.5 + along(x)
  }

  /** Writes the solver's three coordinates for the place on the rim at an angle. */
  placeAt(angle: number, out: Float64Array): void {
    const { radius } = this
    const quarter = Math.floor(angle)
    const t = angle - quarter
    const scale = this.index.square ? radius : radius / Math.sqrt(t * t + (1 - t) * (1 - t))
    const u = this.index.square ? scale : scale * (1 - t)
    const v = this.index.square ? scale * (2 * t - 1) : scale * t
    const sign = quarter & 2 ? -1 : 1
    if (quarter & 1) this.chart.lift(-sign * v, sign * u, out)
    else this.chart.lift(sign * u, sign * v, out)
  }

  private addCircle(item: number): void {
    const { radius } = this
    const { x, y, radius: reach } = this.chart
    // The rim's unit vector e is inside the item's disc where e · (x, y) ≥ h.
    const d2 = x * x + y * y
    const h = (d2 + (radius - reach) * (radius + reach)) / (2 * radius)
    if (d2 <= h * h) {
      if (h <= 0) this.heldAtStart.push(item)
      return
    }
    const across = Math.sqrt(d2 - h * h)
    const enter = pseudoAngle(h * x + across * y, h * y - across * x)
    const leave = pseudoAngle(h * x - across * y, h * y + across * x)
    // Rounding can swap the ends of an arc that is nearly the whole rim. It is then taken whole.
    if (h < 0 && leave - enter + (leave < enter ? FULL_TURN : 0) < 1) this.heldAtStart.push(item)
    else this.addArc(item, enter, leave)
  }

  private addSquare(item: number): void {
    const { x, y, radius: reach } = this.chart
    // The item's square, in units in which the rim is the border of the square from 0 to 1.
    const scale = 0.5 / this.radius
    const left = 0.5 + (x - reach) * scale
    const right = 0.5 + (x + reach) * scale
    const bottom = 0.5 + (y - reach) * scale
    const top = 0.5 + (y + reach) * scale
    if (left > 1 || right < 0 || bottom > 1 || top < 0) return
    const [east, north, west, south] = [right >= 1, top >= 1, left <= 0, bottom <= 0]
    if (east && north && west && south) return this.heldAtStart.push(item)
    if (!(east || north || west || south)) return
    // The arc begins on the first side that the square reaches, and ends on the last.
    const enter =
      east && !south ? bottom : north && !east ? 2 - right : west && !north ? 3 - top : 3 + left
    const leave =
      east && !north ? top : north && !west ? 2 - left : west && !south ? 3 - bottom : 3 + right
    this.addArc(item, enter, leave)
  }

  private addArc(item: number, enter: number, leave: number): void {
    if (enter === leave) return
    if (enter > leave) this.heldAtStart.push(item)
    const { angles, events, end } = this
    angles[this.count] = enter
    events[this.count] = item
    this.count += Number(enter < end)
    angles[this.count] = leave
    events[this.count] = ~item
    this.count += Number(leave < end)
  }
}

function pseudoAngle(x: number, y: number): number {
  const part = x / (Math.abs(x) + Math.abs(y))
  // This is 1 − part where y ≥ 0 and 3 + part elsewhere, written without a branch.
  const below = Number(y < 0)
  return 1 + 2 * below + (2 * below - 1) * part
}
