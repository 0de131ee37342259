/** The first regime: the state has the points themselves, so they go to the solver as one job. */

import type { Frame } from '../../../geometry/space.js'
import { runTask, type Task } from '../../../runtime/scheduler.js'
import type { Items, Solution } from '../../../solver/job.js'
import { solveJob } from '../../../solver/solve.js'
import type { SolveContext } from '../../algorithm.js'
import type { WindowLayout } from '../state/layout.js'
import { certainResult, projectCentres, type CertainResult } from './certain-result.js'
import { allocateItems } from './items.js'
import { budgetScaleFor, MIN_EXACT_BUDGET_SCALE } from './tuning.js'

export async function solveExactPoints(
  layout: WindowLayout,
  coords: Float64Array,
  { effort, signal, executor }: SolveContext,
  withCentres: boolean,
): Promise<CertainResult> {
  const { problem, space } = layout
  const frame = space.frame(nearestToZero(coords, 0), nearestToZero(coords, 1))
  const items = await runTask(embed(layout, frame, coords, withCentres), signal)
  const budgetScale = Math.max(MIN_EXACT_BUDGET_SCALE, budgetScaleFor(items.slack.length))
  const job = { ...items, problem, shape: space.shape, effort, budgetScale, centres: withCentres }
  const solution = await solveJob({ ...job, floorShare: 1 }, signal, executor)
  const centres = await runTask(projectCentres(frame, solution), signal)
  restorePoints(centres, solution, items, coords)
  return certainResult(solution, centres, effort)
}

/**
 * A centre that is at one of the points, as that of a lone point is, gets that point's own
 * coordinates. The way to the solver and back would otherwise turn 48.2 into 48.20000000000001.
 */
function restorePoints(
  projected: Float64Array,
  { anchors, centres }: Solution,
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
function* embed(
  { space }: WindowLayout,
  frame: Frame,
  coords: Float64Array,
  withCentres: boolean,
): Task<Items> {
  const items = allocateItems(coords.length / 2)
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
