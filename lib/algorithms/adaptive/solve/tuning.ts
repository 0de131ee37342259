/**
 * The settings that trade time against the width of the default algorithm's bracket. None of them
 * affects whether a bracket holds, or what a snapshot contains. `npm run bench` and
 * `npm run accuracy` measure their effect, and docs/performance.md has the results.
 */

import type { Effort } from '../../../solver/job.js'
import type { RasterEffort } from '../../../solver/lower/raster/packing.js'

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

/**
 * The same as ITEMS_PER_CELL, for a complete state. Fewer items make fewer regions, so the margins
 * cost less. On rivers at 50 km, 32 gave a bracket 1% narrower than 48 in about the same time.
 */
export const COMPLETE_ITEMS_PER_CELL: Record<Effort, number> = { ...ITEMS_PER_CELL, balanced: 32 }

/**
 * The solver works on an active set, so its cost follows only about this many items per lattice
 * cell. The load of a window is its number of items, counted up to this limit.
 */
export const LOAD_PER_CELL = 10

/** A large complete state is budgeted by its load, up to the scale past which it gains little. */
export function regionBudgetScaleFor(items: number, load: number): number {
  return Math.max(budgetScaleFor(items), Math.min(0.9, budgetScaleFor(load)))
}

/** Exact points repay a longer search than cells do, since no slack limits what it can gain. */
export const MIN_EXACT_BUDGET_SCALE = 0.6

/**
 * Where exact points are dense, an estimate at effort `'balanced'` gets a smaller budget than a cover.
 * On the world's towns at 25 km that took 40% off the time, and widened the gap from 3.9% to 5.2%.
 */
export const ESTIMATE_ITEMS_PER_SET = 4.5

/** A job takes about 400 bytes a point, so the efforts `'fast'` and `'balanced'` limit its size. */
export const LARGE_COVER = {
  /** More points than this are covered as large-cover.ts says, in parts of at most so many. */
  wholePoints: 500_000,
  partPoints: 125_000,
  /**
   * The points per lattice cell from which cells are tried, and up to which parts are. On Britain's
   * postcodes, parts gave both better bounds at 30, cells both at 4,500, and each gave one at 400.
   */
  cellsFrom: 100,
  partsUpTo: 1000,
  /**
   * If the cover by cells has more discs per lattice cell than this, it is hardly better than the plain
   * lattice. Other positions of the lattice are then tried, on a sample.
   */
  sampleFrom: 0.95,
}

/**
 * How many lattice cells of a complete state are searched. The rest of it is only swept. A search
 * takes about the same time for each lattice cell, however many items the cell has.
 */
export const SEARCHED_CELLS: Record<Effort, number> = {
  fast: Infinity,
  balanced: 90_000,
  best: Infinity,
  exact: Infinity,
}

/**
 * If a sweep needs this many times as many discs for the items as for their middles, then it is their
 * slack that makes the bracket wide. On clusters that only just fit in a disc the factor was 1.7, and
 * a search and rasters took ten times as long as the sweep to narrow a ratio of 2.56 to 2.36. On
 * postcodes and rivers the factor was at most 1.06.
 */
export const MAX_SLACK_COST = 1.5

/** With fewer regions, finding that out would cost too large a part of what it could save. */
export const MIN_REGIONS_TO_TRY = 8

/** The margins between regions cost the lower bound about this much, so a search may stop there. */
export const REGION_GAP = 0.015

/**
 * In a sample, borders and chance widen the bracket far more than a longer search narrows it. On the
 * world's rivers at 2 km, scales of 0.1, 0.25 and 0.5 left gaps of 17.6%, 15.7% and 14.7%.
 */
export const SAMPLE_BUDGET = { budgetScale: 0.6, gap: 0.025 }

/**
 * Where the state keeps only a small `fraction` of the windows, chance adds 5% or more to the width,
 * and no search removes that. The searched windows and their budgets are then both scaled down. On 50
 * million planted points and on as many fixes of tracks, that took most of the search's time off
 * and added under 2% to the width.
 */
export function searchScaleFor(fraction: number, effort: Effort): number {
  return effort === 'balanced' ? Math.min(1, Math.max(0.3, 2 * fraction)) : 1
}

/** Starting a job for a window costs about as much as solving this many items. */
export const ITEMS_PER_JOB = 16

/** Windows go to another thread in batches of about this many items, or 10 to 20 ms of work. */
export const BATCH_ITEMS: Record<Effort, number> = {
  fast: 12_000,
  balanced: 1000,
  best: 1,
  exact: 1,
}

/** The most items in each phase of solving a sample. Each has at most those of the one before. */
export const SAMPLE_ITEMS: Record<Effort, { coarse: number; fine: number; searched: number }> = {
  fast: { coarse: 400_000, fine: 400_000, searched: 0 },
  balanced: { coarse: 2_200_000, fine: 1_600_000, searched: 350_000 },
  best: { coarse: Infinity, fine: Infinity, searched: Infinity },
  exact: { coarse: Infinity, fine: Infinity, searched: Infinity },
}

/** A sample of so many lattice cells in fine windows gains too little from coarse ones. */
export const AMPLE_SAMPLE_CELLS: Record<Effort, number> = {
  fast: 80_000,
  balanced: 250_000,
  best: Infinity,
  exact: Infinity,
}

/** A phase is left out unless it samples this many times as much as the next one does. */
export const MIN_PHASE_RATIO = 1.5

/** About how much wider borders and chance make a bracket from a sample. */
export const SAMPLING_WIDTH = 1.2

/** How many items are swept to find out what coarse cells cost. */
export const TRIAL_ITEMS = 30_000

export const PREVIEW = {
  /** The sample has about this many lattice cells, where each window counts `cellsPerJob` more. */
  cells: 30_000,
  cellsPerJob: 4,
  /** Solving an item costs about as much as reading 12 points, so this adds a tenth at most. */
  pointsPerItem: 130,
  /** However few points are new, an estimate may solve so many items, which at most doubles its time. */
  itemsPerEstimate: 7500,
  /** Changed windows are solved again only to keep upper / lower under this. */
  width: 1.88,
  /** The items that may be solved at the start, and the most that may be saved up. */
  firstItems: 300_000,
  /** A window is solved again, whatever that costs, once its lattice cells grow by this factor. */
  windowGrowth: 2,
  /** The last answer serves until the new points are this share of its lower bound. */
  addedShare: 0.05,
}

/** From this fill ratio, no search covers a window with fewer discs than the lattice does. */
export const FULL_FILL_RATIO = 0.85

/**
 * From this mean fill ratio, all the windows of a complete state get a raster packing. It beat the
 * solver's packing on the postcodes at 5 km, where the mean is about 0.5, and lost at 1 km.
 */
export const DENSE_FILL_RATIO = 0.4

/** For windows of a sample, and at effort `'fast'`. */
export const QUICK_RASTER: RasterEffort = { steps: 1, centresPerRadius: 32 }

/** The effort for the rasters of a complete state, which have so many lattice cells in all. */
export function rasterEffortFor(latticeCells: number, effort: Effort): RasterEffort {
  if (effort === 'fast') return QUICK_RASTER
  if (effort !== 'balanced') return { steps: 100, centresPerRadius: 64 }
  const steps = Math.min(40, Math.ceil(200_000 / latticeCells))
  return { steps, centresPerRadius: latticeCells < 20_000 ? 64 : 32 }
}

/** From this fill ratio a window of a sample gets a raster packing. */
export const SAMPLE_RASTER_FILL_RATIO = 0.7

/** The best guess within a bracket. A search comes closer to the optimum than a packing does. */
export function bestGuess(lower: number, upper: number): number {
  return (lower + 2 * upper) / 3
}

/** One of many problems goes to a thread whole, unless it is so large that its components should. */
export const MAX_ITEMS_SENT_WHOLE = 50_000
