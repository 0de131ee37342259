/** Takes points from the user's two coordinates to the solver's three, and centres back again. */

import type { Frame, Space } from '../geometry/space.js'
import type { Task } from '../runtime/scheduler.js'
import type { Items, Solution } from '../solver/job.js'

type Discs = Pick<Solution, 'centres' | 'anchors'>

/** A frame that loses no precision on these points. */
export function frameFor(space: Space, coords: Float64Array): Frame {
  return space.frame(nearestToZero(coords, 0), nearestToZero(coords, 1))
}

/** Takes a solution's centres from the solver's three coordinates to the user's two. */
export function* projectCentres(
  frame: Frame,
  { centres = new Float64Array(0) }: Discs,
): Task<Float64Array> {
  const points = new Float64Array((2 * centres.length) / 3)
  for (let k = 0; 3 * k < centres.length; k++) {
    frame.project(centres[3 * k], centres[3 * k + 1], centres[3 * k + 2], points, 2 * k)
    if (k % 4096 === 4095) yield
  }
  return points
}

/**
 * A centre that is at one of the points, as that of a lone point is, gets that point's own
 * coordinates. The way to the solver and back would otherwise turn 48.2 into 48.20000000000001.
 */
export function restorePoints(
  projected: Float64Array,
  { anchors, centres }: Discs,
  items: Items,
  coords: Float64Array,
): void {
  anchors?.forEach((point, disc) => {
    for (let axis = 0; axis < 3; axis++) {
      if (centres![3 * disc + axis] !== items.coords[3 * point + axis]) return
    }
    projected[2 * disc] = coords[2 * point]
    projected[2 * disc + 1] = coords[2 * point + 1]
  })
}

/** Turns points into items, whose only slack is the rounding of their coordinates. */
export function* embed(
  space: Space,
  frame: Frame,
  coords: Float64Array,
  withCentres: boolean,
): Task<Items> {
  const items = {
    coords: new Float64Array(1.5 * coords.length),
    slack: new Float64Array(coords.length / 2),
  }
  for (let i = 0; i < items.slack.length; i++) {
    items.slack[i] = frame.embed(coords[2 * i], coords[2 * i + 1], items.coords, 3 * i)
    // A centre is rounded once more on its way to the user's coordinates.
    if (withCentres) items.slack[i] += space.roundingError(coords[2 * i], coords[2 * i + 1])
    if (i % 8192 === 8191) yield
  }
  return items
}

/**
 * The value nearest to 0 in the range of one coordinate. Subtracting it never makes a coordinate
 * larger, so as an origin it costs no precision.
 */
function nearestToZero(coords: Float64Array, axis: number): number {
  let min = Infinity
  let max = -Infinity
  for (let at = axis; at < coords.length; at += 2) {
    min = Math.min(min, coords[at])
    max = Math.max(max, coords[at])
  }
  return Math.min(Math.max(0, min), max)
}

/** Copies the points at the given indices, in that order. */
export function selectPoints(coords: Float64Array, indices: Int32Array): Float64Array {
  const picked = new Float64Array(2 * indices.length)
  for (let k = 0; k < indices.length; k++) {
    picked[2 * k] = coords[2 * indices[k]]
    picked[2 * k + 1] = coords[2 * indices[k] + 1]
  }
  return picked
}
