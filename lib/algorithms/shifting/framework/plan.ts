import { UdcError } from '../../../errors.js'
import { MinWise } from '../../../sketches/min-wise.js'
import {
  BottomK,
  boundExpectation,
  type SummaryOps,
  type Sampler,
} from '../../../sketches/sampler.js'
import type { Settings } from '../../settings.js'
import { budgetOf, checkFits, counterPrecision, fitPrecision } from '../../sizing.js'
import { routingFor, type Routing } from './routing.js'
import type { WindowSolver } from './solver.js'

/** Each min-wise hash is evaluated on every window, so that sampler starts far coarser. */
const DEFAULT_EPSILON = { 'bottom-k': 0.1, 'min-wise': 1 }
const FEWEST_WINDOWS = 16

/** One of the package's own within-window algorithms. */
export interface BuiltInSolver<S> extends WindowSolver<S> {
  readonly bytes: number
  add(summary: S, offset: Float64Array): void
  /** For one pass: how summaries are merged and stored. */
  readonly summaryOps?: SummaryOps<S>
  /** For one pass: a summary that later points leave as it is. */
  copy?(summary: S): S
  /** For several: ends a pass, and returns whether this window needs another. */
  endPass?(summary: S): boolean
}

/** An algorithm of the paper's framework, at one window size. */
export interface Method<S = unknown> {
  /** A window's side on each axis, in diameters. */
  sizes: number[]
  solver: BuiltInSolver<S>
  /** Bytes that the algorithm keeps beside its windows. */
  reserved?: number
}

/** How large a sample is, at each shift. */
export interface Sampling {
  size: number
  /** Of the min-wise sampler's distinct counter. */
  precision: number
}

export interface Plan<S = unknown> extends Method<S>, Sampling {
  routing: Routing
}

/** Sizes the sample for `epsilon`, or for `maxBytes` where that was left out. */
export function planFor<S>(settings: Settings, method: Method<S>): Plan<S> {
  const { sampler = 'bottom-k', dimensions } = settings
  const { sizes, solver, reserved = 0 } = method
  const routing = routingFor(settings, sizes)
  const copies = routing.shifts.length
  const room = (budgetOf(settings) - reserved) / copies
  const minWise = sampler === 'min-wise'
  // The min-wise sampler shares its error and its risk with a distinct counter.
  const spread = 1 + (settings.epsilon ?? DEFAULT_EPSILON[sampler])
  const failure = routing.failureProbability / (minWise ? 2 : 1)
  const goal = minWise ? spread ** 0.75 : spread
  let precision = counterPrecision(spread ** 0.25 - 1, failure)
  let size = leastPassing((size) => worstSpread(size, solver.maxValue, failure) <= goal)
  const bytesFor = (size: number): number =>
    size * solver.bytes +
    (minWise ? MinWise.bytesFor(size, precision) : BottomK.bytesFor(size, dimensions))
  if (settings.epsilon === undefined) {
    precision = fitPrecision(precision, room / 4)
    size = Math.max(FEWEST_WINDOWS, Math.min(size, leastPassing((n) => bytesFor(n) > room) - 1))
  }
  checkFits(settings, reserved + copies * bytesFor(size))
  return { ...method, routing, size, precision }
}

/** Of the window sizes that fit, the one with the best worst case once sampling is counted in. */
export function bestWindowSize(
  settings: Settings,
  candidates: number[],
  method: (settings: Settings) => Method,
): number {
  const ratios = candidates.map((windowSize) => {
    const trial = { ...settings, windowSize }
    try {
      const { routing, size, solver } = planFor(trial, method(trial))
      return routing.factor * worstSpread(size, solver.maxValue, routing.failureProbability)
    } catch (error) {
      if (error instanceof UdcError) return Infinity
      throw error
    }
  })
  return candidates[ratios.indexOf(Math.min(...ratios))]
}

export function samplerFor<S>(
  { sampler, seed, dimensions }: Settings,
  { size, precision }: Sampling,
  keeper: SummaryOps<S>,
): Sampler<S> {
  return sampler === 'min-wise'
    ? new MinWise(keeper, size, precision, seed)
    : new BottomK(keeper, size, dimensions)
}

/** The bounds are furthest apart when each sampled window is worth 1. */
function worstSpread(size: number, maxValue: number, failure: number): number {
  const { lower, upper } = boundExpectation(size, maxValue, failure)
  return upper / lower
}

/** The least positive integer that passes a monotone test, up to 2⁴⁰. */
function leastPassing(passes: (n: number) => boolean): number {
  let failing = 0
  for (let step = 2 ** 39; step >= 1; step /= 2) if (!passes(failing + step)) failing += step
  return failing + 1
}
