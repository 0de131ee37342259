// Finds the delimiter, the header and the coordinates in the first rows of delimited text.

import { saysDegrees } from '../../detect/names.js'
import { errorAt, list, severalCandidates, type Fault } from '../../fault.js'
import type { Extent } from '../../format.js'
import { geometryInDegrees } from '../../geometries.js'
import type { Start, TableShape } from '../../layout.js'
import { decimalMark, type Notation } from '../../numbers/parse-number.js'
import type { ReadSettings } from '../../settings.js'
import { byNames } from './header.js'
import { sampleRows, type Reading, type Table } from './sample.js'
import { bareNumbers, byValues, noSuchColumn } from './values.js'

/** The delimiters in order of preference. A comma comes late, since it may be a decimal mark. */
export const DELIMITERS = ['\t', ';', '|', ',', ' ']

/**
 * Recognises a table, or returns `undefined` if more rows are needed. Rows that leave no doubt
 * settle it at once, so that a live feed is not kept waiting.
 */
export function detectTable(
  bytes: Buffer,
  from: Start,
  settings: ReadSettings,
  extent: Extent,
): (TableShape & Start) | undefined {
  // Excel may name the delimiter in a first line such as `sep=;`.
  const hint = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n|$)/i.exec(
    bytes.toString('latin1', from.dataStart, from.dataStart + 1000),
  )
  if (hint) from = { dataStart: from.dataStart + hint[0].length, dataLine: from.dataLine + 1 }
  const given = settings.delimiter ?? hint?.[1]
  const tables = (given ? [given] : DELIMITERS).map((delimiter) => ({
    delimiter,
    rows: sampleRows(bytes, from, delimiter),
  }))
  const { confirmed, unconfirmed } = byNames(tables, settings)
  if (extent === 'short') {
    const reading = confirmed ?? (unconfirmed ? undefined : bareNumbers(tables, settings))
    const shape = reading && shapeOf(reading, settings, false)
    if (!shape || shape.decimal) return shape
    // Later rows may show what 1,234 means, or 1.234 where a comma is free to be the decimal mark.
    const commas = reading.rows
      .slice(reading.first)
      .some(({ fields }) => shape.indices.some((i) => fields[i]?.includes(',')))
    return shape.delimiter === ',' && !commas ? shape : undefined
  }
  // Any sentence splits at spaces, so an unconfirmed header of that kind is the last resort.
  const reading =
    confirmed ??
    (unconfirmed?.delimiter === ' ' ? undefined : unconfirmed) ??
    byValues(tables, settings) ??
    unconfirmed
  if (reading) return shapeOf(reading, settings, true)
  if (extent === 'long' || tables[0].rows.every(({ comment }) => comment)) return undefined
  throw errorAt(nothingFound(tables, settings), settings.file)
}

function nothingFound(tables: Table[], { dimensions }: ReadSettings): Fault {
  const { fields } = tables
    .map(({ rows }) => rows.find(({ comment }) => !comment) ?? { fields: [] })
    .reduce((widest, row) => (row.fields.length > widest.fields.length ? row : widest))
  const problem =
    `found no points: no header names the coordinates, and no row near the top has ${dimensions} ` +
    `numbers. The first row is ${list(fields)}. The options delimiter, x and y ` +
    '(--delimiter, --x, --y) say how to read it'
  return { code: 'UDC_NO_POINTS', problem }
}

function shapeOf(
  reading: Reading,
  settings: ReadSettings,
  mustDecide: boolean,
): TableShape & Start {
  const { delimiter, rows, header, width, first, candidates } = reading
  const { dimensions, file } = settings
  const named = candidates.map((set) => set.map((index) => header?.[index] || index))
  if (named.length > 1) throw errorAt(severalCandidates(named, dimensions), file)
  const [indices] = candidates
  const lost = indices.findIndex((index) => index >= width)
  if (lost >= 0) throw errorAt(noSuchColumn(lost, header, width, settings), file)
  if (new Set(indices).size < indices.length) {
    const problem = `${list(settings.columns!)} name one column twice`
    throw errorAt({ code: 'UDC_INVALID_OPTION', problem, option: settings.columnOptions[1] }, file)
  }
  const values = rows.slice(first).flatMap(({ fields }) => indices.map((i) => fields[i] ?? ''))
  return {
    format: 'csv',
    delimiter,
    ...notationOf(values, { delimiter, geographic: saysDegrees(named[0]) }, settings, mustDecide),
    header,
    width,
    indices,
    columns: named[0],
    dimensions,
    ...(first > 0 ? rows[first - 1].to : rows[0].from),
  }
}

/** Adds what the values of the coordinates show to what the delimiter and the names have shown. */
export function notationOf(
  values: string[],
  { delimiter, geographic: namedAsDegrees }: Notation,
  { dimensions, decimal }: ReadSettings,
  mustDecide: boolean,
): Pick<TableShape, 'decimal' | 'geographic'> {
  const geographic = dimensions === 2 && (namedAsDegrees || values.some(geometryInDegrees))
  return {
    decimal: decimal ?? decimalMark(values, { delimiter, geographic }, mustDecide),
    geographic,
  }
}
