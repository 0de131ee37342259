// The options for reading, in the form that the formats use once options.ts has checked them.

/** A column's name or its index from 0. In JSON, a dotted path such as `'position.lon'`. */
export type Column = string | number

/** The checked `ReadOptions`, with one spelling for each value. */
export interface ReadSettings {
  /** The columns that `x` and `y`, or `columns`, named. */
  columns?: readonly Column[]
  /** The name of the option that gave each of `columns`, for errors. */
  columnOptions: readonly string[]
  dimensions: number
  format?: string
  /** A single character. */
  delimiter?: string
  decimal?: '.' | ','
  /** The name that `TextDecoder` has for the encoding. */
  encoding?: string
  onInvalid?: 'error' | 'skip'
  file?: string
}
