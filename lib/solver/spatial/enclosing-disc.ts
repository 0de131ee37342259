/**
 * The centre of the smallest disc around some items, by Welzl's algorithm ("Smallest enclosing disks
 * (balls and ellipsoids)", 1991). It ignores slack, so a caller must check what the disc holds.
 */

import { withCapacity } from '../../collections/growable.js'
import { Random } from '../../collections/random.js'
import { Chart } from './chart.js'
import type { NeighbourIndex } from './neighbour-index.js'

export class EnclosingDisc {
  private readonly chart: Chart
  private readonly random = new Random()
  private xs = new Float64Array(16)
  private ys = new Float64Array(16)
  /** The disc so far, on the chart. */
  private x = NaN
  private y = NaN
  private radius2 = NaN

  constructor(private readonly index: Pick<NeighbourIndex, 'shape' | 'coords' | 'meter'>) {
    this.chart = new Chart(index)
  }

  /** Writes the centre for the items from `items[from]` up to `items[to]`, of which there is one. */
  findCentre(items: Int32Array, from: number, to: number, out: Float64Array): void {
    const { chart, random } = this
    const count = to - from
    const xs = (this.xs = withCapacity(this.xs, count))
    const ys = (this.ys = withCapacity(this.ys, count))
    chart.centreOn(items[from])
    // The items are shuffled as they are copied, since in random order the time is linear.
    for (let k = 0; k < count; k++) {
      const at = random.below(k + 1)
      chart.disc(items[from + k], 1)
      xs[k] = xs[at]
      ys[k] = ys[at]
      xs[at] = chart.x
      ys[at] = chart.y
    }
    if (this.index.shape.kind === 'square') chart.lift(middle(xs, count), middle(ys, count), out)
    else {
      this.fitCircle(count)
      chart.lift(this.x, this.y, out)
    }
    this.index.meter.steps += 32 + 12 * count
  }

  private fitCircle(count: number): void {
    const { xs, ys } = this
    this.passThrough(0, 0, 0)
    for (let i = 1; i < count; i++) {
      if (this.holds(i)) continue
      this.passThrough(i, 0, 0)
      for (let j = 0; j < i; j++) {
        if (this.holds(j)) continue
        const ax = xs[j] - xs[i]
        const ay = ys[j] - ys[i]
        this.passThrough(i, ax / 2, ay / 2)
        for (let k = 0; k < j; k++) {
          if (this.holds(k)) continue
          const bx = xs[k] - xs[i]
          const by = ys[k] - ys[i]
          const area = 2 * (ax * by - ay * bx)
          const a2 = ax * ax + ay * ay
          const b2 = bx * bx + by * by
          if (area !== 0)
            this.passThrough(i, (by * a2 - ay * b2) / area, (ax * b2 - bx * a2) / area)
        }
      }
    }
  }

  private holds(i: number): boolean {
    return (this.xs[i] - this.x) ** 2 + (this.ys[i] - this.y) ** 2 <= this.radius2
  }

  /** Makes the disc the one through point i whose centre is at the offset (dx, dy) from it. */
  private passThrough(i: number, dx: number, dy: number): void {
    this.x = this.xs[i] + dx
    this.y = this.ys[i] + dy
    // The margin keeps points on the rim inside despite rounding.
    this.radius2 = (dx * dx + dy * dy) * (1 + 1e-10)
  }
}

function middle(values: Float64Array, count: number): number {
  let least = values[0]
  let most = values[0]
  for (let k = 1; k < count; k++) {
    least = Math.min(least, values[k])
    most = Math.max(most, values[k])
  }
  return (least + most) / 2
}
