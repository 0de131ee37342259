/** The options that several algorithms share. Each algorithm chooses its own defaults for them. */

import { fraction, integerIn, oneOf, type OptionChecks } from '../validation.js'

export interface AccuracyOptions {
  /** The relative error that the paper's algorithms are sized for. */
  epsilon?: number
  /** The paper's ℓ: a window is 2ℓ radii wide. */
  windowSize?: number
}

export const ACCURACY_OPTIONS = {
  epsilon: (value) => fraction('epsilon', value, true),
  windowSize: (value) => integerIn('windowSize', value, 1, 1024),
} satisfies OptionChecks<AccuracyOptions>

export const SHIFTS = ['random', 'all'] as const

export interface ShiftOptions {
  /** Whether the paper's algorithms try a few random shifts of the windows, or all of them. */
  shifts?: (typeof SHIFTS)[number]
}

export const SHIFT_OPTIONS = {
  shifts: (value) => oneOf('shifts', value, SHIFTS),
} satisfies OptionChecks<ShiftOptions>
