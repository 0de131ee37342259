// Chooses the window size and the sample size of a shifting algorithm, from the accuracy that the
// user asks for and the memory that is allowed.

import { UdcError } from '../../../errors.js'
import { BottomK } from '../../../sketches/bottom-k.js'
import { MinWise } from '../../../sketches/min-wise.js'
import { boundExpectation, type Sampler, type SummaryOps } from '../../../sketches/sampler.js'
import { budgetOf, checkFits, counterPrecision, fitPrecision } from '../../sizing.js'
import type { ShiftingSettings } from '../options.js'
import { routingFor, type Routing } from './routing.js'
import type { BuiltInSolver } from './solver.js'

/** The min-wise sampler's time per window grows with its size, so its default is far coarser. */
const DEFAULT_EPSILON = { 'bottom-k': 0.1, 'min-wise': 1 }

/** A sample is not shrunk below this size to fit `maxBytes`. The settings are refused instead. */
const MIN_SAMPLE_SIZE = 16

/**
 * The min-wise sampler needs a distinct counter beside its sample. The counter gets this share of
 * the allowed error, as an exponent of 1 + ε, and by default at most this share of the memory.
 */
const COUNTER_SHARE = 0.25

/** The windows of a shifting algorithm at one window size, and how they are solved. */
export interface Scheme<S = unknown> {
  /** A window's side on each axis, in diameters. */
  sizes: number[]
  solver: BuiltInSolver<S>
  /** The bytes that the algorithm needs for anything other than its windows. */
  reservedBytes?: number
}

export type SchemeFactory = (settings: ShiftingSettings, windowSize: number) => Scheme

/** The size of the sampler at each shift. */
export interface Sampling {
  /** The number of windows in the sample. */
  size: number
  /** The precision of the min-wise sampler's distinct counter. */
  precision: number
}

/** Everything that is decided before the first point arrives. */
export interface Plan<S = unknown> extends Scheme<S>, Sampling {
  routing: Routing
}

/**
 * Chooses the smallest sample that widens the bracket by at most the factor 1 + `epsilon`. If the
 * user gave no `epsilon`, the sample is then shrunk until it fits `maxBytes`.
 */
export function planFor<S>(settings: ShiftingSettings, scheme: Scheme<S>): Plan<S> {
  const { sampler = 'bottom-k', dimensions } = settings
  const { sizes, solver, reservedBytes = 0 } = scheme
  const routing = routingFor(settings, sizes)
  const shiftCount = routing.shifts.length
  const bytesPerShift = (budgetOf(settings) - reservedBytes) / shiftCount
  const minWise = sampler === 'min-wise'
  const allowedRatio = 1 + (settings.epsilon ?? DEFAULT_EPSILON[sampler])
  // The min-wise sampler shares both the error and the failure probability with its counter.
  const failureProbability = routing.failureProbability / (minWise ? 2 : 1)
  const sampleRatio = minWise ? allowedRatio ** (1 - COUNTER_SHARE) : allowedRatio
  let precision = counterPrecision(allowedRatio ** COUNTER_SHARE - 1, failureProbability)
  let size = leastPassing(
    (size) => worstSamplingRatio(size, solver.maxValue, failureProbability) <= sampleRatio,
  )
  const bytesFor = (size: number): number =>
    size * solver.bytes +
    (minWise ? MinWise.bytesFor(size, precision) : BottomK.bytesFor(size, dimensions))
  if (settings.epsilon === undefined) {
    precision = fitPrecision(precision, bytesPerShift * COUNTER_SHARE)
    const largestThatFits = leastPassing((size) => bytesFor(size) > bytesPerShift) - 1
    size = Math.max(MIN_SAMPLE_SIZE, Math.min(size, largestThatFits))
  }
  checkFits(settings, reservedBytes + shiftCount * bytesFor(size))
  return { ...scheme, routing, size, precision }
}

/**
 * Returns the candidate with the best worst-case ratio. Larger windows lose less to shifting, but
 * fewer of them fit in memory, so they lose more to sampling. If no candidate works this returns
 * the first, and planning for that one then gives the user the reason.
 */
export function bestWindowSize(
  settings: ShiftingSettings,
  candidates: number[],
  scheme: SchemeFactory,
): number {
  const ratios = candidates.map((windowSize) => {
    const trial = { ...settings, windowSize }
    try {
      const { routing, size, solver } = planFor(trial, scheme(trial, windowSize))
      return routing.factor * worstSamplingRatio(size, solver.maxValue, routing.failureProbability)
    } catch (error) {
      if (error instanceof UdcError) return Infinity
      throw error
    }
  })
  return candidates[ratios.indexOf(Math.min(...ratios))]
}

export function samplerFor<S>(
  { sampler, seed, dimensions }: ShiftingSettings,
  { size, precision }: Sampling,
  summaryOps: SummaryOps<S>,
): Sampler<S> {
  return sampler === 'min-wise'
    ? new MinWise(summaryOps, size, precision, seed)
    : new BottomK(summaryOps, size, dimensions)
}

/**
 * The largest ratio between the two confidence bounds of a sample of `size` windows. The ratio
 * grows as the sum falls, and an occupied window is worth at least 1, so the worst sum is `size`.
 */
function worstSamplingRatio(size: number, maxValue: number, failureProbability: number): number {
  const { lower, upper } = boundExpectation(size, maxValue, failureProbability)
  return upper / lower
}

/** Finds by binary search the least positive integer that passes a monotone test, up to 2⁴⁰. */
function leastPassing(passes: (n: number) => boolean): number {
  let failing = 0
  for (let step = 2 ** 39; step >= 1; step /= 2) if (!passes(failing + step)) failing += step
  return failing + 1
}
