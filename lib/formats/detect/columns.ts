// The columns of a sample, in the form that every format hands to the choice of coordinates, and the
// result of that choice.

import { Collector } from '../collector.js'
import type { Fault } from '../fault.js'
import { addGeometry } from '../geometry/values.js'
import { isMissing, type Notation } from '../numbers/parse-number.js'
import type { Column, ReadSettings } from '../settings.js'

export interface SampleColumn {
  /** Its heading or, without one, its index. */
  name: Column
  /** One value for each row of the sample. */
  values: readonly unknown[]
}

/** Which columns hold the coordinates, and how to read them. */
export interface Choice extends Pick<Notation, 'geographic' | 'yFirst' | 'adjustments'> {
  /** The columns in the order x, y, …, or the one column that holds whole points. */
  indices: number[]
  /** Further columns that `adjustments` need. A record's values are those of both lists. */
  companions?: number[]
  /** What the user should be told, because part of the choice is a guess. */
  warning?: string
  /** Whether the choice rests on the values, so that a larger sample might change it. */
  provisional?: boolean
}

/** The values of a column that are not missing. */
export function presentValues({ values }: SampleColumn): unknown[] {
  return values.filter((value) =>
    typeof value === 'string' ? !isMissing(value) : value !== null && value !== undefined,
  )
}

/** Adds the point or points that a record's values make. */
export function addValues(
  values: readonly unknown[],
  columns: readonly Column[],
  notation: Notation,
  out: Collector,
): Fault | void {
  if (columns.length >= out.settings.dimensions) return out.add(values, columns, notation)
  return addGeometry(values[0], columns[0], out, notation.yFirst)
}

/** The first point of each row of the sample, or `undefined` for a row that has none. */
export function samplePoints(
  choice: Choice,
  columns: readonly SampleColumn[],
  settings: ReadSettings,
): (number[] | undefined)[] {
  const out = new Collector({ ...settings, keep: undefined })
  const used = [...choice.indices, ...(choice.companions ?? [])]
  return columns[used[0]].values.map((_, row) => {
    const values = used.map((index) => columns[index].values[row])
    out.truncate(0)
    addValues(values, choice.indices, choice, out)
    return out.length > 0 ? [...out.coords.subarray(0, settings.dimensions)] : undefined
  })
}

/** Whether more than half of the points pass a test. It is false if there are none. */
export function mostPoints(
  points: readonly (number[] | undefined)[],
  test: (x: number, y: number) => boolean,
): boolean {
  const present = points.filter((point) => point !== undefined)
  return 2 * present.filter(([x, y]) => test(x, y)).length > present.length
}
