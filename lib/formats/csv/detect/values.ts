// Recognises a table by its values, where no header names the coordinates.

import { show } from '../../../errors.js'
import { findName, indexOf, roleOf } from '../../detect/names.js'
import { chooseColumns, errorAt, list, type Fault } from '../../fault.js'
import { geometryKind, holdsPoints } from '../../geometries.js'
import { isNumber } from '../../numbers/parse-number.js'
import type { ReadSettings } from '../../settings.js'
import { chooseDelimiter } from './delimiter.js'
import { couldBePoint, isText, type Reading, type SampleRow, type Table } from './sample.js'

/** The names of columns that number the rows. */
const ROW_NUMBER = /^(?:#|id|fid|objectid|index|no|nr|row)\.?$|[ _]id$/i

/** Recognises a table whose rows so far, two at least, hold one point each and nothing else. */
export function bareNumbers(tables: Table[], settings: ReadSettings): Reading | undefined {
  const bare = ({ fields, comment }: SampleRow): boolean =>
    !comment && fields.length === settings.dimensions && fields.every(isNumber)
  const table = tables.find(({ rows }) => rows.length > 1 && rows.every(bare))
  return table && byValues([table], settings)
}

/** The rows that have the commonest width. */
function commonest(rows: SampleRow[]): SampleRow[] {
  const byWidth = new Map<number, SampleRow[]>()
  for (const row of rows) {
    if (!byWidth.has(row.fields.length)) byWidth.set(row.fields.length, [])
    byWidth.get(row.fields.length)!.push(row)
  }
  return [...byWidth.values()].reduce((best, same) => (same.length > best.length ? same : best), [])
}

/** Reads the sample with the delimiter that suits it, and takes its numeric columns. */
export function byValues(tables: Table[], settings: ReadSettings): Reading | undefined {
  const table = chooseDelimiter(tables, settings)
  const data = commonest(table.rows.filter((row) => couldBePoint(row, settings)))
  if (data.length === 0) return undefined
  const reading = { ...table, ...findTop(table, data, settings), candidates: [] }
  const candidates = candidatesByValue(reading, data, settings)
  if (Array.isArray(candidates)) return { ...reading, candidates }
  throw errorAt(candidates, settings.file)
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
  const isData = ({ fields, comment }: SampleRow): boolean => {
    if (comment || fields.length < Math.min(2, width)) return false
    if (fields.length !== width) return !fields.some(isText)
    const values = fields.filter((_, index) => holdsValues[index])
    return values.some(isNumber) || !values.some(isText)
  }
  const extendUpwards = (index: number): number => {
    while (index > 0 && isData(rows[index - 1])) index--
    return index
  }
  const first = extendUpwards(
    rows.findIndex((row) => row === data[0] || (!row.comment && isNumbers(row.fields))),
  )
  const above = rows[first - 1]?.fields.map((field) => field.trim()) ?? []
  // Rows may leave out empty fields at their end, so a header may be wider than they are.
  const fits =
    delimiter === ' ' || rows[first - 1]?.comment ? above.length === width : above.length >= width
  if (fits && above.slice(Math.min(1, width - 1)).some(isText) && !above.some(isNumber)) {
    return { first, header: above, width: above.length }
  }
  const earliest = rows.findIndex((row) => couldBePoint(row, settings))
  return { first: extendUpwards(Math.min(first, earliest)), width }
}

/** Whether a title or comment mentions y before x, so that the columns may be in that order. */
function warnsOfOrder({ fields }: SampleRow): boolean {
  const words = fields.join(' ').split(/[\s,;|/]+/)
  const axes = words.flatMap((word) => roleOf(word)?.axis ?? [])
  return axes[0] === 1 && axes.includes(0)
}

/** Whether a row is a list of numbers, whatever separates them. */
function isNumbers(fields: string[]): boolean {
  const parts = fields
    .join(' ')
    .trim()
    .split(/[\s,;|]+/)
  return parts.length > 1 && parts.every(isNumber)
}

function candidatesByValue(
  { header, width, rows, first }: Reading,
  data: SampleRow[],
  settings: ReadSettings,
): number[][] | Fault {
  const { columns, dimensions } = settings
  if (columns) {
    const indices = columns.map((column) => indexOf(column, width) ?? width)
    const lost = indices.findIndex(
      (index, i) => index >= width && findName(header ?? [], String(columns[i])).length === 0,
    )
    return lost < 0 ? [indices] : noSuchColumn(lost, header, width, settings)
  }
  const all = Array.from({ length: width }, (_, index) => index)
  const having = (test: (field: string) => unknown): number[] =>
    all.filter((index) => data.some(({ fields }) => test(fields[index] ?? '')))
  const points = having(holdsPoints)
  const whole = points.length > 0 ? points : having(geometryKind)
  if (whole.length > 0) return whole.map((index) => [index])

  const count = (index: number, test: (field: string) => boolean): number =>
    data.filter(({ fields }) => test(fields[index] ?? '')).length
  // A named column that is empty so far may yet turn out to be a coordinate.
  const numeric = all.filter((index) =>
    count(index, isNumber) + count(index, isText) === 0
      ? Boolean(header?.[index])
      : count(index, isNumber) >= count(index, isText),
  )
  const names = numeric.map((index) => header?.[index] ?? index)
  const roles = (header ?? []).flatMap((name) => roleOf(name) ?? [])
  // The two numeric columns of `id, lat` are not a point, whereas those of `x1, x2` are.
  const doubtful =
    names.some((name) => name === '' || ROW_NUMBER.test(String(name))) ||
    rows.slice(0, first).some(warnsOfOrder) ||
    (dimensions === 2 && roles.some(({ family, axis }) => family !== 'axes' || axis > 0))
  if (numeric.length === dimensions && !doubtful) return [numeric]
  const problem =
    `cannot tell which columns hold the coordinates: the numeric ones are ${list(names)}` +
    `${header ? '' : ' (counted from 0)'}; ${chooseColumns(dimensions)}`
  return { code: 'UDC_AMBIGUOUS_INPUT', problem, option: dimensions === 2 ? 'x' : 'columns' }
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
