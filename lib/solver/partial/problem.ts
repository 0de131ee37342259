/**
 * The contract of the solver for partial covers, which trade discs against the weight that they
 * cover. docs/planning-method.md has the method.
 */

import type { Shape } from '../../geometry/space.js'
import type { Effort, Items, Sites } from '../job.js'

/** Items that each have a weight above 0. */
export interface Demand extends Items {
  weights: Float64Array
}

/** Discs are placed until one of these three limits stops them. Each may be left wide open. */
export interface Goal {
  maxDiscs: number
  /** The weight that is enough. It is to be covered with the fewest discs. */
  enough: number
  /** The least weight that a disc must add. It acts as the price of a disc. */
  minWeight: number
}

/** The solvers lower the price by this share, so that they place a disc that adds exactly the price. */
export const DISCOUNT = 1e-7

export interface PartialJob extends Demand {
  shape: Shape
  effort: Effort
  goal: Goal
  /** As in a Job. */
  witnesses?: Items
  sites?: Sites
  /**
   * For free placement only: the input's points. The solver first plans with these as the sites, so
   * its answer is never worse than that plan.
   */
  points?: Sites
  /** Further weight that is not in the items, but that discs may cover. The bounds allow for it. */
  doubtful: number
}

export interface PartialSolution {
  /** The x, y and z of each disc, an item in it, and the weight that it adds to those before it. */
  centres: Float64Array
  anchors: Int32Array
  gains: number[]
  covered: number
  /** Whether every item is covered. */
  complete: boolean
  /** Fewer discs than this cannot cover enough or, if the plan does not, as much as it does. */
  lower: number
  /** No choice of the goal's `maxDiscs` discs covers more. */
  coveredAtMost: number
  /** Whether a better plan has not been ruled out. */
  open: boolean
}

/** What some discs achieve. */
export interface Score {
  discs: number
  covered: number
  /** Whether `covered` is enough for the goal. */
  reached: boolean
}

/**
 * A plan that covers enough beats one that does not, and of two that do the smaller wins. Otherwise
 * the covered weight decides, less the price of the discs.
 */
export function isBetter(a: Score, b: Score, { minWeight }: Goal): boolean {
  if (a.reached !== b.reached) return a.reached
  const extra = a.discs - b.discs
  const gain = a.covered - b.covered
  const advantage = a.reached ? -extra : gain - minWeight * extra
  return (advantage || gain || -extra) > 0
}

/** The first plan, unless the second is better. */
export function betterOf<Plan extends Score>(first: Plan, second: Plan, goal: Goal): Plan {
  return isBetter(second, first, goal) ? second : first
}
