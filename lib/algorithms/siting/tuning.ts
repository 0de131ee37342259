/**
 * The tuned constants of the search for the smallest radius. No value of theirs can make a bracket
 * wrong. They were chosen on cities of TSPLIB with 10 to 150 discs, and on Britain's postcodes.
 */

import type { Effort } from '../../solver/job.js'

export interface RadiusBudget {
  /** A trial is at most this share below the best radius. */
  step: number
  /** The upper bound is final once a trial within this share of it has failed. */
  tolerance: number
  /** The lower bound is final once a trial within this share of it has proved nothing. */
  lowerTolerance: number
  /** No trial for the upper bound starts after this many steps. */
  work: number
}

export const RADIUS_BUDGETS: Record<Effort, RadiusBudget> = {
  fast: { step: 0.5, tolerance: 0.05, lowerTolerance: 0.05, work: Infinity },
  balanced: { step: 0.05, tolerance: 0.004, lowerTolerance: 0.015, work: 6e8 },
  best: { step: 0.03, tolerance: 0.001, lowerTolerance: 0.005, work: 1e10 },
  exact: { step: 0.03, tolerance: 0.001, lowerTolerance: 0.005, work: Infinity },
}

export const RADIUS = {
  /** A bracket counts as closed at this relative width, which is well above the rounding of a trial. */
  closed: 1e-8,
  maxTrials: 100,
  /** Trials use at least so many points, and more if there are many discs. */
  minPoints: 50_000,
  pointsPerDisc: 800,
  maxSites: 200_000,
  /** A trial gets the budget that the solver would give to so many items, within these factors. */
  budgetedItems: 20_000,
  minScale: 0.25,
  maxScale: 64,
  floorShare: 0.25,
  /** Centres are moved at most so many times, and fewer if that would visit more points than this. */
  maxMoves: 8,
  movedPoints: 4e6,
}
