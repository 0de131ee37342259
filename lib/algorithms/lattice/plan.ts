// Chooses the shifts of the lattice algorithm and the size of its counters, and works out the
// approximation ratio that they give.

import { HyperLogLog } from '../../sketches/hyperloglog.js'
import { allShifts, randomShifts } from '../shifts.js'
import { budgetOf, checkFits, counterPrecision, fitPrecision, MAX_PRECISION } from '../sizing.js'
import type { Cells } from './cells.js'
import type { LatticeSettings } from './options.js'

const DEFAULT_EPSILON = 0.02

/**
 * The probability with which one random shift may exceed the ratio. A higher value gives a better
 * ratio but needs more shifts. A disc meets 5.42 squares on average, so this value gives the square
 * lattice a ratio of 1 + 4.42 / 0.84 ≈ 6.27, just under the paper's 2π.
 */
const BAD_SHIFT_PROBABILITY = 0.84

export interface LatticePlan {
  /** The offset of each copy of the lattice, in fractions of its period on each axis. */
  shifts: number[][]
  /** The least count over the shifts is at most this many times the optimum. */
  factor: number
  /** The probability with which one bound of one counter may be wrong. */
  failureProbability: number
  /** The precision of each HyperLogLog. */
  precision: number
}

export function planFor(
  settings: LatticeSettings,
  { maxPerDisc, meanPerDisc }: Cells,
): LatticePlan {
  const { dimensions, seed, epsilon, windowSize } = settings
  let totalFailureProbability = 1 - settings.confidence
  // By default there is one lattice, whose ratio is the worst case for a single disc.
  let shifts = randomShifts(seed, 1, dimensions)
  let factor = maxPerDisc
  if (meanPerDisc && settings.shifts === 'random') {
    // One half is for the event that every shift is bad, and the other half for the counters.
    totalFailureProbability /= 2
    const count = Math.ceil(Math.log(totalFailureProbability) / Math.log(BAD_SHIFT_PROBABILITY))
    shifts = randomShifts(seed, count, dimensions)
    // This is Markov's inequality, applied to the cells that a disc meets beyond its first.
    factor = Math.min(maxPerDisc, 1 + (meanPerDisc(1) - 1) / BAD_SHIFT_PROBABILITY)
  } else if (meanPerDisc && windowSize !== undefined) {
    // Any shift is within one step of an evenly spaced one. The mean over the evenly spaced shifts
    // is therefore at most the mean over all shifts for a cell that is one step larger.
    const steps = allShifts(Array(dimensions).fill(windowSize))
    shifts = steps.map((step) => step.map((index) => index / windowSize))
    factor = Math.min(maxPerDisc, meanPerDisc(1 + 1 / windowSize))
  }
  // Each shift has a counter with two bounds.
  const failureProbability = totalFailureProbability / (2 * shifts.length)
  let precision = counterPrecision(epsilon ?? DEFAULT_EPSILON, failureProbability)
  if (epsilon === undefined) precision = fitPrecision(precision, budgetOf(settings) / shifts.length)
  const counterBytes = precision > MAX_PRECISION ? Infinity : HyperLogLog.bytesFor(precision)
  checkFits(settings, shifts.length * counterBytes)
  return { shifts, factor, failureProbability, precision }
}
