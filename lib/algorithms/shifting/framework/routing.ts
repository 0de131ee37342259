// Cuts space into windows at several shifts, and finds the window of a point at each. A window is a
// box of whole cells of a grid whose cells are one diameter wide, and a shift moves it by whole
// cells.

import { invalidOption } from '../../../errors.js'
import { BELOW_ONE, Grid } from '../../../geometry/grid.js'
import { allShifts, randomShifts } from '../../shifts.js'
import type { ShiftingSettings } from '../options.js'

/** By default every shift is kept if there are at most this many. Otherwise a few are drawn. */
const MAX_DEFAULT_SHIFTS = 64

/** How space is cut into windows, and how much accuracy the cuts can cost. */
export interface Routing {
  /** A window's side on each axis, in diameters. */
  sizes: number[]
  /** The offset of the windows at each shift, in whole diameters on each axis. */
  shifts: number[][]
  /** Whether the shifts are a random few rather than all of them. */
  random: boolean
  /**
   * Whether the windows are solved for an independent set. Each window then drops the points in its
   * last diameter on each axis, so that points of different windows are never adjacent.
   */
  packing: boolean
  /**
   * The shifting lemma's bound on the ratio between the optimum and the sum of the windows' optima.
   * It holds for the mean over all shifts, or for the best of the random ones.
   */
  factor: number
  /** The probability with which one sampling bound at one shift may be wrong. */
  failureProbability: number
}

export function routingFor(settings: ShiftingSettings, sizes: number[]): Routing {
  const { problem, seed } = settings
  const packing = problem === 'independent-set' || problem === 'vertex-cover'
  if (packing && sizes[0] < 2) throw invalidOption('windowSize', `at least 2 for ${problem}`, 1)
  const count = product(sizes, (size) => size)
  const random = settings.shifts ? settings.shifts === 'random' : count > MAX_DEFAULT_SHIFTS
  // A vertex cover sets half of the failure probability aside for its count of the points. Random
  // shifts take half of what is left, for the event that all of them are bad.
  const totalFailureProbability =
    (1 - settings.confidence) / (problem === 'vertex-cover' ? 2 : 1) / (random ? 2 : 1)
  // A random shift is bad with probability at most ½, so k of them are all bad with at most 2⁻ᵏ.
  const shifts = random
    ? drawShifts(seed, Math.ceil(-Math.log2(totalFailureProbability)), sizes)
    : allShifts(sizes)
  // A vertex dominates a disc of twice the radius.
  const factor = packing
    ? packingFactor(sizes, random)
    : coveringFactor(sizes, random, problem === 'dominating-set' ? 2 : 1)
  return {
    sizes,
    shifts,
    random,
    packing,
    factor,
    failureProbability: totalFailureProbability / (2 * shifts.length),
  }
}

/** Finds a point's window at each shift, and its offset within that window. */
export class Router {
  /** The key of the window that the latest `select` found: its index on each axis. */
  readonly key: Float64Array
  private readonly position: Float64Array
  private readonly grid: Grid
  /** Whether the grid holds the exact position of the current point, which is slow to find. */
  private measured = false

  constructor(
    { radius, metric, dimensions }: ShiftingSettings,
    private readonly routing: Routing,
  ) {
    this.grid = new Grid(radius, metric, dimensions)
    this.key = new Float64Array(dimensions)
    this.position = new Float64Array(dimensions)
  }

  /** Makes the point that starts at `coords[at]` the current one. */
  locate(coords: Float64Array, at: number): void {
    this.grid.locate(coords, at)
    this.measured = false
  }

  /** Finds the current point's window at a shift. Returns false if that window drops the point. */
  select(shift: number): boolean {
    const { key } = this
    const { cell } = this.grid
    const { sizes, shifts, packing } = this.routing
    const steps = shifts[shift]
    for (let axis = 0; axis < key.length; axis++) {
      const moved = cell[axis] + steps[axis]
      key[axis] = Math.floor(moved / sizes[axis])
      if (packing && moved + 1 === (key[axis] + 1) * sizes[axis]) return false
    }
    return true
  }

  /**
   * Returns the current point's offset from the corner of the selected window, in radii. The next
   * call overwrites the array.
   */
  offset(shift: number, coords: Float64Array, at: number): Float64Array {
    const { grid, key, position } = this
    const { sizes, shifts } = this.routing
    if (!this.measured) grid.measure(coords, at)
    this.measured = true
    for (let axis = 0; axis < key.length; axis++) {
      const cellInWindow = grid.cell[axis] + shifts[shift][axis] - key[axis] * sizes[axis]
      // The sum could round up to the next cell, and so out of the window.
      position[axis] =
        2 * Math.min(cellInWindow + grid.fraction[axis], (cellInWindow + 1) * BELOW_ONE)
    }
    return position
  }
}

/** Draws `count` random shifts. A shift that is drawn twice is kept once. */
function drawShifts(seed: number, count: number, sizes: number[]): number[][] {
  const drawn = randomShifts(seed, count, sizes.length).map((shift) =>
    shift.map((fraction, axis) => Math.floor(fraction * sizes[axis])),
  )
  return [...new Map(drawn.map((shift) => [shift.join(), shift])).values()]
}

/**
 * How many windows a disc meets if it is `width` diameters wide. For all shifts this is the mean.
 * For random shifts it is a bound that holds with probability ½: by Markov's inequality, the excess
 * over the least possible number is that often at most twice its mean.
 */
function coveringFactor(sizes: number[], random: boolean, width: number): number {
  const mean = product(sizes, (size) => size + width) / product(sizes, (size) => size)
  const least = product(sizes, (size) => 1 + Math.floor(width / size))
  const most = product(sizes, (size) => 1 + Math.ceil(width / size))
  return random ? Math.min(most, least + 2 * (mean - least)) : mean
}

/**
 * The reciprocal of the share of an independent set that the windows keep. For all shifts this is
 * the mean share. A random shift drops at most twice the mean with probability ½.
 */
function packingFactor(sizes: number[], random: boolean): number {
  const mean = product(sizes, (size) => (size - 1) / size)
  const kept = random ? 1 - 2 * (1 - mean) : mean
  if (kept > 0) return 1 / kept
  throw invalidOption('shifts', `'all' for a packing with windowSize ${sizes[0]}`, 'random')
}

function product(sizes: number[], term: (size: number) => number): number {
  return sizes.reduce((result, size) => result * term(size), 1)
}
