/** The first regime: the state has the points themselves, so they go to the solver as one job. */

import type { Frame } from '../../../geometry/space.js'
import { runTask, type Task } from '../../../runtime/scheduler.js'
import type { Items } from '../../../solver/job.js'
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
  const solution = await solveJob(job, signal, executor)
  return certainResult(solution, await runTask(projectCentres(frame, solution), signal), effort)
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
