// The last resort for a table in which neither names nor values point to the coordinates: if it has
// exactly as many numeric columns as a point has coordinates, those are taken.

import { presentValues, type Choice, type SampleColumn } from '../../detect/columns.js'
import { interpret, interpretUnnamed, isClearAngle } from '../../detect/interpret.js'
import { firstAxisByHint, firstAxisIn, namesRowNumber, roleOf } from '../../detect/names.js'
import { chooseColumns, list, type Fault } from '../../fault.js'
import { isNumber } from '../../numbers/parse-number.js'
import type { ReadSettings } from '../../settings.js'
import type { Reading, SampleRow } from './sample.js'

const GEOMETRY = /^(?:(?:the_|wkb_)?geom(?:etry)?|geo_?shape|geojson|wkt|wkb)$/i

export function takeNumericColumns(
  reading: Reading,
  columns: readonly SampleColumn[],
  settings: ReadSettings,
): Choice | Fault {
  const { header } = reading
  const { dimensions } = settings
  const numeric = columnsOf(columns, isNumber, reading)
  const angles = numeric.length < dimensions ? columnsOf(columns, isClearAngle, reading) : []
  const indices = angles.length === dimensions ? angles : numeric
  const names = indices.map((index) => header?.[index] ?? index)
  if (indices.length === dimensions) {
    const firstAxis = dimensions === 2 ? firstAxisOf(indices, reading) : undefined
    if (firstAxis === 0) return interpret(indices, columns, settings)
    if (firstAxis === 1) return interpret(indices.toReversed(), columns, settings)
    if (!isDoubtful(indices, columns, reading, settings)) {
      return interpretUnnamed(indices, columns, settings)
    }
  }
  const counted = header ? '' : ' (counted from 0)'
  const found =
    names.length > 0 ? `the numeric ones are ${list(names)}${counted}` : 'none is numeric'
  const problem = `cannot tell which columns hold the coordinates: ${found}; ${chooseColumns(dimensions)}`
  return { code: 'UDC_AMBIGUOUS_INPUT', problem, option: dimensions === 2 ? 'x' : 'columns' }
}

/** The axis of the first of two columns, if their headings show it, or one heading over both does. */
function firstAxisOf(
  [a, b]: number[],
  { header, rows, first, width }: Reading,
): number | undefined {
  if (header) return firstAxisByHint(header[a], header[b])
  const above = rows[first - 1]?.fields.join(' ').trim()
  return width === 2 && above && !/\s/.test(above) ? firstAxisIn(above) : undefined
}

/** The columns in which at least half of the values pass a test. */
function columnsOf(
  columns: readonly SampleColumn[],
  test: (value: string) => boolean,
  { header }: Reading,
): number[] {
  return columns.flatMap((column, index) => {
    const values = presentValues(column).map(String)
    // A named column that is empty so far may yet turn out to be a coordinate.
    if (values.length === 0) return header?.[index] ? [index] : []
    return 2 * values.filter(test).length >= values.length ? [index] : []
  })
}

/** Whether something in the table speaks against taking these columns in their order. */
function isDoubtful(
  indices: number[],
  columns: readonly SampleColumn[],
  { header, rows, first }: Reading,
  { dimensions, target }: ReadSettings,
): boolean {
  if (rows.slice(0, first).some(putsLatitudeFirst)) return true
  if (!header) return false
  if (indices.some((index) => header[index] === '' || namesRowNumber(header[index]))) return true
  if (dimensions !== 2) return false
  // The two numeric columns of `height, lat` are not a point, whereas those of `x1, x2` are.
  const roles = header.flatMap((name) => roleOf(name) ?? [])
  if (roles.some(({ family, axis }) => family !== 'axes' || axis > 0)) return true
  const others = header.filter((_, index) => !indices.includes(index))
  if (others.some((name) => GEOMETRY.test(name))) return true
  if (!target?.sphere || others.length === 0) return false
  // Whole numbers beside other columns are far more often counts than degrees.
  const values = indices.flatMap((index) => presentValues(columns[index]))
  return !values.some((value) => /[.,°]/.test(String(value)))
}

/** Whether a title, comment or heading mentions y before x, so that the columns may be in that order. */
function putsLatitudeFirst({ fields }: SampleRow): boolean {
  const words = fields.join(' ').split(/[\s,;|/]+/)
  const axes = words.flatMap((word) => roleOf(word)?.axis ?? [])
  return (axes[0] === 1 && axes.includes(0)) || words.some((word) => firstAxisIn(word) === 1)
}
