import { TOLERANCE } from '../../geometry/space.js'
import { Chart } from '../spatial/chart.js'
import type { IntList } from '../../collections/lists.js'
import type { SetBuilder } from './set-builder.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'

export function discPlacer(scene: NeighbourIndex): DiscPlacer {
  return scene.square ? new SquarePlacer(scene) : new RoundPlacer(scene)
}

/** A disc holds an item within this, less its slack. The rest of the tolerance is for rounding. */
export const HOLDS = 1 + 0.75 * TOLERANCE

abstract class DiscPlacer implements SetBuilder {
  readonly centre = new Float64Array(3)
  protected readonly chart: Chart
  protected anchor = 0
  /** A little under `HOLDS`, so that an item placed on the rim is still inside after rounding. */
  protected aim = 1

  constructor(protected readonly scene: NeighbourIndex) {
    this.chart = new Chart(scene)
  }

  abstract add(item: number): boolean
  abstract mayAdd(item: number): boolean
  protected abstract reset(): void
  protected abstract settle(): void

  candidates(item: number, out: IntList): void {
    this.scene.near(item, 2 * HOLDS, -1, out)
  }

  start(item: number): void {
    const { coords } = this.scene
    let size = 0
    for (let axis = 0; axis < 3; axis++) size += Math.abs(coords[3 * item + axis])
    this.aim = 1 + 0.5 * TOLERANCE - size * 2 ** -52
    this.anchor = item
    this.chart.centreOn(item)
    this.reset()
  }

  finish(candidates: IntList, members: IntList): void {
    this.settle()
    if (!this.holds(this.anchor)) this.chart.lift(0, 0, this.centre)
    this.held(candidates, members)
  }

  /** Lists the candidates that the disc at `centre` holds. */
  held({ values, length }: IntList, members: IntList): void {
    members.reserve(length)
    let count = 0
    for (let k = 0; k < length; k++) {
      members.values[count] = values[k]
      count += Number(this.holds(values[k]))
    }
    members.length = count
  }

  holds(item: number): boolean {
    const { scene, centre } = this
    const reach = HOLDS - scene.slack[item]
    return scene.distance2(item, centre[0], centre[1], centre[2]) <= reach * reach
  }
}

/** The centre must lie in a disc around each item. It keeps one place in all those discs. */
class RoundPlacer extends DiscPlacer {
  private x = 0
  private y = 0
  /** x, y and radius of each such disc. */
  private discs = new Float64Array(48)
  private length = 0

  protected reset(): void {
    this.x = this.y = this.length = 0
    this.add(this.anchor)
  }

  add(item: number): boolean {
    const { chart } = this
    chart.disc(item, this.aim - this.scene.slack[item])
    const { x, y, radius } = chart
    const outside = (this.x - x) ** 2 + (this.y - y) ** 2 > radius * radius
    if (outside && !this.moveToRim(x, y, radius)) return false
    if (this.length === this.discs.length) {
      const larger = new Float64Array(2 * this.length)
      larger.set(this.discs)
      this.discs = larger
    }
    this.discs[this.length++] = x
    this.discs[this.length++] = y
    this.discs[this.length++] = radius
    return true
  }

  mayAdd(item: number): boolean {
    const { chart, discs } = this
    chart.disc(item, this.aim)
    for (let at = Math.min(this.length, 18) - 3; at > 0; at -= 3) {
      const reach = chart.radius + discs[at + 2]
      if ((discs[at] - chart.x) ** 2 + (discs[at + 1] - chart.y) ** 2 > reach * reach) return false
    }
    return true
  }

  protected settle(): void {
    this.chart.lift(this.x, this.y, this.centre)
  }

  /**
   * If the new disc meets the others at all, it does so on the half of its rim that faces the
   * present centre. With t the tangent of half the angle along that rim, each of them allows an
   * interval of t.
   */
  private moveToRim(x: number, y: number, radius: number): boolean {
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
    this.scene.work += length
    const t = (low + high) / 2
    const scale = radius / (1 + t * t)
    this.x = x + scale * ((1 - t * t) * ex - 2 * t * ey)
    this.y = y + scale * ((1 - t * t) * ey + 2 * t * ex)
    return true
  }

  /** What blocked one item will likely block the next, so it moves towards the front. */
  private blockedBy(at: number): false {
    const { discs } = this
    const front = 3 * Math.floor(at / 12)
    for (let k = 0; k < 3; k++) {
      const value = discs[at + k]
      discs[at + k] = discs[front + k]
      discs[front + k] = value
    }
    this.scene.work += at + 6
    return false
  }
}

/** The centre must lie in a square around each item, and those meet in a box. */
class SquarePlacer extends DiscPlacer {
  private left = 0
  private right = 0
  private bottom = 0
  private top = 0

  protected reset(): void {
    this.right = this.top = this.aim - this.scene.slack[this.anchor]
    this.left = this.bottom = -this.right
  }

  add(item: number): boolean {
    this.chart.disc(item, this.aim - this.scene.slack[item])
    const { x, y, radius } = this.chart
    const left = Math.max(this.left, x - radius)
    const right = Math.min(this.right, x + radius)
    const bottom = Math.max(this.bottom, y - radius)
    const top = Math.min(this.top, y + radius)
    this.scene.work += 4
    if (left > right || bottom > top) return false
    this.left = left
    this.right = right
    this.bottom = bottom
    this.top = top
    return true
  }

  mayAdd(item: number): boolean {
    this.chart.disc(item, this.aim)
    const { x, y, radius } = this.chart
    return Math.max(this.left - x, x - this.right, this.bottom - y, y - this.top) <= radius
  }

  protected settle(): void {
    this.chart.lift((this.left + this.right) / 2, (this.bottom + this.top) / 2, this.centre)
  }
}
