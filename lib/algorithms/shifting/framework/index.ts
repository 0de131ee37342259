import { invalidOption } from '../../../errors.js'
import type { Settings } from '../../settings.js'
import type { Algorithm, State } from '../../algorithm.js'
import { bestWindowSize, planFor, type Method, type Plan } from './plan.js'
import { ShiftingState } from './state.js'

/** What sets one algorithm of the paper's framework apart from the others. */
export interface Recipe extends Pick<Algorithm, 'scope' | 'serves'> {
  /** The window sizes to choose a default from, or the only one that works. */
  windowSizes: number | ((settings: Settings) => number[])
  /** Takes settings with a `windowSize`. */
  method(settings: Settings): Method
}

export interface ShiftingAlgorithm extends Algorithm {
  /** Takes settings with the tuning filled in. */
  plan(settings: Settings): Plan
}

/** An algorithm that reads its input several times, and so has no sketch. */
export function severalPasses({ scope, serves, windowSizes, method }: Recipe): ShiftingAlgorithm {
  const plan = (settings: Settings): Plan => planFor(settings, method(settings))
  const tuning = (settings: Settings): Partial<Settings> => {
    const { algorithm, epsilon, confidence, sampler = 'bottom-k' } = settings
    let { windowSize } = settings
    if (typeof windowSizes === 'number') {
      if ((windowSize ??= windowSizes) !== windowSizes) {
        throw invalidOption('windowSize', `${windowSizes} for '${algorithm}'`, windowSize)
      }
    } else {
      // More shifts and larger samples both cost the min-wise sampler time on every point.
      const candidates = windowSizes(settings).slice(0, sampler === 'min-wise' ? 2 : undefined)
      windowSize ??= bestWindowSize(settings, candidates, method)
    }
    const shifts = plan({ ...settings, windowSize }).routing.random ? 'random' : 'all'
    return { epsilon, confidence, windowSize, shifts, sampler }
  }
  return { scope, serves, tuning, plan }
}

export function onePass(recipe: Recipe): ShiftingAlgorithm & Required<Pick<Algorithm, 'create'>> {
  const algorithm = severalPasses(recipe)
  const create = (settings: Settings): State =>
    new ShiftingState(settings, algorithm.plan(settings))
  return { ...algorithm, create }
}
