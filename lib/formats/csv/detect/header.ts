// Recognises a table by a header that names its coordinates.

import { embeddedCandidates, findName, indexOf, namedCandidates } from '../../detect/names.js'
import { isMissing } from '../../numbers/parse-number.js'
import type { ReadSettings } from '../../settings.js'
import { isCoordinate, isText, isWhole } from '../cells.js'
import { fitsWidth } from '../width.js'
import { couldBePoint, spellings, type Reading, type SampleRow, type Table } from './sample.js'

/** Whether a row has values for the coordinates in these columns. */
function hasPoint(fields: string[], columns: number[], { dimensions }: ReadSettings): boolean {
  if (columns.length < dimensions) return isWhole(fields[columns[0]] ?? '')
  return columns.every((index) => isCoordinate(fields[index] ?? '', dimensions))
}

/** The sets of columns that a row names, if it is a header. */
function headerOf(row: SampleRow, settings: ReadSettings): [string[], number[][]] | undefined {
  const { columns, dimensions } = settings
  if (!columns && !row.fields.some(isText)) return undefined
  for (const names of spellings(row.fields)) {
    if (!columns) {
      const candidates = namedCandidates(names, dimensions)
      if (dimensions === 2) candidates.push(...embeddedCandidates(names))
      if (candidates.length > 0) return [names, candidates]
      continue
    }
    const indices = columns.map((column) => indexOf(column, names.length))
    if (!indices.includes(undefined)) return undefined
    const found = columns.map((column, i) =>
      indices[i] === undefined ? findName(names, String(column)) : [indices[i]],
    )
    if (found.some((matches) => matches.length === 0)) continue
    const sets = [found.map((matches) => matches[0])]
    if (found.some((matches) => matches.length > 1)) sets.push(found.map((m) => m[m.length - 1]))
    return [names, sets]
  }
  return undefined
}

/**
 * Looks for a header that names the coordinates. A header is confirmed by a row below it that has a
 * point in those columns, and the header with the earliest such row wins.
 */
export function byNames(
  tables: Table[],
  settings: ReadSettings,
): { confirmed?: Reading; unconfirmed?: Reading } {
  let confirmed: Reading | undefined
  let unconfirmed: Reading | undefined
  let before = Infinity
  const taken = new Set<number>()
  for (const table of tables) {
    const { reading, firstPoint } = findHeader(table, before, taken, settings)
    if (!reading || hidesPoints(reading, settings)) continue
    if (firstPoint) {
      confirmed = reading
      before = firstPoint.from.dataLine
    } else {
      const { comment, from } = table.rows[reading.first - 1]
      // A row of data that is split at the wrong places may happen to look like a header.
      const amongData = tables.some(({ rows }) =>
        rows.some((row) => row.from.dataLine <= from.dataLine && couldBePoint(row, settings)),
      )
      if (!comment && !amongData) unconfirmed ??= reading
    }
  }
  return { confirmed, unconfirmed }
}

/**
 * Finds the header of one table, and the first row that confirms it. It looks only at lines
 * `before` the given one. `taken` holds the lines that another delimiter has read as a header.
 */
function findHeader(
  table: Table,
  before: number,
  taken: Set<number>,
  settings: ReadSettings,
): { reading?: Reading; firstPoint?: SampleRow } {
  const { delimiter, rows } = table
  let reading: Reading | undefined
  for (const [index, row] of rows.entries()) {
    const { fields, comment, from } = row
    if (from.dataLine >= before) break
    // Whether empty fields at the end are usual is decided later, once the header is known.
    const shape = reading && { ...reading, indices: reading.candidates[0], trailing: Infinity }
    if (reading && !comment && fitsWidth(fields, shape!)) {
      if (reading.candidates.some((set) => hasPoint(fields, set, settings)))
        return { reading, firstPoint: row }
      // A row that lacks its point is data, even if words such as North and East occur in it.
      if (reading.candidates.some((set) => set.every((i) => isMissing(fields[i] ?? '')))) continue
    }
    const hasPlainHeader = reading && !rows[reading.first - 1].comment
    // Spaces are tried last, and must not split a header that another delimiter has explained.
    const barred = (comment && hasPlainHeader) || (delimiter === ' ' && taken.has(from.dataLine))
    const [header, candidates] = (barred ? undefined : headerOf(row, settings)) ?? []
    if (header && candidates) {
      taken.add(from.dataLine)
      reading = { ...table, header, width: header.length, first: index + 1, candidates }
    } else if (!hasPlainHeader && !comment && fields.every(isText)) {
      reading = undefined // The names were in a comment, and this row is the real header.
    }
  }
  return { reading }
}

/** Whether taking this header would pass over points above it as if they were a title. */
function hidesPoints({ rows, first, width, candidates }: Reading, settings: ReadSettings): boolean {
  return rows
    .slice(0, first - 1)
    .filter(({ fields, comment }) => !comment && fields.length === width)
    .some(({ fields }) => candidates.some((set) => hasPoint(fields, set, settings)))
}
