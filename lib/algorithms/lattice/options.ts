/** The options of the lattice algorithm. */

import { oneOf, type OptionChecks } from '../../validation.js'
import { SHIFT_OPTIONS, type AccuracyOptions, type ShiftOptions } from '../options.js'
import type { Settings } from '../settings.js'

export const LATTICES = ['hexagonal', 'square'] as const

export interface LatticeOptions extends ShiftOptions {
  /** The shape of the cells that `algorithm: 'lattice'` counts for L2 in the plane. */
  lattice?: (typeof LATTICES)[number]
}

export const LATTICE_OPTIONS = {
  lattice: (value) => oneOf('lattice', value, LATTICES),
  ...SHIFT_OPTIONS,
} satisfies OptionChecks<LatticeOptions>

/** An option that is undefined here is for the algorithm to choose. */
export type LatticeSettings = Settings & AccuracyOptions & LatticeOptions
