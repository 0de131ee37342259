// What is kept of a Parquet footer. It is plain data, so that it can be posted to a worker thread,
// and it uses no type of hyparquet's, so that the package's own types do not depend on them.

/** The pages of one leaf of the schema in one row group. */
export interface Chunk {
  start: number
  end: number
  codec: string
  /** The number of values, nulls included. In a list there may be more of them than rows. */
  values: number
}

export interface RowGroup {
  /** The offset of its first page. */
  start: number
  /** The bytes that all its columns take in the file. */
  size: number
  /** The number of its first row, counted from 1. */
  firstRow: number
  rows: number
  /** The chunks, by the position of their leaf in the schema. */
  chunks: Record<number, Chunk>
}

export interface ParquetTable {
  /** The elements of the schema, as hyparquet decodes them. */
  schema: unknown[]
  rowGroups: RowGroup[]
}
