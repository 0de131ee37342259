import {
  ALGORITHM_NAMES,
  LATTICES,
  METRICS,
  PROBLEMS,
  SAMPLERS,
  SHIFTS,
} from '../algorithms/settings.js'
import type { AlgorithmName, Problem, Settings } from '../algorithms/settings.js'
import { invalidOption, UdcError } from '../errors.js'
import type { Metric } from '../geometry/space.js'
import { EFFORTS, type Effort } from '../solver/job.js'
import { fraction, integerIn, oneOf } from '../validation.js'

export interface SketchOptions {
  /**
   * A number for the plane. A string with a unit (`'500m'`, `'2km'`, `'3mi'`, `'800ft'`) for
   * great-circle distance, from 1 m to 1,000 km. Default 1.
   */
  radius?: number | string
  /** Default `'l2'`. Giving it also lets `{ lon, lat }` points be taken as a plane. */
  metric?: Metric
  /** Coordinates a point. Default 2. */
  dimensions?: number
  /** Default `'cover'`. */
  problem?: Problem
  /** Default `'adaptive'`. */
  algorithm?: AlgorithmName
  /** The cap on the state, as a number or like `'16MiB'`; at least 64 KiB. Default 4 MiB. */
  maxBytes?: number | string
  /** The relative error that the paper's algorithms are sized for. */
  epsilon?: number
  /** The paper's ℓ: a window is 2ℓ radii wide. */
  windowSize?: number
  /** The least probability with which the bracket holds. Default 0.99. */
  confidence?: number
  /** How hard to solve, counted in steps so that results repeat. Default `'balanced'`. */
  effort?: Effort
  /** Sketches merge only if their seeds are equal. Default 0. */
  seed?: number
  /** The cells that `algorithm: 'lattice'` counts for L2. */
  lattice?: (typeof LATTICES)[number]
  /** Whether the paper's algorithms try a few random shifts of the windows, or all. */
  shifts?: (typeof SHIFTS)[number]
  /** How the paper's algorithms sample windows. Default `'bottom-k'`. */
  sampler?: (typeof SAMPLERS)[number]
  /** A snapshot to go on from. Options that are left out are taken from it. */
  restore?: Uint8Array
  signal?: AbortSignal
}

/** Every option in the package, so that one object can serve several stages and a typo cannot. */
const KNOWN = new Set(
  `radius metric dimensions problem algorithm maxBytes epsilon windowSize confidence effort seed
  lattice shifts sampler restore signal every everyMs highWaterMark threads`.split(/\s+/),
)

const METRES = new Map(Object.entries({ m: 1, km: 1e3, mi: 1609.344, ft: 0.3048, nmi: 1852 }))
const BYTES = new Map(
  Object.entries({ '': 1, b: 1, kb: 1e3, mb: 1e6, gb: 1e9, kib: 1024, mib: 2 ** 20, gib: 2 ** 30 }),
)

export function resolveSettings(options: SketchOptions = {}): Settings {
  checkNames(options)
  const { radius = 1, signal } = options
  const sphere = typeof radius === 'string'
  const settings: Settings = {
    radius: sphere ? parseDistance(radius) : parseRadius(radius),
    sphere,
    metric: oneOf('metric', options.metric, METRICS) ?? 'l2',
    takesLonLat: sphere || options.metric !== undefined,
    dimensions: integerIn('dimensions', options.dimensions, 1, 32) ?? 2,
    problem: oneOf('problem', options.problem, PROBLEMS) ?? 'cover',
    algorithm: oneOf('algorithm', options.algorithm, ALGORITHM_NAMES) ?? 'adaptive',
    maxBytes: options.maxBytes === undefined ? 4 * 2 ** 20 : parseMaxBytes(options.maxBytes),
    epsilon: fraction('epsilon', options.epsilon, true),
    windowSize: integerIn('windowSize', options.windowSize, 1, 1024),
    confidence: fraction('confidence', options.confidence, false) ?? 0.99,
    effort: oneOf('effort', options.effort, EFFORTS) ?? 'balanced',
    seed: integerIn('seed', options.seed, -Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER) ?? 0,
    lattice: oneOf('lattice', options.lattice, LATTICES),
    shifts: oneOf('shifts', options.shifts, SHIFTS),
    sampler: oneOf('sampler', options.sampler, SAMPLERS),
  }
  if (sphere && settings.metric !== 'l2') {
    throw invalidOption('metric', "'l2' when the radius has a unit", settings.metric)
  }
  if (sphere && settings.dimensions !== 2) {
    throw invalidOption('dimensions', '2 when the radius has a unit', settings.dimensions)
  }
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
    throw invalidOption('signal', 'an AbortSignal', signal)
  }
  return settings
}

/** A stage with options of its `own` lists those, and still lets the shared ones pass. */
export function checkNames(options: object, own?: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw invalidOption('options', 'an object', options)
  }
  for (const [option, value] of Object.entries(options)) {
    if (KNOWN.has(option) || own?.includes(option)) continue
    const message = `there is no option ${JSON.stringify(option)}; the options are ${[...(own ?? KNOWN)].join(', ')}`
    throw new UdcError('UDC_INVALID_OPTION', message, { option, value })
  }
}

function parseRadius(radius: number): number {
  // The limits keep radius × 2⁴⁰ and its inverse far from overflow.
  if (typeof radius === 'number' && radius >= 1e-250 && radius <= 1e250) return radius
  throw invalidOption('radius', "a positive number, or a distance such as '500m'", radius)
}

function parseDistance(text: string): number {
  const metres = quantity(text, METRES)
  if (metres >= 1 && metres <= 1e6) return metres
  const expected = Number.isNaN(metres)
    ? "a positive number, or a distance in m, km, mi, ft or nmi such as '500m'"
    : 'from 1 m to 1,000 km on the sphere'
  throw invalidOption('radius', expected, text)
}

function parseMaxBytes(value: number | string): number {
  const bytes = typeof value === 'string' ? Math.floor(quantity(value, BYTES)) : value
  if (Number.isInteger(bytes) && bytes >= 2 ** 16 && bytes <= 2 ** 31) return bytes
  throw invalidOption('maxBytes', "a size from 64 KiB to 2 GiB, such as 65536 or '4MiB'", value)
}

/** A number with a unit, or NaN. Rounding to 15 digits makes 1.1 km and 1100 m the same. */
function quantity(text: string, units: Map<string, number>): number {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*([a-z]*)$/i.exec(text.trim())
  const unit = match ? units.get(match[2].toLowerCase()) : undefined
  return match && unit ? Number((Number(match[1]) * unit).toPrecision(15)) : NaN
}
