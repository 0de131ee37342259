// The options for reading, in the form that the formats use once options.ts has checked them.

/** A column's name or its index from 0. In JSON, a dotted path such as `'position.lon'`. */
export type Column = string | number

/** What the stage that will take the points does with them. A sketch's settings have these fields. */
export interface Target {
  /** In metres on the sphere. */
  radius: number
  sphere: boolean
  /** Whether it accepts longitudes and latitudes. */
  takesLonLat: boolean
  /** The columns by which it groups them. They are kept, as if `keep` had named them. */
  by?: Column
  time?: Column
  /** The column of their weights. It is kept too, and its values are checked and become numbers. */
  weight?: Column
}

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
  /** Whether a quote at the start of a field opens it. If absent, stray quotes are looked for. */
  quote?: boolean
  /** The dotted path of the list of records in a JSON document. */
  records?: string
  /** A workbook's sheet, by its name or its index from 0. */
  sheet?: string | number
  keep?: readonly Column[] | true
  wholeRows?: boolean
  target?: Target
  /** Whether each record is read without regard to the others, as messages are. */
  separateRecords?: boolean
  /** The order of a pair in one cell, if `x` and `y` named its halves. */
  yFirst?: boolean
}

/** The part of a sketch's settings that matters for reading, as plain data. */
export function targetOf({ radius, sphere, takesLonLat, by, time, weight }: Target): Target {
  return { radius, sphere, takesLonLat, by, time, weight }
}
