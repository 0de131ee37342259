// Turns the number in a coordinate's column into degrees, where its heading or other columns say
// that it is scaled, lacks its sign, or is only the whole degrees.

import { show } from '../../errors.js'
import type { Fault } from '../fault.js'
import { inHemisphere, joinSexagesimal, readHemisphere } from './angles.js'
import { isMissing, readCoordinate, type Adjustment, type Notation } from './parse-number.js'

/** Applies an adjustment to the number of one axis. `values` are those of the whole record. */
export function adjust(
  number: number,
  axis: number,
  { divisor = 1, negate, subdivisions, hemisphere }: Adjustment,
  values: readonly unknown[],
  notation: Notation,
): number | Fault {
  let degrees = number / divisor
  if (subdivisions) {
    const written = subdivisions.map((at) => values[at])
    const parts = written.map((value) => readCoordinate(value, notation) ?? 0)
    const magnitude = parts.every((part) => typeof part === 'number')
      ? joinSexagesimal([Math.abs(number), ...parts])
      : undefined
    if (magnitude === undefined) {
      return invalid(`${show([number, ...written])} are not degrees, minutes and seconds`, number)
    }
    degrees = number < 0 || Object.is(number, -0) ? -magnitude : magnitude
  }
  const letter = hemisphere === undefined ? undefined : values[hemisphere]
  if (letter !== undefined && letter !== null && !isMissing(String(letter))) {
    const side = readHemisphere(letter)
    if (side?.axis !== axis) {
      return invalid(`its hemisphere is ${show(letter)}, not ${axis ? 'N or S' : 'E or W'}`, letter)
    }
    const signed = inHemisphere(degrees, side)
    return signed ?? invalid(`${number} is negative, but its hemisphere is ${show(letter)}`, number)
  }
  if (!negate) return degrees
  if (degrees >= 0) return 0 - degrees
  const problem =
    `${number} is negative, but the heading says ${axis ? '°S' : '°W'} and other values have no ` +
    'sign; if the values are signed, take the hemisphere out of the heading'
  return invalid(problem, number)
}

function invalid(problem: string, value: unknown): Fault {
  return { code: 'UDC_INVALID_NUMBER', problem, value }
}
