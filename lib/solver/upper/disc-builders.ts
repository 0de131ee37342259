/**
 * Fits one disc to items that arrive one at a time. The disc holds an item when its centre lies
 * within the radius, less the item's slack, of that item. So the builder keeps a centre inside the
 * intersection of one such region per item, and refuses an item that would make it empty.
 *
 * For squares the intersection is a box. For round discs the builder keeps a single feasible point,
 * and moves it only when a new item excludes it, as in Seidel's incremental linear programming
 * ("Small-dimensional linear programming and convex hulls made easy", 1991).
 */

import { withCapacity } from '../../collections/growable.js'
import type { IntList } from '../../collections/lists.js'
import { TOLERANCE } from '../../geometry/space.js'
import { Chart } from '../spatial/chart.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import type { SetBuilder } from './set-builder.js'

export function discBuilder(index: NeighbourIndex): DiscBuilder {
  return index.square ? new SquareBuilder(index) : new RoundBuilder(index)
}

/**
 * A disc holds an item that lies within this distance, less its slack. The remaining quarter of the
 * tolerance is kept for rounding errors.
 */
export const COVER_RADIUS = 1 + 0.75 * TOLERANCE

/**
 * The radius with which to fit a disc near an item. It is a little under `COVER_RADIUS`, so that an
 * item that is placed on the rim is still inside after the centre has been rounded.
 */
export function fitRadius({ coords }: NeighbourIndex, item: number): number {
  let size = 0
  for (let axis = 0; axis < 3; axis++) size += Math.abs(coords[3 * item + axis])
  return 1 + 0.5 * TOLERANCE - size * 2 ** -52
}

export abstract class DiscBuilder implements SetBuilder {
  readonly centre = new Float64Array(3)
  protected readonly chart: Chart
  protected anchor = 0
  protected fitRadius = NaN

  constructor(protected readonly index: NeighbourIndex) {
    this.chart = new Chart(index)
  }

  abstract add(item: number): boolean
  protected abstract reset(): void
  protected abstract fixCentre(): void

  candidates(item: number, out: IntList): void {
    this.index.near(item, 2 * COVER_RADIUS, -1, out)
  }

  start(item: number): void {
    this.fitRadius = fitRadius(this.index, item)
    this.anchor = item
    this.chart.centreOn(item)
    this.reset()
  }

  finish(candidates: IntList, members: IntList): void {
    this.fixCentre()
    if (!this.holds(this.anchor)) this.chart.lift(0, 0, this.centre)
    this.listHeld(candidates, members)
  }

  /** Lists the candidates that the disc at `centre` holds. */
  listHeld({ values, length }: IntList, members: IntList): void {
    members.reserve(length)
    let count = 0
    for (let k = 0; k < length; k++) {
      members.values[count] = values[k]
      count += Number(this.holds(values[k]))
    }
    members.length = count
  }

  /** Moves the disc to a centre at which it holds `anchor`, and lists all that it holds there. */
  listHeldAt(anchor: number, centre: Float64Array, members: IntList): void {
    this.centre.set(centre)
    this.index.around(this.index.groupOf[anchor], centre, COVER_RADIUS, members)
    this.listHeld(members, members)
  }

  holds(item: number): boolean {
    const { index, centre } = this
    const reach = COVER_RADIUS - index.slack[item]
    return index.distance2(item, centre[0], centre[1], centre[2]) <= reach * reach
  }
}

/** Keeps a centre (x, y), on the chart, that lies in the disc around each item added so far. */
class RoundBuilder extends DiscBuilder {
  private x = NaN
  private y = NaN
  /** x, y and radius of each such disc. */
  private discs = new Float64Array(48)
  private length = 0

  protected reset(): void {
    this.x = this.y = this.length = 0
    this.add(this.anchor)
  }

  add(item: number): boolean {
    const { chart } = this
    chart.disc(item, this.fitRadius - this.index.slack[item])
    const { x, y, radius } = chart
    const outside = (this.x - x) ** 2 + (this.y - y) ** 2 > radius * radius
    if (outside && !this.moveToRim()) return false
    if (this.length === this.discs.length) this.discs = withCapacity(this.discs, this.length + 3)
    this.discs[this.length++] = x
    this.discs[this.length++] = y
    this.discs[this.length++] = radius
    return true
  }

  protected fixCentre(): void {
    this.chart.lift(this.x, this.y, this.centre)
  }

  /**
   * Moves the centre onto the rim of the chart's disc, or returns false if no place there lies in all
   * the earlier discs. If there is such a place, there is one on the half of the rim that faces the
   * present centre. Let t be the tangent of half the angle along that half, from −1 to 1. Each
   * earlier disc allows an interval of t, and the centre goes to the middle of their intersection.
   */
  private moveToRim(): boolean {
    const { x, y, radius } = this.chart
    const { discs, length } = this
    const away = 1 / Math.sqrt((this.x - x) ** 2 + (this.y - y) ** 2)
    const ex = (this.x - x) * away
    const ey = (this.y - y) * away
    const half = 0.5 / radius
    let low = -1
    let high = 1
    for (let at = 0; at < length; at += 3) {
      const dx = discs[at] - x
      const dy = discs[at + 1] - y
      const d2 = dx * dx + dy * dy
      const h = (d2 + (radius - discs[at + 2]) * (radius + discs[at + 2])) * half
      if (d2 > h * h) {
        const a = dx * ex + dy * ey
        const b = dy * ex - dx * ey
        const q = Math.abs(b) + Math.sqrt(d2 - h * h)
        const near = (h - a) / q
        const far = h + a > 0 ? q / (h + a) : 1
        low = Math.max(low, b > 0 ? near : -far)
        high = Math.min(high, b > 0 ? far : -near)
      } else if (h > 0) {
        low = Infinity
      }
      if (low > high) return this.blockedBy(at)
    }
    this.index.meter.steps += length
    const t = (low + high) / 2
    const scale = radius / (1 + t * t)
    this.x = x + scale * ((1 - t * t) * ex - 2 * t * ey)
    this.y = y + scale * ((1 - t * t) * ey + 2 * t * ex)
    return true
  }

  /**
   * A disc that blocked one item will probably block the next, so it is moved towards the front.
   */
  private blockedBy(at: number): false {
    const { discs } = this
    const front = 3 * Math.floor(at / 12)
    for (let k = 0; k < 3; k++) {
      const value = discs[at + k]
      discs[at + k] = discs[front + k]
      discs[front + k] = value
    }
    this.index.meter.steps += at + 6
    return false
  }
}

/** The centre must lie in a square around each item, and those meet in a box. */
class SquareBuilder extends DiscBuilder {
  private left = 0
  private right = 0
  private bottom = 0
  private top = 0

  protected reset(): void {
    this.right = this.top = this.fitRadius - this.index.slack[this.anchor]
    this.left = this.bottom = -this.right
  }

  add(item: number): boolean {
    this.chart.disc(item, this.fitRadius - this.index.slack[item])
    const { x, y, radius } = this.chart
    const left = Math.max(this.left, x - radius)
    const right = Math.min(this.right, x + radius)
    const bottom = Math.max(this.bottom, y - radius)
    const top = Math.min(this.top, y + radius)
    this.index.meter.steps += 4
    if (left > right || bottom > top) return false
    this.left = left
    this.right = right
    this.bottom = bottom
    this.top = top
    return true
  }

  protected fixCentre(): void {
    this.chart.lift((this.left + this.right) / 2, (this.bottom + this.top) / 2, this.centre)
  }
}
