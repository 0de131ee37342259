// Helps the lattice and the shifting algorithms to fit their state into `maxBytes`.

import { UdcError } from '../errors.js'
import { HyperLogLog } from '../sketches/hyperloglog.js'
import { ENVELOPE_BYTES } from '../snapshot/envelope.js'
import type { AccuracyOptions, ShiftOptions } from './options.js'
import type { Settings } from './settings.js'

/** The largest value that the option `maxBytes` accepts. */
export const LARGEST_MAX_BYTES = 2 ** 31

/** The range of precisions that `HyperLogLog` supports. */
const MIN_PRECISION = 6
export const MAX_PRECISION = 28

/** The bytes that a state may take: `maxBytes` less the snapshot's envelope. */
export function budgetOf({ maxBytes }: Settings): number {
  return maxBytes - ENVELOPE_BYTES
}

/**
 * Throws if a state of `bytes` would exceed the budget. The error says what the user can change.
 */
export function checkFits(
  settings: Settings & AccuracyOptions & ShiftOptions,
  bytes: number,
): void {
  if (bytes <= budgetOf(settings)) return
  const { algorithm, epsilon, confidence, windowSize, shifts, dimensions, maxBytes } = settings
  const needed = bytes + ENVELOPE_BYTES
  const reachable = needed <= LARGEST_MAX_BYTES
  const causes = [
    epsilon !== undefined && `epsilon ${epsilon} at confidence ${confidence}`,
    windowSize !== undefined && `windowSize ${windowSize}`,
    shifts !== undefined && `shifts '${shifts}'`,
    `dimensions ${dimensions}`,
  ]
  const remedies = [
    reachable && `raise maxBytes to ${needed}`,
    epsilon !== undefined && 'raise epsilon or leave it out to have it fitted',
    (windowSize ?? 1) > 1 && 'lower windowSize',
    `choose another algorithm`,
  ]
  const message =
    `algorithm '${algorithm}' with ${causes.filter(Boolean).join(', ')} needs ` +
    `${reachable ? '' : 'more than '}${inUnits(Math.min(needed, LARGEST_MAX_BYTES))} of state, ` +
    `and maxBytes is ${inUnits(maxBytes)}: ${remedies.filter(Boolean).join(', or ')}`
  throw new UdcError('UDC_STATE_TOO_LARGE', message, { option: 'maxBytes', value: maxBytes })
}

/**
 * The precision at which a HyperLogLog's upper bound is at most 1 + `epsilon` times its lower
 * bound. Each of the two may then differ from the estimate by the square root of that factor.
 */
export function counterPrecision(epsilon: number, failureProbability: number): number {
  return HyperLogLog.precisionFor(Math.sqrt(1 + epsilon) - 1, failureProbability)
}

/** The highest precision up to `wanted` that fits in `bytes`, or the lowest one if none fits. */
export function fitPrecision(wanted: number, bytes: number): number {
  while (wanted > MIN_PRECISION && HyperLogLog.bytesFor(wanted) > bytes) wanted--
  return wanted
}

/** Writes a size to one decimal, rounded up. */
export function inUnits(bytes: number): string {
  const power = bytes >= 2 ** 30 ? 3 : bytes >= 2 ** 20 ? 2 : 1
  return `${Math.ceil((10 * bytes) / 1024 ** power) / 10} ${' KMG'[power]}iB`
}
