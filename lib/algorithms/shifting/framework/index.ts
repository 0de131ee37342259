// The streaming shifting strategy, on which `intervals`, `strips`, `two-pass`, `multi-pass` and
// `coreset` are built. It turns an algorithm for one small window into one for the whole space:
//
//   1. Cut space into windows ℓ diameters wide, at several shifts (routing.ts).
//   2. At each shift, sample the occupied windows by hash, and keep a summary of the points in each
//      sampled window (state.ts). plan.ts chooses the size of the sample.
//   3. Solve each sampled window from its summary (solver.ts).
//   4. Scale each sample's sum up to all windows, and combine the shifts (solve-samples.ts).
//
// At any shift, the covers of the windows together cover all the points. A border cuts a given disc
// of the optimal cover at only one of the ℓ shifts on each axis, so in d dimensions the mean over
// the shifts is at most (1 + 1/ℓ)ᵈ times the optimum. This is the shifting lemma of Hochbaum and
// Maass.
//
// Source, called "the paper" in this folder: Liaw, Liu and Reiss, "Approximation Schemes for
// Covering and Packing in the Streaming Model" (CCCG 2018), section 3.

import { invalidOption } from '../../../errors.js'
import type { Algorithm, State } from '../../algorithm.js'
import type { ShiftingSettings } from '../options.js'
import { bestWindowSize, planFor, type Plan, type SchemeFactory } from './plan.js'
import { ShiftingState } from './state.js'

/**
 * With the min-wise sampler, only this many of the smallest window sizes are candidates for the
 * default. Larger windows mean more shifts and larger samples, and both slow that sampler down.
 */
const MIN_WISE_CANDIDATES = 2

/** What one shifting algorithm supplies to the framework. */
export interface Definition extends Pick<Algorithm, 'scope' | 'serves'> {
  /** The only window size that works, or the candidates for a default in ascending order. */
  windowSizes: number | ((settings: ShiftingSettings) => number[])
  scheme: SchemeFactory
}

export interface ShiftingAlgorithm extends Algorithm<State, ShiftingSettings> {
  /** The settings must include what `tuning` returned. */
  plan(settings: ShiftingSettings): Plan
}

/**
 * Defines an algorithm that reads its input several times. It has no `create`, and so no sketch.
 */
export function defineSeveralPasses(definition: Definition): ShiftingAlgorithm {
  const { scope, serves, windowSizes, scheme } = definition
  const plan = (settings: ShiftingSettings): Plan =>
    planFor(settings, scheme(settings, settings.windowSize!))
  const tuning = (settings: ShiftingSettings): Partial<ShiftingSettings> => {
    const { algorithm, epsilon, confidence, sampler = 'bottom-k' } = settings
    let { windowSize } = settings
    if (typeof windowSizes === 'number') {
      windowSize ??= windowSizes
      if (windowSize !== windowSizes) {
        throw invalidOption('windowSize', `${windowSizes} for '${algorithm}'`, windowSize)
      }
    } else {
      const limit = sampler === 'min-wise' ? MIN_WISE_CANDIDATES : Infinity
      windowSize ??= bestWindowSize(settings, windowSizes(settings).slice(0, limit), scheme)
    }
    const shifts = plan({ ...settings, windowSize }).routing.random ? 'random' : 'all'
    return { epsilon, confidence, windowSize, shifts, sampler }
  }
  return { scope, serves, tuning, plan }
}

/** Defines an algorithm whose state is a sketch. Its solver must have `summaryOps` and `copy`. */
export function defineOnePass(
  definition: Definition,
): ShiftingAlgorithm & Required<Pick<ShiftingAlgorithm, 'create'>> {
  const algorithm = defineSeveralPasses(definition)
  const create = (settings: ShiftingSettings): State =>
    new ShiftingState(settings, algorithm.plan(settings))
  return { ...algorithm, create }
}
