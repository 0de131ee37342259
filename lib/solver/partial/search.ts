/** Anneals a partial cover through the levels, from the coarsest to the finest. */

import type { Task } from '../../runtime/scheduler.js'
import type { Sites } from '../job.js'
import { anchorDiscs } from './anchors.js'
import { Annealing, type Plan } from './annealing.js'
import { searchedAs, type Level } from './levels.js'
import type { Goal } from './problem.js'
import { ANNEALING, type PartialBudget } from './tuning.js'

export interface SearchOptions {
  goal: Goal
  budget: PartialBudget
  sites?: Sites
}

export function* searchLevels(
  levels: Level[],
  { goal, budget, sites }: SearchOptions,
  start?: Plan,
): Task<Plan> {
  let plan = start
  let heat = 1
  for (const level of levels) {
    const searched = yield* searchedAs(level, sites)
    const annealing = new Annealing(searched.index, level.weights, goal, searched.sites)
    const centres = plan?.cover.centres.subarray(0, 3 * plan.discs) ?? new Float64Array(0)
    yield* annealing.start(yield* anchorDiscs(searched.index, centres))
    const { discs } = annealing.plan()
    // More levels get more steps in all, but fewer each.
    const steps = Math.max(budget.steps, budget.stepsPerDisc * discs) / levels.length ** (1 / 3)
    const moves = budget.movesPerItem * level.index.size
    const runs = Math.min(
      Math.max(1, Math.floor(steps / budget.runStepsPerDisc / discs)),
      ANNEALING.maxRuns,
    )
    for (let run = 0, idle = 0; run < runs && idle < budget.patience; run++) {
      idle = (yield* annealing.run(steps / runs, moves / runs, heat)) ? 0 : idle + 1
    }
    plan = annealing.plan()
    heat *= ANNEALING.heatPerLevel
  }
  return plan!
}
