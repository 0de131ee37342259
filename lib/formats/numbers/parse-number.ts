// The rules for one coordinate: which spellings are numbers, which mean that the value is missing,
// and which decimal mark an input uses.

import { show } from '../../errors.js'
import type { Fault } from '../fault.js'
import { readAngle } from './angles.js'

const DECIMAL = /^[+\u2212-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+\u2212-]?\d+)?$/
const MISSING = /^(?:|na|n\/a|#n\/a|<na>|nan|null|none|\\n)$/i
/** Values such as `1,234` and `1.234` are fractions in some countries and integers in others. */
const AMBIGUOUS = /^[+\u2212-]?[1-9]\d{0,2}[.,]\d{3}$/
/** A number with thousands separators. */
const GROUPED = /^[+\u2212-]?\d{1,3}(?:[\s.,'’]\d{2,3})+(?:[.,]\d+)?$/

/** What is known of how an input writes its numbers. */
export interface Notation {
  decimal?: '.' | ','
  delimiter?: string
  geographic: boolean
  /** Whether a pair in one cell has y, or the latitude, first. */
  yFirst?: boolean
  /** For each axis, what turns its number into degrees. It is absent if no axis needs anything. */
  adjustments?: Adjustment[]
}

/** How to turn a number into degrees. Positions refer to the values that were read from a record. */
export interface Adjustment {
  /** The number is divided by this, such as 10^7 for `latitudeE7`. */
  divisor?: number
  /** Whether the heading says that the numbers are degrees south or west. */
  negate?: boolean
  /** The positions of the minutes and, if there are any, of the seconds. */
  subdivisions?: number[]
  /** The position of the hemisphere. */
  hemisphere?: number
}

export function isNumber(text: string): boolean {
  return DECIMAL.test(text.trim())
}

export function isMissing(text: string): boolean {
  return MISSING.test(text.trim())
}

/**
 * The decimal mark of these values. One value that is not ambiguous proves it. Without such a value
 * the result is `undefined`, unless `mustDecide` asks for the likelier mark.
 */
export function decimalMark(
  values: string[],
  notation: Notation,
  mustDecide: boolean,
): '.' | ',' | undefined {
  const marked = values
    .map((text) => text.trim())
    .filter((text) => isNumber(text) && /[.,]/.test(text))
  const proof = marked.find((text) => notation.geographic || !AMBIGUOUS.test(text))
  if (proof) return proof.includes(',') ? ',' : '.'
  const commas = marked.length > 0 && marked.every((text) => text.includes(','))
  if (!mustDecide || marked.length === 0) return undefined
  return commas && isDecimalMark(notation, ',') ? ',' : '.'
}

/** Whether `mark` in an ambiguous value is a decimal mark. In degrees it is, as none reach 1,000. */
function isDecimalMark({ decimal, delimiter, geographic }: Notation, mark: string): boolean {
  if (geographic) return true
  // Spreadsheets separate fields by semicolons in the countries that use a decimal comma.
  return decimal ? mark === decimal : mark === '.' || delimiter === ';'
}

/** Reads one coordinate from a field or a JSON value. It gives `null` if the value is missing. */
export function readCoordinate(
  value: unknown,
  notation: Notation,
  axis?: number,
): number | null | Fault {
  if (value === null || value === undefined) return null
  if (typeof value === 'number') return Number.isFinite(value) ? value : tooLarge(value)
  if (typeof value !== 'string') return notANumber(value)
  const text = value.trim()
  if (!DECIMAL.test(text)) {
    if (MISSING.test(text)) return null
    const angle = notation.geographic ? readAngle(text) : undefined
    if (!angle) return notANumber(text)
    if (angle.axis === undefined || angle.axis === axis) return angle.degrees
    const [found, wanted] = angle.axis ? ['latitude', 'longitude'] : ['longitude', 'latitude']
    const problem = `${show(text)} is a ${found}, where a ${wanted} is expected`
    return { code: 'UDC_INVALID_NUMBER', problem, value: text }
  }
  if (AMBIGUOUS.test(text) && !isDecimalMark(notation, text[text.length - 4])) {
    const mark = text[text.length - 4]
    const problem =
      `${show(text)} may hold a decimal mark or a thousands separator. If it is a fraction, set ` +
      `the option decimal (--decimal) to '${mark}'; if not, save numbers without thousands separators`
    return { code: 'UDC_AMBIGUOUS_INPUT', problem, value: text, option: 'decimal' }
  }
  const number = Number(text.replace(',', '.').replaceAll('\u2212', '-'))
  return Number.isFinite(number) ? number : tooLarge(text)
}

function tooLarge(value: unknown): Fault {
  return { code: 'UDC_INVALID_NUMBER', problem: `${show(value)} is not a finite number`, value }
}

function notANumber(value: unknown): Fault {
  let problem = `${show(value)} is not a decimal number`
  if (typeof value === 'string' && value.length < 40) {
    if (GROUPED.test(value)) problem += '; save numbers without thousands separators'
    else if (/\d\s*(?:°|[NSEW]$)/.test(value)) problem += '; save angles as signed decimal degrees'
  }
  return { code: 'UDC_INVALID_NUMBER', problem, value }
}
