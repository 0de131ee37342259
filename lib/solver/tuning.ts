/**
 * The solver's tuned constants. They trade time against the width of the bracket, and no value of
 * theirs can make a bracket wrong. docs/performance.md has the results that they give together.
 */

/** What an effort may spend on one connected component. */
export interface Budget {
  /** The steps of local search per item. */
  stepsPerItem: number
  /** How many items of each set of the cover get a weight in the fractional packing. */
  witnessesPerSet: number
  /** How many times coordinate ascent visits each weight. */
  sweeps: number
  /** How many placements of the hexagonal lattice are tried. */
  latticeTrials: number
}

export const BUDGETS: Record<'balanced' | 'best', Budget> = {
  balanced: { stepsPerItem: 4000, witnessesPerSet: 12, sweeps: 40, latticeTrials: 16 },
  best: { stepsPerItem: 60_000, witnessesPerSet: 24, sweeps: 250, latticeTrials: 64 },
}

/** How many placements of the hexagonal lattice effort 'fast' tries. */
export const FAST_LATTICE_TRIALS = 12

/** More items per set than this make each move of the search slower, but need no more moves. */
export const MAX_BUDGETED_ITEMS_PER_SET = 16

/**
 * The shares of the search's budget in the rounds before the packing. They start small because most
 * components close early. The other half of the budget is spent after the packing.
 */
export const ROUND_SHARES = [0.01, 0.02, 0.05, 0.12, 0.3]

/** A component with more items than this gets fewer witnesses per set. */
export const FULL_PACKING_ITEMS = 30_000

/** A cover is seldom more than this many times the independent set, unless slack has enlarged it. */
export const USUAL_GAP = 1.6

/** With more items per set than this, listing every vertex's neighbours is not worth its cost. */
export const MAX_ITEMS_PER_LISTED_SET = 100

/** With fewer items per disc than this, the greedy cover beats any lattice. */
export const MIN_ITEMS_PER_LATTICE_DISC = 24

/** The side, in radii, of the tiles that the local search takes one at a time. */
export const TILE_SIDE = 48

/** How many uncovered items, and then how many covered ones, a new set may refuse before it stops. */
export const MAX_REFUSALS = { uncovered: 16, covered: 8 }

/** A set is offered at most this many items. Sorting more would cost more than it gains. */
export const MAX_CANDIDATES = 1024

/** A dominating vertex is chosen from at most this many. More would cost much and gain little. */
export const MAX_VERTEX_CHOICES = 96

/** With more candidates than this, a clique is built as a disc, which is cheaper to test. */
export const MAX_CLIQUE_CANDIDATES = 64

/** The largest component that goes to the integer program, and its branch-and-bound nodes. */
export const EXACT_LIMITS = { items: 2000, pairs: 100_000, nodes: 2000 }

/** A job with fewer items takes longer to send to a thread than to solve. */
export const MIN_ITEMS_TO_SEND = 200
