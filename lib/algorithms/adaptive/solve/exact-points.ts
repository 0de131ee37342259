/**
 * The first regime: the state has the points themselves, so they go to the solver as one job. A few
 * points are first offered to small/, which is much quicker to set up.
 */

import { runTask } from '../../../runtime/scheduler.js'
import { solveJob } from '../../../solver/solve.js'
import type { SolveContext } from '../../algorithm.js'
import { embed, frameFor, projectCentres, restorePoints } from '../../embedding.js'
import type { WindowLayout } from '../state/layout.js'
import { certainResult, type CertainResult } from './certain-result.js'
import { smallOptimum } from './small/discs.js'
import { budgetScaleFor, MAX_ITEMS_SENT_WHOLE, MIN_EXACT_BUDGET_SCALE } from './tuning.js'

export async function solveExactPoints(
  layout: WindowLayout,
  coords: Float64Array,
  { effort, signal, executor, oneOfMany }: SolveContext,
  withCentres: boolean,
): Promise<CertainResult> {
  const { problem, space } = layout
  const frame = frameFor(space, coords)
  const items = await runTask(embed(space, frame, coords, withCentres), signal)
  const optimum = problem === 'cover' && !withCentres ? smallOptimum(items, space.shape) : undefined
  if (optimum !== undefined) {
    return certainResult({ lower: optimum, upper: optimum, open: 0 }, new Float64Array(0), effort)
  }
  const budgetScale = Math.max(MIN_EXACT_BUDGET_SCALE, budgetScaleFor(items.slack.length))
  const job = { ...items, problem, shape: space.shape, effort, budgetScale, centres: withCentres }
  const whole = { ...job, floorShare: 1 }
  const send = executor && oneOfMany && items.slack.length <= MAX_ITEMS_SENT_WHOLE
  const solution = await (send ? executor.solve(whole, signal) : solveJob(whole, signal, executor))
  const centres = await runTask(projectCentres(frame, solution), signal)
  restorePoints(centres, solution, items, coords)
  return certainResult(solution, centres, effort)
}
