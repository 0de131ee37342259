/** The solver's contract: a Job goes in and a Solution comes out. docs/solver.md has the method. */

import type { IntList } from '../collections/lists.js'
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

/**
 * Places where centres may go. A site's slack is the distance within which it stands for further
 * sites that were left out. A cover uses only the site itself, and a bound allows for the others.
 */
export interface Sites extends Items {
  /**
   * Lists the sites within `limit` of the place at `coords[at]`. With `withSlack` it adds each
   * site's slack to the limit. It returns the number of steps that this took.
   */
  near(coords: Float64Array, at: number, limit: number, withSlack: boolean, out: IntList): number
}

/** A problem in memory. It is plain data, so that another thread can solve it. */
export interface Job extends Items {
  problem: (typeof PROBLEMS)[number]
  shape: Shape
  effort: Effort
  /**
   * For each item, a more exact location of one of its points. Only `lower` uses these, and it
   * gains from their smaller slack. A slack of Infinity leaves the item out of `lower`. By default
   * the items are their own witnesses.
   */
  witnesses?: Items
  /**
   * For a cover, the only places where a centre may go. Every item must be wholly within reach of
   * one. A job with sites is not plain data, so it stays on its thread.
   */
  sites?: Sites
  /** Multiplies the number of steps that the effort allows. The default is 1. */
  budgetScale?: number
  /** The budget counts at most this many items for each set. The default is in tuning.ts. */
  budgetedItemsPerSet?: number
  /**
   * Each effort has a floor of work, which a whole problem may use however few sets it needs. This
   * is the job's share of it: 1 if the job is the whole problem. The default is 0.
   */
  floorShare?: number
  /** The search may stop once `upper` is at most (1 + `gap`) × `lower`. The default is 0. */
  gap?: number
  /** An undivided job may stop once it is known whether this many sets are enough. */
  target?: number
  /** Whether to return the centres of a cover. */
  centres?: boolean
  /** Whether to search the job as one piece, without splitting it into connected components. */
  undivided?: boolean
}

export interface Solution {
  /** Integers that bracket the optimum for any points that the items may stand for. */
  lower: number
  upper: number
  /** Each item's share of `lower` and of `upper`. The shares add up to those bounds. */
  lowerShares: Float32Array
  upperShares: Float32Array
  /** How many connected components still have their lower bound below their upper. */
  open: number
  /** The work that was done, in the steps of a WorkMeter. */
  work: number
  /** x, y and z of each disc, if asked for, and the index of an item in each. */
  centres?: Float64Array
  anchors?: Int32Array
}

/** Something to work out, which gives the same result on any thread. */
export interface Work<Result> {
  /** Whether it is quick enough to wait behind other work on a busy thread. */
  small: boolean
  here(signal: AbortSignal): Promise<Result>
  /** The same work as plain data, in a form that the other threads know. */
  request(): object
}

/** Solves jobs elsewhere, such as on worker threads, with the same results as `solveJob`. */
export interface Executor {
  /** How many jobs it can solve at the same time. */
  readonly threads: number
  /** How many small jobs it should be given at a time, so that no thread is idle between two. */
  readonly concurrency: number
  solve(job: Job, signal?: AbortSignal): Promise<Solution>
  run<Result>(work: Work<Result>, signal?: AbortSignal): Promise<Result>
}

/** How far apart two points of one set can be, in radii. */
export function spanOf(problem: Job['problem']): number {
  return problem === 'dominating-set' ? 4 : 2
}

/** Whether the sets are discs whose centres may go anywhere. */
export function placesFreely({ problem, sites }: Job): boolean {
  return problem === 'cover' && !sites
}
