// Finds the delimiter, the header and the coordinates in the first rows of delimited text.

import { show } from '../errors.js'
import { chooseColumns, errorAt, list, severalCandidates, type Fault } from './fault.js'
import { fitsWidth } from './fields.js'
import { geometryInDegrees, geometryKind, holdsPoints } from './geometries.js'
import type { Start, TableShape } from './layout.js'
import { findName, indexOf, namedCandidates, roleOf, saysDegrees } from './names.js'
import { isMissing, isNumber, provenMark } from './numbers.js'
import type { Settings } from './options.js'
import { sampleRows, spellings, type SampleRow } from './sample.js'

/** In order of preference. A comma comes late, since it may be a decimal mark. */
const DELIMITERS = ['\t', ';', '|', ',', ' ']
const ROW_NUMBER = /^(?:|#|id|fid|objectid|index|no|nr|row)\.?$|[ _]id$/i

/** The sample as one delimiter splits it. */
interface Table {
  delimiter: string
  rows: SampleRow[]
}

/** One way to read the sample. */
interface Reading extends Table {
  header?: string[]
  width: number
  /** The index in `rows` of the first row of data. */
  first: number
  /** Each a set of columns that could be the coordinates. */
  candidates: number[][]
}

/** How far the sample goes: more can be had, it is as long as a sample need be, or it is all. */
export type Extent = 'short' | 'long' | 'all'

/**
 * Recognises a table, or returns `undefined` if more rows are needed. Rows that leave no doubt
 * settle it at once, so that a live feed is not kept waiting.
 */
export function sniffTable(
  bytes: Buffer,
  from: Start,
  settings: Settings,
  extent: Extent,
): (TableShape & Start) | undefined {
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
    const shape = reading && shapeOf(reading, settings)
    // With an open choice of decimal mark, later rows may show what 1.234 means.
    return shape && (shape.decimal || shape.delimiter === ',') ? shape : undefined
  }
  const reading =
    confirmed ??
    (unconfirmed?.delimiter === ' ' ? undefined : unconfirmed) ??
    byValues(tables, settings) ??
    unconfirmed
  if (reading) return shapeOf(reading, settings)
  if (extent === 'long' || tables[0].rows.every(({ comment }) => comment)) return undefined
  throw errorAt(nothingFound(tables, settings), settings.file)
}

/** Whether a row has values for the coordinates in these columns. */
function hasPoint(fields: string[], columns: number[], { dimensions }: Settings): boolean {
  if (columns.length < dimensions) return geometryKind(fields[columns[0]]) !== undefined
  return columns.every((index) => isNumber(fields[index] ?? ''))
}

function isText(field = ''): boolean {
  return !isNumber(field) && !isMissing(field) && !geometryKind(field)
}

/** The sets of columns that a row names, if it is a header. */
function headerOf(row: SampleRow, settings: Settings): [string[], number[][]] | undefined {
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

/** Looks for a header that names the coordinates. A row with numbers there confirms it. */
function byNames(
  tables: Table[],
  settings: Settings,
): { confirmed?: Reading; unconfirmed?: Reading } {
  let confirmed: Reading | undefined
  let unconfirmed: Reading | undefined
  let confirmedAt = Infinity
  const headerLines = new Set<number>()
  for (const { delimiter, rows } of tables) {
    let reading: Reading | undefined
    for (const [index, row] of rows.entries()) {
      const { fields, comment, from } = row
      if (from.dataLine >= confirmedAt) break
      const fits = reading && fitsWidth(fields, reading.width, delimiter)
      if (reading && fits && reading.candidates.some((set) => hasPoint(fields, set, settings))) {
        if (hidesPoints(reading, settings)) break
        confirmed = withValues(reading, fields, settings)
        confirmedAt = from.dataLine
        break
      }
      // Spaces come last, and do not compete for a header that a true delimiter splits.
      if (delimiter === ' ' && headerLines.has(from.dataLine)) continue
      const below = reading && !rows[reading.first - 1].comment
      const [header, candidates] = (comment && below ? undefined : headerOf(row, settings)) ?? []
      if (header && candidates) {
        headerLines.add(from.dataLine)
        reading = { delimiter, rows, header, width: header.length, first: index + 1, candidates }
      } else if (reading && !below && !comment && fields.every(isText)) {
        reading = undefined // That was a comment, and this is the header.
      }
    }
    const plausible = reading && (!rows[reading.first - 1].comment || reading.first === rows.length)
    if (plausible && !hidesPoints(reading!, settings)) unconfirmed ??= reading
  }
  return { confirmed, unconfirmed }
}

/** Whether taking this header would pass over points above it as if they were a title. */
function hidesPoints({ rows, first, width, candidates }: Reading, settings: Settings): boolean {
  return rows
    .slice(0, first - 1)
    .filter(({ fields, comment }) => !comment && fields.length === width)
    .some(({ fields }) => candidates.some((set) => hasPoint(fields, set, settings)))
}

/** Drops the named columns that hold text, such as `lat_dms`, and adds any that hold WKT points. */
function withValues(reading: Reading, fields: string[], settings: Settings): Reading {
  if (settings.columns) return reading
  const named = reading.candidates.filter((set) => !set.every((index) => isText(fields[index])))
  const whole = fields.flatMap((field, index) => (holdsPoints(field) ? [[index]] : []))
  return { ...reading, candidates: [...named, ...whole] }
}

/** A file that starts with two rows of nothing but a point each. */
function bareNumbers(tables: Table[], settings: Settings): Reading | undefined {
  const bare = ({ fields, comment }: SampleRow): boolean =>
    !comment && fields.length === settings.dimensions && fields.every(isNumber)
  const table = tables.find(({ rows }) => rows.length > 1 && rows.every(bare))
  return table && byValues([table], settings)
}

/** The rows that could hold a point and have the commonest width among such rows. */
function dataRows({ rows }: Table, { dimensions }: Settings): SampleRow[] {
  const byWidth = new Map<number, SampleRow[]>()
  const usable = rows.filter(
    ({ fields }) => fields.filter(isNumber).length >= dimensions || fields.some(geometryKind),
  )
  const plain = usable.filter(({ comment }) => !comment)
  for (const row of plain) {
    if (!byWidth.has(row.fields.length)) byWidth.set(row.fields.length, [])
    byWidth.get(row.fields.length)!.push(row)
  }
  return [...byWidth.values()].reduce((best, same) => (same.length > best.length ? same : best), [])
}

/** With no names to go by, takes the delimiter that yields the most rows of numbers. */
function byValues(tables: Table[], settings: Settings): Reading | undefined {
  const scored = tables.map((table) => {
    const data = dataRows(table, settings)
    const fields = data.flatMap((row) => row.fields)
    const share = fields.filter((field) => !isText(field)).length / (fields.length + 1e-9)
    return { table, data, score: data.length + Math.round(share * 1e3) / 2e3 }
  })
  const { table, data } = scored.reduce((best, next) => (next.score > best.score ? next : best))
  if (data.length === 0) return undefined
  const { rows, delimiter } = table
  const width = data[0].fields.length
  const all = Array.from({ length: width }, (_, index) => index)
  const valued = all.filter((index) => data.some(({ fields }) => !isText(fields[index])))

  // Rows above the first good one are data too, unless they read as a header or a title.
  const isData = ({ fields, comment }: SampleRow): boolean =>
    !comment &&
    fields.length > 1 &&
    (fields.some((field, index) => valued.includes(index) && isNumber(field)) ||
      valued.every((index) => !isText(fields[index]))) &&
    (fields.length === width || !fields.some(isText))
  const good = rows.indexOf(data[0])
  let first = rows.findIndex(
    ({ fields, comment }, index) => index === good || (!comment && isNumbers(fields)),
  )
  while (first > 0 && isData(rows[first - 1])) first--
  const above = rows[first - 1]?.fields.map((field) => field.trim())
  const header = above?.length === width && above.slice(1).some(isText) ? above : undefined
  const reading = { delimiter, rows, header, width, first, candidates: [] }
  const candidates = candidatesByValue(reading, data, settings)
  if (Array.isArray(candidates)) return { ...reading, candidates }
  throw errorAt(candidates, settings.file)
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
  { header, width }: Reading,
  data: SampleRow[],
  settings: Settings,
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
    all.filter((index) => data.some(({ fields }) => test(fields[index])))
  const points = having(holdsPoints)
  const whole = points.length > 0 ? points : having(geometryKind)
  if (whole.length > 0) return whole.map((index) => [index])

  const count = (index: number, test: (field: string) => boolean): number =>
    data.filter(({ fields }) => test(fields[index])).length
  // A named column that is empty so far may yet turn out to be a coordinate.
  const numeric = all.filter((index) =>
    count(index, isNumber) + count(index, isText) === 0
      ? Boolean(header?.[index])
      : count(index, isNumber) >= count(index, isText),
  )
  const names = numeric.map((index) => header?.[index] ?? index)
  const roles = (header ?? []).flatMap((name) => roleOf(name) ?? [])
  // `id, lat` has two numeric columns, but they are no point. `x1, x2` is one.
  const doubtful =
    names.some((name) => typeof name === 'string' && ROW_NUMBER.test(name)) ||
    (dimensions === 2 && roles.some(({ family, axis }) => family !== 'axes' || axis > 0))
  if (numeric.length === dimensions && !doubtful) return [numeric]
  const problem =
    `cannot tell which columns hold the coordinates: the numeric ones are ${list(names)}` +
    `${header ? '' : ' (counted from 0)'}; ${chooseColumns(dimensions)}`
  return { code: 'UDC_AMBIGUOUS_INPUT', problem, option: dimensions === 2 ? 'x' : 'columns' }
}

function noSuchColumn(
  at: number,
  header: string[] | undefined,
  width: number,
  settings: Settings,
): Fault {
  const option = settings.columnOptions[at]
  const value = settings.columns![at]
  const choice = header ? list(header) : `0 to ${width - 1}, with no header`
  const problem = `${option} is ${show(value)}, but the columns are ${choice}`
  return { code: 'UDC_INVALID_OPTION', problem, option, value }
}

function nothingFound(tables: Table[], { dimensions }: Settings): Fault {
  const { fields } = tables
    .map(({ rows }) => rows.find(({ comment }) => !comment) ?? { fields: [] })
    .reduce((widest, row) => (row.fields.length > widest.fields.length ? row : widest))
  const problem =
    `found no points: no header names the coordinates, and no row near the top has ${dimensions} ` +
    `numbers. The first row is ${list(fields)}. The options delimiter, x and y ` +
    '(--delimiter, --x, --y) say how to read it'
  return { code: 'UDC_NO_POINTS', problem }
}

function shapeOf(reading: Reading, settings: Settings): TableShape & Start {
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
    decimal: settings.decimal ?? values.map(provenMark).find(Boolean),
    header,
    width,
    indices,
    columns: named[0],
    dimensions,
    geographic: dimensions === 2 && (saysDegrees(named[0]) || values.some(geometryInDegrees)),
    ...(first > 0 ? rows[first - 1].to : rows[0].from),
  }
}
