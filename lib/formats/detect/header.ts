// Recognises a table by a header that names its coordinates.

import { fitsWidth } from '../csv/fields.js'
import { geometryKind, holdsPoints } from '../geometries.js'
import { findName, indexOf, namedCandidates } from './names.js'
import { isMissing, isNumber } from '../numbers/parse-number.js'
import type { ReadSettings } from '../options.js'
import {
  couldBePoint,
  isText,
  spellings,
  type Reading,
  type SampleRow,
  type Table,
} from './sample.js'

/** Whether a row has values for the coordinates in these columns. */
function hasPoint(fields: string[], columns: number[], { dimensions }: ReadSettings): boolean {
  if (columns.length < dimensions) return geometryKind(fields[columns[0]]) !== undefined
  return columns.every((index) => isNumber(fields[index] ?? ''))
}

/** The sets of columns that a row names, if it is a header. */
function headerOf(row: SampleRow, settings: ReadSettings): [string[], number[][]] | undefined {
  const { columns, dimensions } = settings
  if (!columns && !row.fields.some(isText)) return undefined
  for (const names of spellings(row.fields)) {
    if (!columns) {
      const candidates = namedCandidates(names, dimensions)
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

/** Looks for a header that names the coordinates. The first to have numbers below it wins. */
export function byNames(
  tables: Table[],
  settings: ReadSettings,
): { confirmed?: Reading; unconfirmed?: Reading } {
  let confirmed: Reading | undefined
  let unconfirmed: Reading | undefined
  let before = Infinity
  const taken = new Set<number>()
  for (const table of tables) {
    const { reading, proof } = findHeader(table, before, taken, settings)
    if (!reading || hidesPoints(reading, settings)) continue
    if (proof) {
      confirmed = withValues(reading, proof.fields, settings)
      before = proof.from.dataLine
    } else {
      const { comment, from } = table.rows[reading.first - 1]
      // A row of data may happen to hold the names, when split at the wrong places.
      const amongData = tables.some(({ rows }) =>
        rows.some((row) => row.from.dataLine <= from.dataLine && couldBePoint(row, settings)),
      )
      if (!comment && !amongData) unconfirmed ??= reading
    }
  }
  return { confirmed, unconfirmed }
}

/** The header of a table, and the first row `before` a line that has a point under it. */
function findHeader(
  table: Table,
  before: number,
  taken: Set<number>,
  settings: ReadSettings,
): { reading?: Reading; proof?: SampleRow } {
  const { delimiter, rows } = table
  let reading: Reading | undefined
  for (const [index, row] of rows.entries()) {
    const { fields, comment, from } = row
    if (from.dataLine >= before) break
    if (reading && !comment && fitsWidth(fields, reading.width, delimiter)) {
      if (reading.candidates.some((set) => hasPoint(fields, set, settings)))
        return { reading, proof: row }
      // A row that lacks its point is no new header, even if it is about North and East Street.
      if (reading.candidates.some((set) => set.every((i) => isMissing(fields[i] ?? '')))) continue
    }
    const firm = reading && !rows[reading.first - 1].comment
    // Spaces come last, and do not compete for a header that a true delimiter splits.
    const barred = (comment && firm) || (delimiter === ' ' && taken.has(from.dataLine))
    const [header, candidates] = (barred ? undefined : headerOf(row, settings)) ?? []
    if (header && candidates) {
      taken.add(from.dataLine)
      reading = { ...table, header, width: header.length, first: index + 1, candidates }
    } else if (!firm && !comment && fields.every(isText)) {
      reading = undefined // That was a comment, and this is the header.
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

/** Drops the named columns that hold text, such as `lat_dms`, and adds any that hold WKT points. */
function withValues(reading: Reading, fields: string[], settings: ReadSettings): Reading {
  if (settings.columns) return reading
  const named = reading.candidates.filter((set) => !set.every((index) => isText(fields[index])))
  const whole = fields.flatMap((field, index) => (holdsPoints(field) ? [[index]] : []))
  return { ...reading, candidates: [...named, ...whole] }
}
