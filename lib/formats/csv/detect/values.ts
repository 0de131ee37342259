// Recognises a table by its values, where no header names the coordinates.

import { show } from '../../../errors.js'
import { findName, indexOf } from '../../detect/names.js'
import { errorAt, list, type Fault } from '../../fault.js'
import { isNumber } from '../../numbers/parse-number.js'
import type { ReadSettings } from '../../settings.js'
import { isText, isWhole } from '../cells.js'
import { isBlank } from '../fields.js'
import { chooseDelimiter } from './delimiter.js'
import { commonestWidth, couldBePoint, type Reading, type SampleRow, type Table } from './sample.js'

/** Recognises a table whose rows so far, two at least, hold one point each and nothing else. */
export function bareNumbers(tables: Table[], settings: ReadSettings): Reading | undefined {
  const bare = ({ fields, comment }: SampleRow): boolean =>
    !comment && fields.length === settings.dimensions && fields.every(isNumber)
  const table = tables.find(({ rows }) => rows.length > 1 && rows.every(bare))
  return table && byValues([table], settings)
}

/** Reads the sample with the delimiter that suits it, and finds where its data starts. */
export function byValues(tables: Table[], settings: ReadSettings): Reading | undefined {
  let table = chooseDelimiter(tables, settings)
  let typical = commonestWidth(table.rows.filter((row) => couldBePoint(row, settings)))
  if (typical.length === 0) {
    // The table may have a single column, with a pair in each row.
    const hasPair = ({ comment, fields }: SampleRow): boolean => !comment && fields.some(isWhole)
    table = tables.find(({ rows }) => rows.some(hasPair)) ?? table
    typical = commonestWidth(table.rows.filter(hasPair))
  }
  if (typical.length === 0) return undefined
  const top = findTop(table, typical, settings)
  return { ...table, ...top, typical, candidates: givenColumns(top, settings) }
}

/**
 * Finds the first row of data and the header above it. A faulty row above the first good one counts
 * as data, so that it is reported, unless it looks like a header or a title.
 */
function findTop(
  { rows, delimiter }: Table,
  data: SampleRow[],
  settings: ReadSettings,
): Pick<Reading, 'first' | 'header' | 'width'> {
  const width = data[0].fields.length
  const holdsValues = data[0].fields.map((_, i) => data.some(({ fields }) => !isText(fields[i])))
  const isData = ({ fields, comment, broken }: SampleRow): boolean => {
    if (comment) return false
    if (broken && /\d/.test(fields.join())) return true
    if (fields.length < Math.min(2, width)) return false
    if (fields.length !== width) return !fields.some(isText)
    const values = fields.filter((_, index) => holdsValues[index])
    return values.some(isNumber) || !values.some(isText)
  }
  const extendUpwards = (index: number): number => {
    while (index > 0 && isData(rows[index - 1])) index--
    return index
  }
  // A preamble may hold numbers too. They are no data if they have another width than the data, with
  // a title above them and some other line between them and the data.
  const top = extendUpwards(rows.indexOf(data[0]))
  const titled = rows[0].comment || !(couldBePoint(rows[0], settings) || isData(rows[0]))
  const inPreamble = ({ fields }: SampleRow, index: number): boolean =>
    titled && fields.length !== width && index < top - 1
  const firstThat = (test: (row: SampleRow) => boolean): number =>
    rows.findIndex((row, index) => row === data[0] || (test(row) && !inPreamble(row, index)))
  const first = extendUpwards(firstThat((row) => !row.comment && isNumbers(row.fields)))
  const above = rows[first - 1]?.fields.map((field) => field.trim()) ?? []
  // Rows may leave out empty fields at their end, so a header may be wider than they are.
  // And a header may be narrower, if every row ends in a delimiter.
  const filled = Math.max(...data.map(({ fields }) => fields.findLastIndex((f) => !isBlank(f)) + 1))
  const fits =
    delimiter === ' ' || rows[first - 1]?.comment ? above.length === width : above.length >= filled
  if (
    fits &&
    above.slice(Math.min(1, filled - 1)).some(isText) &&
    !above.some((field) => isNumber(field) || isWhole(field))
  ) {
    return { first, header: above, width: above.length }
  }
  const earliest = firstThat((row) => couldBePoint(row, settings))
  return { first: extendUpwards(Math.min(first, earliest)), width }
}

/** Whether a row is a list of numbers, whatever separates them. */
function isNumbers(fields: string[]): boolean {
  const parts = fields
    .join(' ')
    .trim()
    .split(/[\s,;|]+/)
  return parts.length > 1 && parts.every(isNumber)
}

/** The columns that the options give by index. */
function givenColumns(
  { header, width }: Pick<Reading, 'header' | 'width'>,
  settings: ReadSettings,
): number[][] {
  const { columns } = settings
  if (!columns) return []
  const indices = columns.map((column) => indexOf(column, width) ?? width)
  const lost = indices.findIndex(
    (index, i) => index >= width && findName(header ?? [], String(columns[i])).length === 0,
  )
  if (lost >= 0) throw errorAt(noSuchColumn(lost, header, width, settings), settings.file)
  return [indices]
}

export function noSuchColumn(
  at: number,
  header: string[] | undefined,
  width: number,
  settings: ReadSettings,
): Fault {
  const option = settings.columnOptions[at]
  const value = settings.columns![at]
  const choice = header ? list(header) : `0 to ${width - 1}, with no header`
  const problem = `${option} is ${show(value)}, but the columns are ${choice}`
  return { code: 'UDC_INVALID_OPTION', problem, option, value }
}
