/**
 * The optimum cover of a few points by round discs. Setting the general solver up costs more than
 * solving such a problem does, which matters when each of a million groups is one.
 *
 * A disc that holds several points can be moved until two of them are on its rim, so it is enough to
 * try the discs through each pair of points. Of a pair's two discs, only the one on the left of the
 * way from the earlier point to the later is needed: the centres that hold a set form a convex region
 * bounded by arcs, and going round it, the arcs' points cannot always fall in order.
 *
 * Rounding is handled by refusing. If the points' slack or the tolerance could change which points
 * any of those discs holds, the problem is left to the general solver.
 */

import { TOLERANCE, type Shape } from '../../../../geometry/space.js'
import type { Items } from '../../../../solver/job.js'
import { highBit, lowBit, lowestBit, MAX_ITEMS, SmallSetCover } from './set-cover.js'

/** Allows for the rounding of the arithmetic here, which is on differences of a few radii. */
const ROUNDING = 1e-14
/** Each estimate of an error is first-order, and is multiplied by this to make it a bound. */
const SAFETY = 32
/** First-order estimates are trusted only while they are below this. */
const MAX_ERROR = 1e-2

const cover = new SmallSetCover()
/** The points in ascending order, so that the order of the input leaves no trace. */
const [xs, ys, zs] = [0, 1, 2].map(() => new Float64Array(MAX_ITEMS))

/** The least number of discs that cover the items, or undefined if this method does not find it. */
export function smallOptimum(
  { coords, slack }: Items,
  { kind, curvature }: Shape,
): number | undefined {
  const size = slack.length
  if (kind !== 'round' || size === 0 || size > MAX_ITEMS) return undefined
  let error = ROUNDING
  for (let i = 0; i < size; i++) error = Math.max(error, slack[i] + ROUNDING)
  if (SAFETY * error > MAX_ERROR) return undefined
  sortPoints(coords, size)
  if (fitsOneDisc(size, curvature, error)) return 1
  cover.reset(size)
  // The straight-line distance between the two ends of a diameter, squared.
  const span2 = 4 - curvature * curvature
  const margin = SAFETY * (error + TOLERANCE)
  for (let a = 0; a < size; a++) {
    for (let b = a + 1; b < size && xs[b] - xs[a] < 2.1; b++) {
      const distance2 = (xs[b] - xs[a]) ** 2 + (ys[b] - ys[a]) ** 2 + (zs[b] - zs[a]) ** 2
      if (Math.abs(distance2 - span2) <= margin) return undefined
      if (distance2 < span2) cover.join(a, b)
    }
  }
  for (let a = 0; a < size; a++) {
    for (let word = a >> 5; word < 2; word++) {
      for (
        let left = word === 0 ? cover.nearLow[a] : cover.nearHigh[a];
        left !== 0;
        left &= left - 1
      ) {
        const b = 32 * word + lowestBit(left)
        if (b > a && !addDisc(a, b, curvature, error)) return undefined
      }
    }
  }
  return cover.solve(size)
}

function sortPoints(coords: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    const x = coords[3 * i]
    const y = coords[3 * i + 1]
    const z = coords[3 * i + 2]
    let at = i
    for (; at > 0 && (xs[at - 1] - x || ys[at - 1] - y || zs[at - 1] - z) > 0; at--) {
      xs[at] = xs[at - 1]
      ys[at] = ys[at - 1]
      zs[at] = zs[at - 1]
    }
    xs[at] = x
    ys[at] = y
    zs[at] = z
  }
}

/** Tries the disc around the points' mean, which spares a tight cluster all of its pairs. */
function fitsOneDisc(size: number, curvature: number, error: number): boolean {
  if (xs[size - 1] - xs[0] > 2) return false
  let [x, y, z] = [0, 0, 0]
  for (let i = 0; i < size; i++) {
    x += xs[i] / size
    y += ys[i] / size
    z += zs[i] / size
  }
  // On the sphere the mean lies below the surface, and is moved out to it.
  const scale = curvature > 0 ? 1 / (curvature * Math.sqrt(x * x + y * y + z * z)) : 1
  for (let i = 0; i < size; i++) {
    const distance2 = (xs[i] - scale * x) ** 2 + (ys[i] - scale * y) ** 2 + (zs[i] - scale * z) ** 2
    if (!(distance2 < 1 - SAFETY * error)) return false
  }
  return true
}

/** Adds the set of the disc with `a` and `b` on its rim. It returns false if that set is in doubt. */
function addDisc(a: number, b: number, curvature: number, error: number): boolean {
  // (ex, ey, ez) leads from a to b, and (nx, ny, nz) is the surface's unit normal between them.
  const ex = xs[b] - xs[a]
  const ey = ys[b] - ys[a]
  const ez = zs[b] - zs[a]
  const length2 = ex * ex + ey * ey + ez * ez
  const inverseDepth = curvature / Math.sqrt(1 - (curvature * curvature * length2) / 4)
  const nx = (xs[a] + ex / 2) * inverseDepth
  const ny = (ys[a] + ey / 2) * inverseDepth
  const nz = curvature > 0 ? (zs[a] + ez / 2) * inverseDepth : 1
  // From the pair's midpoint, the centre is `up` along the normal and `aside` to the left.
  const up = (length2 / 4 - 0.5) * inverseDepth
  const aside = Math.sqrt(1 - length2 / 4 - up * up)
  const length = Math.sqrt(length2)
  // The centre turns with a pair that is close together, and slides with one that nearly spans it.
  const margin = SAFETY * (error / length + (error + TOLERANCE) / aside)
  if (!(margin <= MAX_ERROR)) return false
  const cx = ex / 2 + up * nx + ((ny * ez - nz * ey) * aside) / length
  const cy = ey / 2 + up * ny + ((nz * ex - nx * ez) * aside) / length
  const cz = ez / 2 + up * nz + ((nx * ey - ny * ex) * aside) / length
  const { nearLow, nearHigh } = cover
  let low = lowBit(a) | lowBit(b)
  let high = highBit(a) | highBit(b)
  const [x, y, z] = [xs[a], ys[a], zs[a]]
  for (let word = 0; word < 2; word++) {
    let left = word === 0 ? nearLow[a] & nearLow[b] & ~low : nearHigh[a] & nearHigh[b] & ~high
    let held = 0
    for (; left !== 0; left &= left - 1) {
      const i = 32 * word + lowestBit(left)
      const dx = xs[i] - x - cx
      const dy = ys[i] - y - cy
      const dz = zs[i] - z - cz
      const excess = dx * dx + dy * dy + dz * dz - 1
      if (Math.abs(excess) <= margin) return false
      // A branch here could not be predicted, and would take most of the time.
      held |= Number(excess < 0) << i
    }
    if (word === 0) low |= held
    else high |= held
  }
  cover.addSet(low, high)
  return true
}
