// Explains rows that have more fields than their header. Some programs end every row in a delimiter,
// and R starts every row with a name for which the header has no heading.

import { namesRowNumber } from '../../detect/names.js'
import { chooseColumns, errorAt } from '../../fault.js'
import { isMissing } from '../../numbers/parse-number.js'
import type { ReadSettings } from '../../settings.js'
import { isCoordinate } from '../cells.js'
import { isBlank } from '../fields.js'
import { commonestWidth, dataRows, type Reading } from './sample.js'

/** Gives a reading the heading of its row names, or else the number of its trailing delimiters. */
export function explainWideRows(reading: Reading, settings: ReadSettings): Reading {
  // A single message cannot show what is usual.
  if (settings.separateRecords) return reading
  const { header, width, candidates } = reading
  if (hasRowNames(reading, settings)) {
    const shifted = candidates.map((set) => set.map((index) => index + 1))
    return { ...reading, header: ['', ...header!], width: width + 1, candidates: shifted }
  }
  const usual = commonestWidth(dataRows(reading))
  const trailing = usual.length > 0 ? usual[0].fields.length - width : 0
  const blank = usual.every(({ fields }) => fields.slice(width).every(isBlank))
  return trailing > 0 && blank ? { ...reading, trailing } : reading
}

/** Whether some row is too wide and might be shifted, so that it takes more rows to judge it. */
export function hasDoubtfulWidth(reading: Reading): boolean {
  const last = Math.max(...reading.candidates.flat())
  return dataRows(reading).some(
    ({ fields }) => fields.length > reading.width && !isBlank(fields[last + 1] ?? ''),
  )
}

export function hasRowNames(reading: Reading, settings: ReadSettings): boolean {
  const { header, width, candidates } = reading
  const rows = commonestWidth(dataRows(reading)).map(({ fields }) => fields)
  if (!header || rows[0]?.length !== width + 1) return false
  return candidates.some((indices) => isShifted(rows, header, indices, settings))
}

/** Whether the coordinates stand one field to the right of their headings. */
function isShifted(
  rows: string[][],
  header: string[],
  indices: number[],
  { file, dimensions }: ReadSettings,
): boolean {
  const holds = (shift: number, test: (field: string) => boolean): boolean => {
    const present = rows.filter((row) => !indices.every((i) => isMissing(row[i + shift])))
    const passing = present.filter((row) => indices.every((i) => test(row[i + shift])))
    return 2 * passing.length > present.length
  }
  const isValue = (field: string): boolean => isCoordinate(field, indices.length)
  if (!holds(1, isValue)) return false
  if (!holds(0, isValue)) return true

  // Both readings give numbers, so the first field has to look like a row's number.
  const names = rows.map(([name]) => name.trim())
  if (!names.every((name) => /^\d+$/.test(name)) || new Set(names).size < names.length) return false
  const hasFraction = (field: string): boolean => /[.,]\d/.test(field)
  if (holds(0, hasFraction)) return false
  if (holds(1, hasFraction)) return true
  const counts = names.length > 1 && names.every((name, row) => Number(name) === row + 1)
  if (!counts) return false
  // If the header has a name for the row numbers, they are a column, unless the next one counts too.
  const named = namesRowNumber(header[0]) && !rows.every(([name, next]) => name === next)
  if (rows.some((row) => !isBlank(row.at(-1)!))) return !named
  if (!indices.includes(0)) return false
  const problem =
    'the rows have one field more than the header, so they may start with row names or end in a ' +
    `delimiter; counting the fields of a row from 0, ${chooseColumns(dimensions)}`
  throw errorAt({ code: 'UDC_AMBIGUOUS_INPUT', problem, option: 'x' }, file)
}
