import type { Shape } from '../geometry/space.js'

export const EFFORTS = ['fast', 'balanced', 'best', 'exact'] as const
export const PROBLEMS = ['cover', 'independent-set', 'dominating-set'] as const

export type Effort = (typeof EFFORTS)[number]

/** Points in a solver's coordinates, each known only to within its slack. */
export interface Items {
  /** x, y and z of each item, in radii. */
  coords: Float64Array
  /** An item stands for one or more points, all within this distance of it; 0 if exact. */
  slack: Float64Array
}

/** A problem in memory. It is plain data, so that another thread can solve it. */
export interface Job extends Items {
  problem: (typeof PROBLEMS)[number]
  shape: Shape
  effort: Effort
  /**
   * For each item, a tighter location for one of its points, for `lower` to rest on. A slack of
   * Infinity leaves the item out of `lower`. The items themselves serve by default.
   */
  witnesses?: Items
  /** Scales the steps that the effort allows. Default 1. */
  budgetScale?: number
  /** A search may stop once no more than this part of the bracket's lower end is left to gain. */
  gap?: number
  /** Whether to return the centres of a cover. */
  centres?: boolean
  /** Search it as one piece, without looking for components that a sweep would close. */
  undivided?: boolean
}

export interface Solution {
  /** Integers that bracket the optimum for any points that the items may stand for. */
  lower: number
  upper: number
  /** Each item's part of `lower` and of `upper`; they sum to those. */
  lowerShares: Float32Array
  upperShares: Float32Array
  /** How many connected components still have their lower bound below their upper. */
  open: number
  /** The effort spent, in steps of a few nanoseconds. */
  work: number
  /** x, y and z of each disc, if asked for, and the index of an item in each. */
  centres?: Float64Array
  anchors?: Int32Array
}

/** Solves jobs somewhere else, such as on worker threads, with the results of `solveJob`. */
export interface Executor {
  /** How many jobs it is worth giving at once. */
  readonly concurrency: number
  solve(job: Job, signal?: AbortSignal): Promise<Solution>
}

/** How far apart two points of one set can be, in radii. */
export function spanOf(problem: Job['problem']): number {
  return problem === 'dominating-set' ? 4 : 2
}
