// Finds the delimiter, the header and the coordinates in the first rows of delimited text.

import { chooseCoordinates, inDoubt } from '../../detect/choose.js'
import type { Choice, SampleColumn } from '../../detect/columns.js'
import { interpret } from '../../detect/interpret.js'
import { halvesOfCell } from '../../detect/names.js'
import { errorAt, list, type Fault } from '../../fault.js'
import type { Extent } from '../../format.js'
import type { Start, TableShape } from '../../layout.js'
import { decimalMark } from '../../numbers/parse-number.js'
import type { ReadSettings } from '../../settings.js'
import { byNames } from './header.js'
import { dataRows, sampleRows, type Reading, type SampleRow, type Table } from './sample.js'
import { takeNumericColumns } from './unnamed.js'
import { bareNumbers, byValues, noSuchColumn } from './values.js'
import { explainWideRows, hasDoubtfulWidth, hasRowNames } from './wide-rows.js'

/** The delimiters in order of preference. A comma comes late, since it may be a decimal mark. */
export const DELIMITERS = ['\t', ';', '|', ',', ' ']

/** A unit of coordinates. South and west are left out, since they would change the values' sign. */
const UNIT =
  /^[[(]?(?:(?:°|(?:decimal )?deg(?:rees?)?)[ _]?(?:n|e|north|east)?|dd|k?m|ft|met(?:er|re)s)[\])]?$/i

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
    rows: sampleRows(bytes, from, delimiter, settings.quote),
  }))
  settings = withHalvesOfCell(settings, tables)
  const { confirmed, unconfirmed } = byNames(tables, settings)
  if (extent === 'short') {
    const reading = confirmed ?? (unconfirmed ? undefined : bareNumbers(tables, settings))
    return reading && certainShape(reading, settings)
  }
  // Any sentence splits at spaces, so an unconfirmed header of that kind is the last resort.
  const isWeak = unconfirmed?.delimiter === ' ' && !confirmed && !hasRowNames(unconfirmed, settings)
  const reading =
    confirmed ?? (isWeak ? undefined : unconfirmed) ?? byValues(tables, settings) ?? unconfirmed
  if (reading) {
    const shape = shapeOf(reading, settings, true)
    if ('problem' in shape) throw errorAt(shape, settings.file)
    return shape
  }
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

/** Takes `x: 'place.1', y: 'place.0'` as the halves of one column, unless columns have those names. */
function withHalvesOfCell(settings: ReadSettings, tables: Table[]): ReadSettings {
  const halves = halvesOfCell(settings.columns)
  const name = String(settings.columns?.[0])
  const mentions = ({ rows }: Table): boolean =>
    rows.some(({ fields }) => fields.some((field) => field.trim() === name))
  // A heading such as `0.1` is rare, and a value such as that is not.
  return halves && (/^\d+\./.test(name) || !tables.some(mentions))
    ? { ...settings, ...halves }
    : settings
}

/** The shape of a table of which only a few rows are known, if more rows could not change it. */
function certainShape(reading: Reading, settings: ReadSettings): (TableShape & Start) | undefined {
  if (hasDoubtfulWidth(reading)) return undefined
  const shape = shapeOf(reading, settings, false)
  if ('problem' in shape) {
    // More rows may show that two sets of columns hold the same points, or that one is projected.
    if (!settings.columns && reading.header) return undefined
    throw errorAt(shape, settings.file)
  }
  if (shape.provisional) return undefined
  if (shape.decimal) return shape
  // Later rows may show what 1,234 means, or 1.234 where a comma is free to be the decimal mark.
  const commas = dataRows(reading).some(({ fields }) =>
    shape.indices.some((i) => fields[i]?.includes(',')),
  )
  return shape.delimiter === ',' && !commas ? shape : undefined
}

function shapeOf(
  found: Reading,
  settings: ReadSettings,
  mustDecide: boolean,
): (TableShape & Start) | Fault {
  const reading = explainWideRows(withoutUnits(found), settings)
  const {
    delimiter,
    rows,
    header,
    width,
    trailing,
    first,
    typical = alignedRows(reading),
  } = reading
  const columns = Array.from({ length: width }, (_, index) => ({
    name: header?.[index] || index,
    values: typical.map(({ fields }) => fields[index] ?? ''),
  }))
  const choice = settings.columns
    ? givenChoice(reading, columns, settings)
    : (chooseCoordinates(columns, settings) ?? takeNumericColumns(reading, columns, settings))
  if ('problem' in choice) return choice
  const { indices, geographic } = choice
  const values = rows.slice(first).flatMap(({ fields }) => indices.map((i) => fields[i] ?? ''))
  return {
    format: 'csv',
    delimiter,
    decimal: settings.decimal ?? decimalMark(values, { delimiter, geographic }, mustDecide),
    header,
    width,
    trailing,
    ...choice,
    columns: indices.map((index) => columns[index].name),
    dimensions: settings.dimensions,
    ...(first > 0 ? rows[first - 1].to : rows[0].from),
  }
}

/** Scientific tables, such as those of ERDDAP, have a row of units below the header. */
function withoutUnits(reading: Reading): Reading {
  const { header, rows, first, candidates } = reading
  const fields = rows[first]?.fields
  const isUnit = (index: number): boolean => UNIT.test(fields[index]?.trim() ?? '')
  const hasUnits = header && fields && candidates.some((set) => set.every(isUnit))
  return hasUnits ? { ...reading, first: first + 1 } : reading
}

/** The rows of full width or, if there are none, all. In other rows the values may have shifted. */
function alignedRows(reading: Reading): SampleRow[] {
  const { width, trailing = 0 } = reading
  const rows = dataRows(reading)
  const full = rows.filter(({ fields }) => fields.length === width + trailing)
  return full.length > 0 ? full : rows
}

/** Checks the columns that the options name. */
function givenChoice(
  { candidates, header, width }: Reading,
  columns: SampleColumn[],
  settings: ReadSettings,
): Choice | Fault {
  const [indices] = candidates
  const lost = indices.findIndex((index) => index >= width)
  if (lost >= 0) return noSuchColumn(lost, header, width, settings)
  if (candidates.length > 1) return inDoubt(candidates, columns, settings)
  if (new Set(indices).size < indices.length) {
    const problem = `${list(settings.columns!)} name one column twice`
    return { code: 'UDC_INVALID_OPTION', problem, option: settings.columnOptions[1] }
  }
  return interpret(indices, columns, settings)
}
