/**
 * The first regime: the state has the points themselves, so they go to the solver as one job. A few
 * points are first offered to small/, which is much quicker to set up.
 */

import { runTask } from '../../../runtime/scheduler.js'
import type { Job } from '../../../solver/job.js'
import { solveJob } from '../../../solver/solve.js'
import type { SolveContext } from '../../algorithm.js'
import { embed, frameFor, projectCentres, restorePoints } from '../../embedding.js'
import type { WindowLayout } from '../state/layout.js'
import { certainResult, type CertainResult } from './certain-result.js'
import { smallOptimum } from './small/discs.js'
import {
  budgetScaleFor,
  ESTIMATE_ITEMS_PER_SET,
  MAX_ITEMS_SENT_WHOLE,
  MIN_EXACT_BUDGET_SCALE,
} from './tuning.js'

/** Says that some points are only a part of a problem. */
export interface PartOfProblem {
  /** How many points the whole problem has. */
  total: number
  /** The indices of the points that must not count in `lower`. */
  nonWitnesses: Int32Array
}

export async function solveExactPoints(
  { problem, space }: WindowLayout,
  coords: Float64Array,
  { effort, signal, executor, oneOfMany }: SolveContext,
  withCentres: boolean,
  part?: PartOfProblem,
): Promise<CertainResult> {
  const frame = frameFor(space, coords)
  const items = await runTask(embed(space, frame, coords, withCentres), signal)
  const optimum = problem === 'cover' && !withCentres ? smallOptimum(items, space.shape) : undefined
  if (optimum !== undefined) {
    return certainResult({ lower: optimum, upper: optimum, open: 0 }, new Float64Array(0), effort)
  }
  const count = items.slack.length
  const { total = count, nonWitnesses } = part ?? {}
  const job: Job = {
    ...items,
    problem,
    shape: space.shape,
    effort,
    budgetScale: Math.max(MIN_EXACT_BUDGET_SCALE, budgetScaleFor(total)),
    floorShare: part ? count / total : 1,
    centres: withCentres,
  }
  if (problem === 'cover' && effort === 'balanced' && !withCentres)
    job.budgetedItemsPerSet = ESTIMATE_ITEMS_PER_SET
  if (nonWitnesses?.length) {
    job.witnesses = { coords: items.coords, slack: items.slack.slice() }
    for (const point of nonWitnesses) job.witnesses.slack[point] = Infinity
  }
  const send = executor && oneOfMany && count <= MAX_ITEMS_SENT_WHOLE
  const solution = await (send ? executor.solve(job, signal) : solveJob(job, signal, executor))
  const centres = await runTask(projectCentres(frame, solution), signal)
  restorePoints(centres, solution, items, coords)
  return certainResult(solution, centres, effort)
}
