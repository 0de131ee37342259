/**
 * The settings that trade time against the width of the default algorithm's bracket. None of them
 * affects whether a bracket holds, or what a snapshot contains. `npm run bench` and
 * `npm run accuracy` measure their effect, and docs/performance.md has the results.
 */

import type { Effort, Job } from '../../../solver/job.js'

/** The most items in one job, which bounds the solver's memory. */
export const MAX_JOB_ITEMS = 80_000

/** The most items that the solver is given for each occupied lattice cell. */
export const ITEMS_PER_CELL: Record<Effort, number> = {
  fast: 24,
  balanced: 48,
  best: 192,
  exact: 192,
}

/** A search gets more steps per item when there are few items, and fewer when there are many. */
export function budgetScaleFor(items: number): number {
  return Math.min(4, 100_000 / items)
}

/** Exact points repay a longer search than cells do, since no slack limits what it can gain. */
export const MIN_EXACT_BUDGET_SCALE = 0.6

/** The margins between regions cost the lower bound about this much, so a search may stop there. */
export const REGION_GAP = 0.015

/** In a sample, borders and chance widen the bracket far more than a longer search narrows it. */
export const SAMPLE_BUDGET: Pick<Job, 'budgetScale' | 'gap'> = { budgetScale: 0.25, gap: 0.025 }

/** Sampled windows are solved until they hold this many discs and this much work is spent too. */
export const SAMPLE_MIN_DISCS = 32_000
export const SAMPLE_WORK: Record<Effort, number> = {
  fast: 1e8,
  balanced: 3e8,
  best: Infinity,
  exact: Infinity,
}

/** From this fill ratio, no search covers a window with fewer discs than the lattice does. */
export const FULL_FILL_RATIO = 0.85

/** From this fill ratio a window gets a raster packing, if some other window is full. */
export const DENSE_FILL_RATIO = 0.4

/** From this fill ratio a window of a sample gets a raster packing. */
export const SAMPLE_RASTER_FILL_RATIO = 0.7

/** The best guess within a bracket. A search comes closer to the optimum than a packing does. */
export function bestGuess(lower: number, upper: number): number {
  return (lower + 2 * upper) / 3
}
