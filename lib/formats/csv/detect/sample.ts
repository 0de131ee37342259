// Splits the first lines of delimited text into rows, once for each delimiter that is considered.

import { isClearAngle } from '../../detect/interpret.js'
import { geometryKind } from '../../geometry/values.js'
import type { Start } from '../../layout.js'
import { isMissing, isNumber } from '../../numbers/parse-number.js'
import type { ReadSettings } from '../../settings.js'
import { findLineEnd, HASH, pastLineEnd, QUOTE, SPACE } from '../../text.js'
import { isDecoration, isText, isWhole } from '../cells.js'
import { hasBrokenQuote, isBlank, isSheetError, splitRow, type Row } from '../fields.js'

/** A row near the top of a file, as one delimiter splits it. */
export interface SampleRow {
  fields: string[]
  /** Whether it is a comment, or a header that starts like one. `fields` leaves out the `#`. */
  comment: boolean
  /** Whether a stray quote may have joined some of its fields. */
  broken: boolean
  /** Where it starts. */
  from: Start
  /** Where the next row starts. */
  to: Start
}

/** The sample as one delimiter splits it. */
export interface Table {
  delimiter: string
  rows: SampleRow[]
}

/** One way to read the sample. */
export interface Reading extends Table {
  header?: string[]
  width: number
  /** The index in `rows` of the first row of data. */
  first: number
  /** The sets of columns that the header or the options name as the coordinates. */
  candidates: number[][]
  /** The rows by whose values the columns are judged, if not all the rows of data. */
  typical?: SampleRow[]
  /** How many delimiters past `width` the rows usually end in. */
  trailing?: number
}

export function couldBePoint(
  { fields, comment }: SampleRow,
  { dimensions }: ReadSettings,
): boolean {
  if (comment) return false
  if (fields.filter((field) => isNumber(field) || isClearAngle(field)).length >= dimensions)
    return true
  // A lone field that looks like a pair is more likely a row that was split at the wrong delimiter.
  return fields.some(isLone(fields) ? geometryKind : isWhole)
}

/** Whether a row has a single field that is not blank. */
export function isLone(fields: string[]): boolean {
  return fields.filter((field) => !isBlank(field)).length < 2
}

/** The rows of a reading that hold its data. */
export function dataRows({ rows, first }: Reading): SampleRow[] {
  return rows.slice(first).filter(({ comment }) => !comment)
}

/** The rows that have the commonest width. Of two widths that are equally common, the first wins. */
export function commonestWidth(rows: SampleRow[]): SampleRow[] {
  const byWidth = new Map<number, SampleRow[]>()
  const sound = rows.filter(({ broken }) => !broken)
  for (const row of sound.length > 0 ? sound : rows) {
    if (!byWidth.has(row.fields.length)) byWidth.set(row.fields.length, [])
    byWidth.get(row.fields.length)!.push(row)
  }
  return [...byWidth.values()].reduce((best, same) => (same.length > best.length ? same : best), [])
}

/** The rows of `bytes` that are neither blank nor decoration. */
export function sampleRows(
  bytes: Buffer,
  from: Start,
  delimiter: string,
  quote?: boolean,
): SampleRow[] {
  const rows: SampleRow[] = []
  while (from.dataStart < bytes.length) {
    const at = from.dataStart
    let row = splitLoosely(bytes, at, delimiter, quote)
    const comment = bytes[at] === HASH && !isData(row.fields, bytes[at + 1])
    if (comment)
      row = splitLoosely(bytes.subarray(0, lineAfter(bytes, at)), at + 1, delimiter, quote)
    const to = { dataStart: row.next, dataLine: from.dataLine + row.lines }
    const ignored = row.fields.every(isBlank) || isDecoration(row.fields)
    const broken = hasBrokenQuote(row.fields, delimiter)
    if (!ignored) rows.push({ fields: row.fields, comment, broken, from, to })
    from = to
  }
  return rows
}

/** Whether a row that starts with `#` is data all the same, such as `#ff0000,1,2`. */
function isData([first, ...rest]: string[], second: number): boolean {
  if (isSheetError(first)) return true
  const values = rest.filter((field) => !isText(field))
  return second > SPACE && second !== HASH && values.length > 1 && !values.every(isMissing)
}

function lineAfter(bytes: Buffer, at: number): number {
  const end = bytes.length
  return Math.min(end, pastLineEnd(bytes, findLineEnd(bytes, at, end), end))
}

/** Splits a row, or just its line if its quotes are broken. A title may well hold a lone quote. */
function splitLoosely(bytes: Buffer, at: number, delimiter: string, quote?: boolean): Row {
  const row = splitRow(bytes, at, bytes.length, delimiter.charCodeAt(0), quote)
  if (row && 'fields' in row) return row
  // The quote is closed at the end of the line, and the field that it opened is split as plain text.
  const next = lineAfter(bytes, at)
  const line = Buffer.concat([bytes.subarray(at, findLineEnd(bytes, at, next)), Buffer.of(QUOTE)])
  const closed = splitRow(line, 0, line.length, delimiter.charCodeAt(0), quote)
  const fields = closed && 'fields' in closed ? closed.fields : [line.toString('latin1')]
  return {
    fields: [...fields.slice(0, -1), ...`"${fields.at(-1)}`.split(delimiter, 1000)],
    lines: 1,
    next,
  }
}

/** Code pages in which the names that we know are commonly saved. */
const CODE_PAGES = [
  'windows-1250',
  'windows-1251',
  'shift_jis',
  'gbk',
  'big5',
  'euc-kr',
  'macintosh',
  'ibm866',
]

/** Yields the names in a row as they are and then, if they are not ASCII, in each code page. */
export function* spellings(fields: string[]): Generator<string[]> {
  const names = fields.map((field) => field.trim())
  yield names
  const text = names.join('')
  if (!/[\x80-\xff]/.test(text) || /[\u0100-\uffff]/.test(text)) return
  for (const label of CODE_PAGES) {
    let decoder: InstanceType<typeof TextDecoder>
    try {
      decoder = new TextDecoder(label)
    } catch {
      return // Node was built without these tables.
    }
    yield fields.map((field) => decoder.decode(Buffer.from(field, 'latin1')).trim())
  }
}
