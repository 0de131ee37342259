/** The options of the algorithms that are built on the shifting framework. */

import { oneOf, type OptionChecks } from '../../validation.js'
import { SHIFT_OPTIONS, type AccuracyOptions, type ShiftOptions } from '../options.js'
import type { Settings } from '../settings.js'

export const SAMPLERS = ['bottom-k', 'min-wise'] as const

export interface ShiftingOptions extends ShiftOptions {
  /** How the paper's algorithms sample windows. Default `'bottom-k'`. */
  sampler?: (typeof SAMPLERS)[number]
}

export const SHIFTING_OPTIONS = {
  ...SHIFT_OPTIONS,
  sampler: (value) => oneOf('sampler', value, SAMPLERS),
} satisfies OptionChecks<ShiftingOptions>

/** An option that is undefined here is for the algorithm to choose. */
export type ShiftingSettings = Settings & AccuracyOptions & ShiftingOptions
