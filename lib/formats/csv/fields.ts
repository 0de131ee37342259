// Splits a row of delimited text into fields. It follows RFC 4180, and accepts common departures.

import type { Fault } from '../fault.js'
import { MAX_FIELDS } from '../layout.js'
import { breaksLine, CR, LF, pastLineEnd, QUOTE, SPACE, TAB, textOf } from '../text.js'

/** One record of delimited text. */
export interface Row {
  fields: string[]
  /** The position after its line ending. */
  next: number
  /** The number of lines that it spans. */
  lines: number
}

export const TURN_QUOTING_OFF = 'turn quoting off by setting the option quote to false (--no-quote)'
const IF_PLAIN = `if quotes are ordinary characters in this input, ${TURN_QUOTING_OFF}`

export const UNCLOSED_QUOTE: Fault = {
  code: 'UDC_MALFORMED_INPUT',
  problem: `a quote is never closed; ${IF_PLAIN}`,
}
export const STRAY_QUOTE: Fault = {
  code: 'UDC_MALFORMED_INPUT',
  problem: `a quote opened in this row is not closed at the end of a field; ${IF_PLAIN}`,
}
const TOO_WIDE: Fault = {
  code: 'UDC_INPUT_LIMIT',
  problem: `the row has more than ${MAX_FIELDS} fields`,
}

/**
 * Splits the record at `at`, or returns `undefined` if `end` falls inside a quoted field. A quote
 * is special only at the start of a field, so `5" pipe` is plain text.
 */
export function splitRow(
  bytes: Buffer,
  at: number,
  end: number,
  delimiter: number,
  quoting = true,
): Row | Fault | undefined {
  const fields: string[] = []
  // A space as the delimiter stands for any run of spaces and tabs.
  const spaced = delimiter === SPACE
  let lines = 1
  for (let p = at; fields.length < MAX_FIELDS; p++) {
    const start = spaced ? (p = skipBlanks(bytes, p, end, delimiter)) : p
    if (spaced && fields.length > 0 && endsLine(bytes, p, end)) return row(fields, p)
    const open = skipBlanks(bytes, p, end, delimiter)
    let field: string | undefined
    if (quoting && open < end && bytes[open] === QUOTE) {
      const before = lines
      for (p = open + 1; ; p++) {
        if (p >= end) return undefined
        if (breaksLine(bytes, p)) lines++
        else if (bytes[p] === QUOTE && (++p === end || bytes[p] !== QUOTE)) break
      }
      const after = spaced ? p : skipBlanks(bytes, p, end, delimiter)
      if (endsField(bytes, after, end, delimiter)) {
        field = textOf(bytes, open + 1, p - 1).replaceAll('""', '"')
        p = after
      } else if (lines > before) {
        // Most likely a lone quote has swallowed the rows up to the next quoted field.
        return STRAY_QUOTE
      }
    }
    while (!endsField(bytes, p, end, delimiter)) p++
    fields.push(field ?? textOf(bytes, start, p))
    if (endsLine(bytes, p, end)) return row(fields, p)
  }
  return TOO_WIDE

  function row(fields: string[], p: number): Row {
    return { fields, lines, next: p < end ? pastLineEnd(bytes, p, end) : end }
  }
}

function skipBlanks(bytes: Buffer, p: number, end: number, delimiter: number): number {
  while (p < end && (bytes[p] === SPACE || (bytes[p] === TAB && delimiter !== TAB))) p++
  return p
}

function endsLine(bytes: Buffer, p: number, end: number): boolean {
  return p >= end || bytes[p] === LF || bytes[p] === CR
}

function endsField(bytes: Buffer, p: number, end: number, delimiter: number): boolean {
  return (
    endsLine(bytes, p, end) || bytes[p] === delimiter || (delimiter === SPACE && bytes[p] === TAB)
  )
}

/** Whether a field holds nothing. DOS programs end a file with Ctrl-Z. */
export function isBlank(field: string): boolean {
  return field.trim() === '' || field === '\x1a'
}

/** Whether a field is a spreadsheet's error, such as `#N/A` or `#DIV/0!`, and so no comment. */
export function isSheetError(field: string): boolean {
  return /^#(?:N\/A|[A-Z/0]+[!?])$/.test(field)
}

/**
 * Whether a quote may have taken in delimiters of the row. A field keeps its opening quote only if
 * text follows the closing one, as in `"a,1,"b"`.
 */
export function hasBrokenQuote(fields: string[], delimiter: string): boolean {
  return fields.some((field) => field[0] === '"' && field.includes(delimiter))
}
