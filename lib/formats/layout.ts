// What is known of an input once it has been recognised, and the limits on its records.

import type { Notation } from './numbers/parse-number.js'
import type { ParquetTable } from './parquet/shape.js'
import type { Column } from './settings.js'

/** The longest row, line of NDJSON or element of a JSON list. */
export const MAX_RECORD_BYTES = 8 * 2 ** 20
/** The deepest nesting of JSON arrays and objects. */
export const MAX_DEPTH = 256
/** The most fields in a row. */
export const MAX_FIELDS = 20_000

/** Where in each record the coordinates were found. */
export interface Columns {
  /**
   * The columns in the order x, y, …, by name or, without a header, by index. There is only one if
   * it holds whole points.
   */
  columns: Column[]
  dimensions: number
  /** Whether the input says that its points are longitudes and latitudes. */
  geographic: boolean
}

/** The columns, with how their values are written. */
export interface Interpretation extends Columns, Pick<Notation, 'yFirst' | 'adjustments'> {
  /** What the user should be told, because part of this is a guess. */
  warning?: string
  /** Whether it rests on the values that were seen, so that other values might have changed it. */
  provisional?: boolean
}

/** How to read the rows of delimited text. */
export interface TableShape extends Interpretation {
  format: 'csv'
  delimiter: string
  /** The decimal mark, where an option or the first rows settle it. */
  decimal?: '.' | ','
  header?: string[]
  /** The number of fields per row. */
  width: number
  /** The position in a row of each of `columns`. */
  indices: number[]
  /** The positions of the further fields that `adjustments` need. */
  companions?: number[]
  /** How many delimiters past `width` the rows usually end in. */
  trailing?: number
}

/** Where JSON records keep their coordinates. */
export interface JsonFields extends Interpretation {
  /** The keys that lead to each of `columns`. It is absent if the records are GeoJSON. */
  paths?: Column[][]
  /** The keys that lead to the further values that `adjustments` need. */
  companions?: Column[][]
  /** If each record is a wrapper, the dotted path of the list of points inside it. */
  list?: string
}

export interface JsonShape extends JsonFields {
  format: 'ndjson' | 'json'
}

/** A sheet of a workbook is read as a table of text is. */
export interface SheetShape extends Omit<TableShape, 'format'> {
  format: 'xlsx'
}

export interface XmlShape extends Interpretation {
  format: 'gpx' | 'kml'
}

export interface ParquetShape
  extends ParquetTable, Interpretation, Pick<TableShape, 'indices' | 'companions' | 'decimal'> {
  format: 'parquet'
  header: string[]
}

/** Where the records begin. */
export interface Start {
  /** The offset of the first byte past the header. It is an offset in the file if `splittable`. */
  dataStart: number
  /** The number of the line that begins there, counted from 1. */
  dataLine: number
}

/** What was recognised in an input. It is plain data, so it can be posted to a worker thread. */
export type InputLayout = (TableShape | JsonShape | SheetShape | XmlShape | ParquetShape) &
  Start & {
    /** Whether a reader can start after any line feed that ends a record, or at any row group. */
    splittable: boolean
  }

export type ParquetLayout = InputLayout & ParquetShape
