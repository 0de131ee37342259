// Splits points into parts of bounded size, which are the leaves of a k-d tree.

import type { Task } from '../runtime/scheduler.js'

/** A cut is placed at the border of one of this many slices of a part. */
const SLICES = 4096

const POINTS_PER_STEP = 2 ** 16

/**
 * Returns the indices of each part's points. The points must be distinct. Which of them share a part
 * does not depend on their order.
 */
export function* splitIntoParts(coords: Float64Array, maxPoints: number): Task<Int32Array[]> {
  const parts: Int32Array[] = []
  const waiting = [new Int32Array(coords.length / 2).map((_, point) => point)]
  for (let points = waiting.pop(); points; points = waiting.pop()) {
    if (points.length <= maxPoints) {
      parts.push(points)
      continue
    }
    // Cutting in this proportion lets both sides split into parts that are nearly full.
    const partCount = Math.ceil(points.length / maxPoints)
    const cut = yield* cutAcross(coords, points, Math.floor(partCount / 2) / partCount)
    waiting.push(points.subarray(cut), points.subarray(0, cut))
  }
  return parts
}

/**
 * Cuts across the longer side of the points' bounding box, with about `share` of them before the cut.
 * It moves those to the front, and returns how many they are.
 */
function* cutAcross(coords: Float64Array, points: Int32Array, share: number): Task<number> {
  const low = [Infinity, Infinity]
  const high = [-Infinity, -Infinity]
  yield* visit(points, (point) => {
    for (let axis = 0; axis < 2; axis++) {
      low[axis] = Math.min(low[axis], coords[2 * point + axis])
      high[axis] = Math.max(high[axis], coords[2 * point + axis])
    }
  })
  const axis = Number(high[1] - low[1] > high[0] - low[0])
  // Halving keeps the differences finite at the largest coordinates.
  const scale = Number.isFinite(high[axis] - low[axis]) ? 1 : 0.5
  const [start, side] = [scale * low[axis], scale * high[axis] - scale * low[axis]]
  const sliceOf = (point: number): number =>
    Math.floor(((scale * coords[2 * point + axis] - start) / side) * SLICES)
  const counts = new Int32Array(SLICES + 1)
  yield* visit(points, (point) => counts[sliceOf(point)]++)

  // The first slice and the last each have a point, so neither side is empty.
  let firstAfter = 1
  for (let sum = counts[0]; sum < share * points.length && firstAfter < SLICES;) {
    sum += counts[firstAfter++]
  }
  let before = 0
  yield* visit(points, (point, at) => {
    if (sliceOf(point) >= firstAfter) return
    points[at] = points[before]
    points[before++] = point
  })
  return before
}

function* visit(points: Int32Array, callback: (point: number, at: number) => void): Task<void> {
  for (let from = 0; from < points.length; from += POINTS_PER_STEP) {
    const to = Math.min(points.length, from + POINTS_PER_STEP)
    for (let at = from; at < to; at++) callback(points[at], at)
    yield
  }
}
