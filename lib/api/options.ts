/**
 * The options of a sketch, and how they become settings.
 *
 * An option is declared where it is used, as a field of an interface and an entry in the table of
 * checks beside it. This file declares those that apply to every algorithm. The algorithms declare
 * theirs in their `options.ts` files. A stage declares its own, and passes its table as `own` to the
 * functions here, so that those names are accepted too.
 */

import { LATTICE_OPTIONS, type LatticeOptions } from '../algorithms/lattice/options.js'
import { ACCURACY_OPTIONS, type AccuracyOptions } from '../algorithms/options.js'
import { ALGORITHM_NAMES, METRICS, PROBLEMS } from '../algorithms/settings.js'
import type { AlgorithmName, Problem, Settings } from '../algorithms/settings.js'
import { SHIFTING_OPTIONS, type ShiftingOptions } from '../algorithms/shifting/options.js'
import { LARGEST_MAX_BYTES } from '../algorithms/sizing.js'
import { invalidOption, UdcError } from '../errors.js'
import type { Metric } from '../geometry/space.js'
import { EFFORTS, type Effort } from '../solver/job.js'
import { checkValues, fraction, integerIn, oneOf, type OptionChecks } from '../validation.js'
import { parseBytes, parseMetres } from './units.js'

/**
 * The options of all the algorithms. Each is accepted and checked whichever algorithm is chosen, so
 * that one object can be tried with several algorithms.
 */
type AlgorithmOptions = AccuracyOptions & LatticeOptions & ShiftingOptions

export interface SketchOptions extends AlgorithmOptions {
  /**
   * A number for the plane. A string with a unit (`'500m'`, `'2km'`, `'3mi'`, `'800ft'`) for
   * great-circle distance, from 1 m to 1,000 km. Default 1.
   */
  radius?: number | string
  /** Default `'l2'`. Giving it also lets `{ lon, lat }` points be taken as points of a plane. */
  metric?: Metric
  /** The number of coordinates per point. Default 2. */
  dimensions?: number
  /** Default `'cover'`. */
  problem?: Problem
  /** Default `'adaptive'`. */
  algorithm?: AlgorithmName
  /** The cap on the state, as a number or like `'16MiB'`; at least 64 KiB. Default 4 MiB. */
  maxBytes?: number | string
  /** The least probability with which the bracket holds. Default 0.99. */
  confidence?: number
  /** How hard to solve, counted in steps so that results repeat. Default `'balanced'`. */
  effort?: Effort
  /** Sketches merge only if their seeds are equal. Default 0. */
  seed?: number
  /** A snapshot to go on from. Options that are left out are taken from it. */
  restore?: Uint8Array
  signal?: AbortSignal
}

/** The options that become settings. Error messages list them in this order. */
const SETTING_OPTIONS = {
  radius: (value = 1) => (typeof value === 'string' ? checkDistance(value) : checkRadius(value)),
  metric: (value) => oneOf('metric', value, METRICS) ?? 'l2',
  dimensions: (value) => integerIn('dimensions', value, 1, 32) ?? 2,
  problem: (value) => oneOf('problem', value, PROBLEMS) ?? 'cover',
  algorithm: (value) => oneOf('algorithm', value, ALGORITHM_NAMES) ?? 'adaptive',
  maxBytes: (value = 4 * 2 ** 20) => checkMaxBytes(value),
  ...ACCURACY_OPTIONS,
  confidence: (value) => fraction('confidence', value, false) ?? 0.99,
  effort: (value) => oneOf('effort', value, EFFORTS) ?? 'balanced',
  seed: (value) => integerIn('seed', value, -Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER) ?? 0,
  ...LATTICE_OPTIONS,
  ...SHIFTING_OPTIONS,
} satisfies OptionChecks<Omit<SketchOptions, 'restore' | 'signal'>>

/**
 * Options of the streams and of `sketchFiles` that the other functions accept and ignore. Programs
 * rely on that to pass one object to several stages. A new option does not need to be listed here.
 */
const TOLERATED_NAMES = ['every', 'everyMs', 'highWaterMark', 'threads']

const SHARED_NAMES = [...Object.keys(SETTING_OPTIONS), 'restore', 'signal', ...TOLERATED_NAMES]

/** The settings that every algorithm takes, together with the options of each. */
export type SketchSettings = Settings & AlgorithmOptions

/** Checks the options of a sketch and fills in their defaults. `own` is the caller's own table. */
export function resolveSettings(options: SketchOptions = {}, own?: object): SketchSettings {
  checkNames(options, own)
  const checked = checkValues(SETTING_OPTIONS, options)
  const sphere = typeof options.radius === 'string'
  if (sphere && checked.metric !== 'l2') {
    throw invalidOption('metric', "'l2' when the radius has a unit", checked.metric)
  }
  if (sphere && checked.dimensions !== 2) {
    throw invalidOption('dimensions', '2 when the radius has a unit', checked.dimensions)
  }
  const { signal } = options
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
    throw invalidOption('signal', 'an AbortSignal', signal)
  }
  return { ...checked, sphere, takesLonLat: sphere || options.metric !== undefined }
}

/**
 * Refuses a name that is neither an option of a sketch nor a key of the caller's table `own`, so
 * that a typo cannot pass for a default. The error suggests all accepted names, or else `suggested`.
 */
export function checkNames(options: object, own: object = {}, suggested?: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw invalidOption('options', 'an object', options)
  }
  const accepted = new Set([...SHARED_NAMES, ...Object.keys(own)])
  for (const [option, value] of Object.entries(options)) {
    if (accepted.has(option)) continue
    const names = [...(suggested ?? accepted)].join(', ')
    const message = `there is no option ${JSON.stringify(option)}; the options are ${names}`
    throw new UdcError('UDC_INVALID_OPTION', message, { option, value })
  }
}

function checkRadius(radius: number): number {
  // The limits keep the largest coordinate, radius × 2⁴⁰, and its inverse far from overflow.
  if (typeof radius === 'number' && radius >= 1e-250 && radius <= 1e250) return radius
  throw invalidOption('radius', "a positive number, or a distance such as '500m'", radius)
}

function checkDistance(text: string): number {
  const metres = parseMetres(text)
  if (metres >= 1 && metres <= 1e6) return metres
  const expected = Number.isNaN(metres)
    ? "a positive number, or a distance in m, km, mi, ft or nmi such as '500m'"
    : 'from 1 m to 1,000 km on the sphere'
  throw invalidOption('radius', expected, text)
}

function checkMaxBytes(value: number | string): number {
  const bytes = typeof value === 'string' ? parseBytes(value) : value
  if (Number.isInteger(bytes) && bytes >= 2 ** 16 && bytes <= LARGEST_MAX_BYTES) return bytes
  throw invalidOption('maxBytes', "a size from 64 KiB to 2 GiB, such as 65536 or '4MiB'", value)
}
