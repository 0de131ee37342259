import { UdcError } from '../errors.js'
import { HyperLogLog } from '../sketches/hyperloglog.js'
import { ENVELOPE_BYTES } from '../snapshot/envelope.js'
import type { Settings } from './settings.js'

const LARGEST_MAX_BYTES = 2 ** 31

/** The bytes that a state may take. */
export function budgetOf({ maxBytes }: Settings): number {
  return maxBytes - ENVELOPE_BYTES
}

/** Refuses settings whose state could grow to `bytes`, if that is more than they allow. */
export function checkFits(settings: Settings, bytes: number): void {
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

/** The precision of a distinct counter whose two bounds are within the factor 1 + `epsilon`. */
export function counterPrecision(epsilon: number, failure: number): number {
  return HyperLogLog.precisionFor(Math.sqrt(1 + epsilon) - 1, failure)
}

/** The highest precision up to `wanted` whose counter fits in `bytes`, or else the least. */
export function fitPrecision(wanted: number, bytes: number): number {
  while (wanted > 6 && HyperLogLog.bytesFor(wanted) > bytes) wanted--
  return wanted
}

function inUnits(bytes: number): string {
  const power = bytes >= 2 ** 30 ? 3 : bytes >= 2 ** 20 ? 2 : 1
  return `${Math.ceil((10 * bytes) / 1024 ** power) / 10} ${' KMG'[power]}iB`
}
