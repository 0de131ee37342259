import { show } from '../../errors.js'
import type { Fault } from '../fault.js'

const DECIMAL = /^[+\u2212-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+\u2212-]?\d+)?$/
const MISSING = /^(?:|na|n\/a|#n\/a|<na>|nan|null|none|\\n)$/i
/** `1,234` and `1.234`: a fraction in one country and a whole number in the next. */
const TWO_WAYS = /^[+\u2212-]?[1-9]\d{0,2}[.,]\d{3}$/
const GROUPED = /^[+\u2212-]?\d{1,3}(?:[\s.,'’]\d{2,3})+(?:[.,]\d+)?$/

/** What is known of how an input writes its numbers. */
export interface Notation {
  decimal?: '.' | ','
  delimiter?: string
  geographic: boolean
}

export function isNumber(text: string): boolean {
  return DECIMAL.test(text.trim())
}

export function isMissing(text: string): boolean {
  return MISSING.test(text.trim())
}

/** The decimal mark that some value proves or, if it is time to `settle`, that the commas imply. */
export function decimalMark(
  values: string[],
  notation: Notation,
  settle: boolean,
): '.' | ',' | undefined {
  const marked = values
    .map((text) => text.trim())
    .filter((text) => isNumber(text) && /[.,]/.test(text))
  const proof = marked.find((text) => notation.geographic || !TWO_WAYS.test(text))
  if (proof) return proof.includes(',') ? ',' : '.'
  const commas = marked.length > 0 && marked.every((text) => text.includes(','))
  if (!settle || marked.length === 0) return undefined
  return commas && trusts(notation, ',') ? ',' : '.'
}

/** The mark that `1,234` or `1.234` may be trusted with. Degrees have no thousands. */
function trusts({ decimal, delimiter, geographic }: Notation, mark: string): boolean {
  if (geographic) return true
  // Spreadsheets write semicolons where the comma is taken by the decimals.
  return decimal ? mark === decimal : mark === '.' || delimiter === ';'
}

/** One coordinate from a field or a JSON value; `null` if it is missing. */
export function readCoordinate(value: unknown, notation: Notation): number | null | Fault {
  if (value === null || value === undefined) return null
  if (typeof value === 'number') return Number.isFinite(value) ? value : tooLarge(value)
  if (typeof value !== 'string') return notANumber(value)
  const text = value.trim()
  if (!DECIMAL.test(text)) return MISSING.test(text) ? null : notANumber(text)
  if (TWO_WAYS.test(text) && !trusts(notation, text[text.length - 4])) {
    const problem =
      `${show(text)} may hold a decimal mark or a thousands separator; name the decimal mark ` +
      'with the option decimal (--decimal), and save numbers without thousands separators'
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
