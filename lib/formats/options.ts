// The public options for reading points, and their checks.

import { invalidOption } from '../errors.js'
import { oneOf } from '../validation.js'
import { FORMATS } from './registry.js'
import type { Column, ReadSettings, Target } from './settings.js'

export type { Column }

/** How to read the input. Whatever is left out is recognised from the content. */
export interface ReadOptions {
  /** The column of x, or of longitude. Give `y` with it. */
  x?: Column
  /** The column of y, or of latitude. */
  y?: Column
  /** One column for each dimension, or a single column that holds whole points, such as WKT. */
  columns?: readonly Column[]
  /** The number of coordinates per point. It is 2, unless `columns` lists more. */
  dimensions?: number
  /** `'csv'` stands for any delimited text. Other formats are always recognised by their content. */
  format?: 'csv' | 'ndjson' | 'json' | 'geojson'
  /** One character, or `'tab'` or `'space'`. A space stands for any run of spaces and tabs. */
  delimiter?: string
  /**
   * `false` for delimited text in which a double quote is an ordinary character. `true` trusts every
   * quoted field, even one whose lines look like rows.
   */
  quote?: boolean
  /** The dotted path of the list of records inside a JSON document, such as `'data.stations'`. */
  records?: string
  /** The sheet of a workbook, by its name or its index from 0. */
  sheet?: string | number
  /** The decimal mark, for files in which `1,234` can be read in two ways. */
  decimal?: '.' | ','
  /** A label that `TextDecoder` knows, such as `'shift_jis'`. A byte-order mark overrides it. */
  encoding?: string
  /** Whether a row with a bad value is an error, which is the default, or is skipped. */
  onInvalid?: 'error' | 'skip'
  /** The input's name, for errors. */
  file?: string
}

export interface KeepOptions {
  /** Other columns to put on each point: a list of names or indices, or `true` for all. */
  keep?: readonly Column[] | boolean
}

/** The options together with what the package itself knows about where the points will go. */
export interface ReaderOptions extends ReadOptions, KeepOptions {
  /** It settles a choice between projected coordinates and degrees, and which values are in range. */
  target?: Target
  /**
   * Keeps every column, the coordinates included, and every row. A row that gives no point comes
   * out with NaN for its coordinates.
   */
  wholeRows?: boolean
}

/** The registry lists the most general format last, and messages name it first. */
const FORMAT_NAMES = FORMATS.toReversed().flatMap(({ names }) => names)

const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
])

export function checkOptions(options: ReaderOptions): ReadSettings {
  if (typeof options !== 'object' || options === null) {
    throw invalidOption('options', 'an object', options)
  }
  const { format, decimal, onInvalid, file, quote, records, sheet, wholeRows, target } = options
  oneOf('format', format, FORMAT_NAMES)
  oneOf('decimal', decimal, ['.', ','])
  oneOf('onInvalid', onInvalid, ['error', 'skip'])
  if (file !== undefined && typeof file !== 'string') throw invalidOption('file', 'a string', file)
  if (quote !== undefined && typeof quote !== 'boolean')
    throw invalidOption('quote', 'true or false', quote)
  if (records !== undefined && (typeof records !== 'string' || records === '')) {
    throw invalidOption('records', "the dotted path of a list, such as 'data.stations'", records)
  }
  if (sheet !== undefined && !isColumn(sheet)) {
    throw invalidOption('sheet', 'the name of a sheet or its index from 0', sheet)
  }
  const columns = checkColumns(options)
  return {
    columns,
    columnOptions: options.columns?.map(() => 'columns') ?? ['x', 'y'],
    dimensions: checkDimensions(options.dimensions, columns),
    format,
    delimiter: checkDelimiter(options.delimiter),
    encoding: checkEncoding(options.encoding),
    decimal,
    onInvalid,
    file,
    quote,
    records,
    sheet,
    keep: wholeRows || checkKeep(options.keep, target),
    wholeRows,
    target,
  }
}

function isColumn(value: unknown): value is Column {
  return typeof value === 'string' ? value !== '' : Number.isInteger(value) && Number(value) >= 0
}

function checkColumns({ x, y, columns }: ReadOptions): Column[] | undefined {
  if (columns !== undefined) {
    if (x !== undefined || y !== undefined) {
      throw invalidOption('columns', 'left out when x or y is given', columns)
    }
    const valid = Array.isArray(columns) && columns.length > 0 && columns.every(isColumn)
    if (valid && new Set(columns.map(String)).size === columns.length) return [...columns]
    throw invalidOption('columns', 'a list of different column names or indices from 0', columns)
  }
  if (x === undefined && y === undefined) return undefined
  if (!isColumn(x)) throw invalidOption('x', 'a column name or an index from 0, given with y', x)
  if (!isColumn(y)) throw invalidOption('y', 'a column name or an index from 0, given with x', y)
  if (String(x) === String(y)) throw invalidOption('y', 'another column than x', y)
  return [x, y]
}

function checkKeep(keep: KeepOptions['keep'] = [], target?: Target): ReadSettings['keep'] {
  if (keep === true) return keep
  if (keep === false) keep = []
  if (!Array.isArray(keep) || !keep.every(isColumn)) {
    throw invalidOption('keep', 'true, or a list of column names or indices from 0', keep)
  }
  const columns = [...keep, target?.by, target?.time, target?.weight].filter(isColumn)
  const different = new Map(columns.map((column) => [String(column), column]))
  return columns.length > 0 ? [...different.values()] : undefined
}

function checkDimensions(dimensions: number | undefined, columns: Column[] | undefined): number {
  const listed = columns && columns.length > 1 ? columns.length : undefined
  if (dimensions === undefined) return listed ?? 2
  if (!Number.isInteger(dimensions) || dimensions < 1) {
    throw invalidOption('dimensions', 'a positive integer', dimensions)
  }
  if (listed && listed !== dimensions) {
    throw invalidOption('dimensions', `${listed}, the number of columns given`, dimensions)
  }
  return dimensions
}

function checkDelimiter(value: string | undefined): string | undefined {
  if (value === undefined) return undefined
  const delimiter = DELIMITER_NAMES.get(value) ?? value
  const oneByte = typeof delimiter === 'string' && /^\p{ASCII}$/u.test(delimiter)
  if (oneByte && !/[\da-z"\r\n.+-]/i.test(delimiter)) return delimiter
  const expected = "'tab', 'space' or one ASCII symbol that is no quote and no part of a number"
  throw invalidOption('delimiter', expected, value)
}

function checkEncoding(label: string | undefined): string | undefined {
  if (label === undefined) return undefined
  try {
    return new TextDecoder(label).encoding
  } catch {
    throw invalidOption('encoding', "a label such as 'utf-16le' or 'windows-1252'", label)
  }
}
