/**
 * Moves each disc of a finished cover to the centre of the smallest disc around its items. The
 * search leaves items exactly on the rim, where a user who rounds the centres would uncover them.
 * The smallest disc is found by Welzl's algorithm ("Smallest enclosing disks (balls and
 * ellipsoids)", 1991).
 */

import { Chart } from '../spatial/chart.js'
import { Cover } from './cover.js'
import { discBuilder } from './disc-builders.js'
import { IntList } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import type { Task } from '../../runtime/scheduler.js'

/**
 * Each item belongs to the first disc that holds it. A disc to which no item belongs is dropped.
 */
export function* recentre(index: NeighbourIndex, { anchors, centres }: Cover): Task<Cover> {
  const builder = discBuilder(index)
  const chart = new Chart(index)
  const random = new Random()
  const covered = new Uint8Array(index.size)
  const candidates = new IntList()
  const members = new IntList()
  const moved = new Cover()
  const own: number[] = []
  const xs: number[] = []
  const ys: number[] = []
  for (let disc = 0; disc < anchors.length; disc++) {
    for (let axis = 0; axis < 3; axis++) builder.centre[axis] = centres[3 * disc + axis]
    builder.candidates(anchors[disc], candidates)
    builder.listHeld(candidates, members)
    own.length = 0
    for (let k = 0; k < members.length; k++) {
      const item = members.values[k]
      if (covered[item]) continue
      covered[item] = 1
      // The list is shuffled as it is filled, because `smallestCircle` needs a random order.
      const at = random.below(own.length + 1)
      own.push(at < own.length ? own[at] : item)
      own[at] = item
    }
    if (own.length === 0) continue
    chart.centreOn(own[0])
    xs.length = ys.length = 0
    for (const item of own) {
      chart.disc(item, 1)
      xs.push(chart.x)
      ys.push(chart.y)
    }
    const [x, y] = index.square ? [middle(xs), middle(ys)] : smallestCircle(xs, ys)
    chart.lift(x, y, builder.centre)
    if (own.every((item) => builder.holds(item))) moved.push(own[0], builder.centre)
    else moved.push(own[0], centres, 3 * disc)
    index.meter.steps += 64 + 32 * own.length
    if (index.meter.shouldYield()) yield
  }
  // This is the final check: no cover is returned unless it was seen to hold every item.
  if (covered.includes(0)) throw new Error('udc-stream has a bug: a cover missed a point')
  return moved
}

function middle(values: number[]): number {
  return (values.reduce((a, b) => Math.min(a, b)) + values.reduce((a, b) => Math.max(a, b))) / 2
}

/** Welzl's algorithm. It takes linear time when the points are in random order. */
function smallestCircle(xs: number[], ys: number[]): [number, number] {
  let x = xs[0]
  let y = ys[0]
  let limit = 0
  const outside = (i: number): boolean => (xs[i] - x) ** 2 + (ys[i] - y) ** 2 > limit
  const through = (i: number, dx: number, dy: number): void => {
    x = xs[i] + dx
    y = ys[i] + dy
    limit = (dx * dx + dy * dy) * (1 + 1e-10)
  }
  for (let i = 1; i < xs.length; i++) {
    if (!outside(i)) continue
    through(i, 0, 0)
    for (let j = 0; j < i; j++) {
      if (!outside(j)) continue
      const ax = xs[j] - xs[i]
      const ay = ys[j] - ys[i]
      through(i, ax / 2, ay / 2)
      for (let k = 0; k < j; k++) {
        if (!outside(k)) continue
        const bx = xs[k] - xs[i]
        const by = ys[k] - ys[i]
        const area = 2 * (ax * by - ay * bx)
        const a2 = ax * ax + ay * ay
        const b2 = bx * bx + by * by
        if (area !== 0) through(i, (by * a2 - ay * b2) / area, (ax * b2 - bx * a2) / area)
      }
    }
  }
  return [x, y]
}
