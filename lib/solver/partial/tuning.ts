/**
 * The tuned constants for partial covers. They trade time against the width of the bracket, and no
 * value of theirs can make a bracket wrong. Comparisons were made at equal work on the census blocks
 * of New York, with centres at the blocks, and on Britain's postcodes at 5 km, with centres anywhere.
 */

import type { Effort } from '../job.js'

/** What an effort may spend. */
export interface PartialBudget {
  /** The search gets this many steps, or `stepsPerDisc` for each disc if that is more. */
  steps: number
  stepsPerDisc: number
  /** It makes no more moves than this, so that small inputs stay quick. */
  movesPerItem: number
  /** How many children of two plans are tried, for each run of annealing. */
  childrenPerRun: number
  bound: {
    steps: number
    rounds: number
    /** The bound works on the finest level that has at most this many items. */
    maxItems: number
    /** The smallest region of centres has as its radius the number of items divided by this. */
    itemsPerRadius: number
    /** The rounds end when they promise to gain less than this share. */
    promise: number
  }
}

const BEST: PartialBudget = {
  steps: 2.5e9,
  stepsPerDisc: 3e5,
  movesPerItem: 2000,
  childrenPerRun: 12,
  bound: { steps: 2e10, rounds: 80, maxItems: 1e6, itemsPerRadius: 1e8, promise: 2e-4 },
}

export const PARTIAL_BUDGETS: Record<Effort, PartialBudget> = {
  fast: {
    steps: 1e7,
    stepsPerDisc: 2e3,
    movesPerItem: 10,
    childrenPerRun: 0,
    bound: { steps: 3e8, rounds: 5, maxItems: 1e5, itemsPerRadius: 2e6, promise: 0.01 },
  },
  balanced: {
    steps: 3.6e8,
    stepsPerDisc: 2e4,
    movesPerItem: 300,
    childrenPerRun: 0,
    bound: { steps: 1.15e9, rounds: 30, maxItems: 4e5, itemsPerRadius: 2.5e7, promise: 1e-3 },
  },
  best: BEST,
  exact: BEST,
}

/**
 * The solver for whole covers runs if the goal is at least this share of the weight, and allows at
 * least this share of the discs that a greedy cover takes.
 */
export const NEARLY_WHOLE = { weight: 0.99, discs: 0.66 }

/** With more points than this, free placement does not first solve for centres at the points. */
export const MAX_POINTS_TO_TRY_AS_SITES = 100_000

export const LEVELS = {
  /** In radii. */
  widths: [1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4],
  /** A level must have this many times fewer items than the next finer one. */
  minShrink: 1.8,
  /** No level is sought that would have to have fewer items than this. */
  minItems: 3000,
}

export const ANNEALING = {
  /** The first temperature, as a share of a typical loss. Both 0.05 and 0.35 covered 0.2% less. */
  firstTemperature: 0.16,
  /** The typical loss is this quantile of the discs' losses. */
  lossQuantile: 0.25,
  /** A run that only improves a good plan has these shares of the usual length and temperature. */
  polish: { length: 0.15, heat: 0.3 },
  /** Each finer level starts this much cooler. */
  heatPerLevel: 0.45,
  /** How many uncovered items are tried for each disc that is added. */
  drawsPerDisc: 16,
  /**
   * This share of the moves takes an item that is at most `maxShift` radii outside a disc. They save 1%
   * of the discs on dense input.
   */
  shiftShare: 0.3,
  maxShift: 0.3,
  /** After so many draws by weight have all hit covered items, any uncovered item is taken. */
  weightedDraws: 8,
}

export const POPULATION = {
  /** A run has at least this many steps for each disc. Ten times as many covered only 0.15% more. */
  stepsPerDisc: 1e6,
  maxSize: 32,
  /** The runs end once this many have found the best result. */
  repeatsToStop: 4,
}

export const BOUND = {
  /** The first λ, as a share of the plan's typical loss. */
  firstLambda: 0.6,
  /** The logarithm of λ moves by `gain` times the mismatch, and at first by at most `firstChange`. */
  gain: 1.5,
  firstChange: 0.2,
  /** The limit on that change shrinks whenever λ turns back, and otherwise grows, by these factors. */
  damping: 0.4,
  growth: 1.2,
  /** How many times coordinate ascent visits each weight in a round. */
  sweeps: 20,
  /** The new packing's share in the mix. With 1, six rounds proved 2% less. */
  share: 0.4,
  /** The share doubles after a round whose repairs cost less than this part of the packing. */
  smallRepair: 0.002,
  /** The pool starts with discs this many radii apart, or further if it would have more entries. */
  minSeedWidth: 0.1,
  maxEntries: 8e6,
  /** A disc with no multiplier stays in the pool while its load is above this. */
  loadToStay: 0.9,
  /** One overloaded disc joins the pool from each cell of this width, in radii. */
  offerWidth: 0.1,
  /** The limits on the radius of the smallest region of centres. */
  finestRadius: 2e-4,
  coarsestRadius: 0.03,
  /** A load may exceed 1 by this many times that radius. */
  excessPerRadius: 0.3,
}

/** The limits on an integer program, beside those of `EXACT_LIMITS`. */
export const EXACT = { maxItemsWithSites: 5000, maxEntries: 5e5 }
