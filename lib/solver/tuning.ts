/**
 * The solver's tuned constants. They trade time against the width of the bracket, and no value of
 * theirs can make a bracket wrong. Where a comment reports a comparison, it was made at equal work on
 * real points (towns, zip codes, postcodes and rivers) with from 2 to 1,500 points per disc.
 */

import type { Job } from './job.js'

/** What an effort may spend. */
export interface Budget {
  /** The base budget of a component is this many steps per item. */
  stepsPerItem: number
  /** The steps that a whole problem may use while it still gains, if its base budget is smaller. */
  floor: number
  /** The floor gives a component at most this many steps per item, so small inputs stay quick. */
  maxStepsPerItem: number
  /** Work counts as stalled when this many times the work so far promises no gain. */
  patience: number
  /** How many placements of the hexagonal lattice are tried. */
  latticeTrials: number
}

export const BUDGETS: Record<'balanced' | 'best', Budget> = {
  balanced: {
    stepsPerItem: 4000,
    floor: 2e8,
    maxStepsPerItem: 20_000,
    patience: 4,
    latticeTrials: 16,
  },
  best: {
    stepsPerItem: 60_000,
    floor: 4e9,
    maxStepsPerItem: 300_000,
    patience: 16,
    latticeTrials: 64,
  },
}

/** How a component's budget is divided. Each value is a share of it. */
export interface Shares {
  /** The opening rounds of search. They start small because most components close early. */
  opening: number[]
  /** What the independent set gets in such a round, relative to the search. */
  independentSet: number
  /** The search before the packing starts, whose weights then choose the first witnesses. */
  beforePacking: number
  packing: number
  /** All the search after the opening rounds. */
  search: number
}

const COMMON = { opening: [0.01, 0.02, 0.05], independentSet: 0.25, beforePacking: 0.12 }

export const SHARES: Record<Job['problem'], Shares> = {
  cover: { ...COMMON, packing: 0.8, search: 0.5 },
  // The move for graphs gains more slowly than the one for discs.
  'dominating-set': { ...COMMON, packing: 0.6, search: 1.3 },
  // A fractional packing is no independent set, so it proves nothing here.
  'independent-set': {
    ...COMMON,
    opening: [0.01, 0.02, 0.05, 0.12, 0.3],
    independentSet: 4,
    packing: 0,
    search: 0.5,
  },
}

/** More items per set than this make each move of the search slower, but need no more moves. */
export const MAX_BUDGETED_ITEMS_PER_SET = 16

/**
 * The floor is meant for problems with few sets. If the greedy independent set is larger than this, the
 * floor falls in proportion.
 */
export const MAX_SETS_FOR_WHOLE_FLOOR = 4000

/** If a component needs more sets than this, its greedy bounds hardly ever agree. */
export const MAX_SETS_TO_TRY_GREEDILY = 64

export const SEARCH = {
  /** See ActiveLimits. At most 8 or 16 were clearly worse on dense input. */
  activePerGroup: { whole: 16, first: 8, most: 48 },
  /** The search works this many times as long as a check took, before it checks again. */
  workPerCheck: 8,
  /** The side, in radii, of the tiles that the search takes one at a time. 20 was worse. */
  tileSide: 64,
  /** An item's first weight, which then rises by 1 at a time. With discs, 1 and 100 gain slower. */
  initialWeight: { discs: 8, graphs: 1 },
  /** A move covers the heaviest of a few uncovered items. It draws one per so many of them. */
  maxDraws: 4,
  uncoveredPerDraw: 3,
  /** With at most this many items near it, a new disc is refitted to take in more of them. */
  maxItemsToRefit: 30,
  /** A swap tries at most this many of the sites that hold its pivot, drawn at random. */
  maxSitesTried: 24,
}

/** Sites count as dense if, in a sample of the items, more than `perItem` reach each on average. */
export const DENSE_SITES = { samples: 64, perItem: 400 }

export const PACKING = {
  /** How many times coordinate ascent visits each weight in a round. */
  sweeps: 25,
  /** The penalty grows geometrically over the sweeps. Ending at 4 or at 80 gave weaker bounds. */
  penalty: { first: 0.4, last: 16 },
  /** Each Newton step is lengthened by this factor. 1.3 was slightly worse. */
  overRelaxation: 1.1,
  /** The cells, in radii, that give one witness each to the first round and to a later one. */
  firstCellWidth: 0.7,
  cellWidth: 0.9,
  /** A witness comes in if its coverage is this far below 1, and may leave if it is this far above. */
  coverageMargin: 0.02,
  /** How many inactive witnesses are measured per active one. 30 gave no better bound. */
  samplePerActive: 8,
  /** While a round's sets have more members than this, no witnesses are added. It bounds memory. */
  maxEntries: 6e6,
}

/** How many placements of the hexagonal lattice effort 'fast' tries. */
export const FAST_LATTICE_TRIALS = 12

/** With more items per set than this, listing every vertex's neighbours is not worth its cost. */
export const MAX_ITEMS_PER_LISTED_SET = 100

/** With fewer items per disc than this, the greedy cover beats any lattice. */
export const MIN_ITEMS_PER_LATTICE_DISC = 24

/** How many uncovered items, and then how many covered ones, a new set may refuse before it stops. */
export const MAX_REFUSALS = { uncovered: 16, covered: 8 }

/** A set is offered at most this many items. Sorting more would cost more than it gains. */
export const MAX_CANDIDATES = 1024

/** A dominating vertex is chosen from at most this many. More would cost much and gain little. */
export const MAX_VERTEX_CHOICES = 96

/** Building a disc at a site takes at most about this many distance tests. */
export const MAX_SITE_TESTS = 2 ** 22

/** With more candidates than this, a clique is built as a disc, which is cheaper to test. */
export const MAX_CLIQUE_CANDIDATES = 64

export const EXACT_LIMITS = {
  /** The most rows of an integer program, and the most branch-and-bound nodes. */
  rows: 2000,
  nodes: 2000,
  /** A component with more pairs of items within 2 of each other has its rows generated. */
  pairs: 100_000,
  /** The cells, in radii, that give one generated row each in a round. */
  cellWidth: 0.5,
  /** The most non-zero entries in all the generated programs of one component together. */
  entries: 200_000,
  /** The most nodes of a generated program. Its columns are long, so each node is slow. */
  generatedNodes: 200,
}

/** A job with fewer items takes longer to send to a thread than to solve. */
export const MIN_ITEMS_TO_SEND = 200
