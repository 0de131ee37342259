// Tells quoted fields from stray quotes. In text that was written without quoting, a field may start
// with a quote, as in `"Long Meadow`. Read as an opening quote, it swallows every row up to the next
// quote. The sign of that is a quoted field whose lines are complete rows by themselves.

import type { Fault } from '../fault.js'
import type { TableShape } from '../layout.js'
import { isMissing } from '../numbers/parse-number.js'
import type { ReadSettings } from '../settings.js'
import { TAB } from '../text.js'
import { isCoordinate } from './cells.js'
import { isBlank, splitRow, TURN_QUOTING_OFF, type Row } from './fields.js'

/** How many of the lines inside a quoted field are looked at. */
const MAX_LINES = 64

/**
 * Splits the record at `at`, or returns `undefined` if that needs more input. Tab-separated text
 * usually has no quoting, so a stray quote in it is read as a character. Elsewhere it is a fault.
 */
export function splitRecord(
  bytes: Buffer,
  at: number,
  end: number,
  last: boolean,
  shape: TableShape,
  { quote }: ReadSettings,
): Row | Fault | undefined {
  const delimiter = shape.delimiter.charCodeAt(0)
  const row = splitRow(bytes, at, end, delimiter, quote)
  if (quote !== undefined) return row
  const closed = row && 'fields' in row ? row : undefined
  // Two stray quotes in one line swallow only delimiters, which leaves the row short.
  if (closed?.lines === 1 && closed.fields.length >= shape.width + (shape.trailing ?? 0)) return row

  const [first, ...rest] = literalLines(bytes, at, closed?.next ?? end, delimiter)
  if (!first || !isCompleteRow(first, shape)) return row
  if (delimiter === TAB) {
    // The next line settles it, so that a quote that never closes is not waited for. A quote at the
    // very end of a line needs more: it may open a text that starts with a line break.
    const settled = rest.length > 0 && isCompleteRow(rest[0], shape) && first.fields.at(-1) !== '"'
    if (settled || closed?.lines === 1 || (!row && last)) return first
  }
  if (closed?.lines === 1) {
    const problem = `quotes in this row take in several of its fields; if they are ordinary characters, ${TURN_QUOTING_OFF}`
    return { code: 'UDC_MALFORMED_INPUT', problem, option: 'quote' }
  }
  const rows = rest.filter((line) => isCompleteRow(line, shape)).length
  if (!closed || rows === 0 || 2 * rows < rest.length || isDeliberate(closed, shape)) return row
  if (delimiter === TAB) return first
  const problem =
    `a quote opened in this row takes in the next ${closed.lines - 1} lines, which look like rows. ` +
    `If they are rows, ${TURN_QUOTING_OFF}; if not, set the option quote (--quote) to true`
  return { code: 'UDC_MALFORMED_INPUT', problem, option: 'quote' }
}

/**
 * Whether the quoting of a row's text shows that it was meant: the text has an escaped quote in it,
 * or starts or ends with a line break. Ditto marks, which are lone quotes in two rows, give such a
 * line break too, but then the other end of the text is a delimiter.
 */
function isDeliberate({ fields }: Row, { delimiter }: TableShape): boolean {
  const text = fields.find((field) => /[\r\n]/.test(field)) ?? ''
  if (text.includes('"')) return true
  if (text.startsWith(delimiter) || text.endsWith(delimiter)) return false
  return /^[\r\n]|[\r\n]$/.test(text)
}

/** The first lines from `at` that are not blank, split without regard to quotes. */
function literalLines(bytes: Buffer, at: number, end: number, delimiter: number): Row[] {
  const lines: Row[] = []
  while (at < end && lines.length < MAX_LINES) {
    const line = splitRow(bytes, at, end, delimiter, false)
    if (!line || 'problem' in line) break
    if (!line.fields.every(isBlank)) lines.push(line)
    at = line.next
  }
  return lines
}

function isCompleteRow({ fields }: Row, { width, trailing = 0, indices }: TableShape): boolean {
  const fits = (field: string): boolean => isMissing(field) || isCoordinate(field, indices.length)
  return fields.length === width + trailing && indices.every((index) => fits(fields[index]))
}
