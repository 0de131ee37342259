/** Decides how much work the bound on a partial cover gets, and runs its rounds. */

import type { Task } from '../../runtime/scheduler.js'
import type { Plan } from './annealing.js'
import type { CoverageBound } from './coverage-bound.js'
import type { Level } from './levels.js'
import { PackingBound } from './packing-bound.js'
import type { PartialJob } from './problem.js'
import { BOUND, PARTIAL_BUDGETS } from './tuning.js'

/** Adds lines to `bound` until it meets the plan, stalls, or has spent its budget. */
export function* proveBound(
  levels: Level[],
  { goal, effort, sites }: PartialJob,
  plan: Plan,
  bound: CoverageBound,
): Task<void> {
  const budget = PARTIAL_BUDGETS[effort].bound
  const { index, weights } =
    levels.findLast((level) => level.index.size <= budget.maxItems) ?? levels[0]
  const weight = Math.min(goal.enough, plan.covered)
  const limited = !plan.reached && goal.maxDiscs < Infinity
  const isClosed = (): boolean =>
    bound.fewest(weight, plan.discs) === plan.discs &&
    (!limited || bound.isMet(goal.maxDiscs, plan.covered))
  if (isClosed()) return

  const { meter } = index
  const focus = limited && plan.discs === goal.maxDiscs ? { discs: plan.discs } : { weight }
  const lambda = BOUND.firstLambda * (plan.typicalLoss || goal.minWeight || weight / plan.discs)
  const packing = yield* PackingBound.of(index, weights, sites, focus, lambda)
  // The search for overloaded discs takes time in proportion to the items divided by this radius.
  const radius = Math.min(
    Math.max(index.size / budget.itemsPerRadius, BOUND.finestRadius),
    BOUND.coarsestRadius,
  )
  const end = meter.steps + budget.steps
  for (let round = 0; round < budget.rounds; round++) {
    const start = meter.steps
    bound.add(yield* packing.round({ radius, excess: BOUND.excessPerRadius * radius }))
    if (isClosed() || packing.promise < budget.promise || 2 * meter.steps - start > end) return
  }
}
