// Chooses the delimiter of a table whose header, if it has one, does not name the coordinates.

import { isClearAngle } from '../../detect/interpret.js'
import { errorAt } from '../../fault.js'
import { geometryKind } from '../../geometry/values.js'
import { isNumber } from '../../numbers/parse-number.js'
import type { ReadSettings } from '../../settings.js'
import { isText, isWhole } from '../cells.js'
import { couldBePoint, isLone, type SampleRow, type Table } from './sample.js'

/**
 * Chooses among the ways to split a sample. Commas and spaces also occur within values, so a tab,
 * semicolon or pipe is preferred if it separates numbers. Counting numbers would not be enough:
 * `1,5;a;2,5` has two of them, whether it is split at commas or at semicolons.
 */
export function chooseDelimiter(tables: Table[], settings: ReadSettings): Table {
  if (tables.length === 1) return tables[0]
  const pointsIn = ({ rows }: Table): SampleRow[] => rows.filter((r) => couldBePoint(r, settings))
  const [comma, space] = [',', ' '].map((wanted) => tables.find((t) => t.delimiter === wanted)!)
  const [byComma, bySpace] = [comma, space].map(pointsIn)

  const [{ table, count }] = tables
    .filter((each) => each !== comma && each !== space)
    .map((each) => ({ table: each, count: each.rows.filter(isolatesValue).length }))
    .sort((a, b) => b.count - a.count)
  if (count > 0 && 2 * count >= Math.max(byComma.length, bySpace.length)) {
    // Tabs that only align columns come in runs of any length, and are read like spaces.
    const aligned = table.delimiter === '\t' && widths(bySpace) === 1 && bySpace.length >= count
    return aligned && widths(pointsIn(table)) > 1 ? space : table
  }

  const decimalCommas = bySpace.filter(({ fields }) =>
    fields.some((field) => /\d,\d/.test(field) && isNumber(field)),
  )
  if (decimalCommas.length === 0) {
    return bySpace.length > comma.rows.filter(isolatesValue).length ? space : comma
  }
  if (byComma.length === 0 || 2 * decimalCommas.length < byComma.length) {
    return bySpace.length > byComma.length ? space : comma
  }
  if (bySpace.every(({ fields }) => !fields.some(isText))) return space
  const problem =
    'cannot tell whether the fields are separated by commas, or by spaces with commas as decimal ' +
    'marks; say which with the option delimiter (--delimiter)'
  throw errorAt({ code: 'UDC_AMBIGUOUS_INPUT', problem, option: 'delimiter' }, settings.file)
}

/** Whether the delimiter isolates a value, and is not just the padding after a comma. */
function isolatesValue({ fields, comment }: SampleRow): boolean {
  if (comment || fields.length < 2 || fields[0].endsWith(',')) return false
  // The semicolon of `SRID=4326;POINT (1 2)` is part of the value.
  if (fields.some((field) => /SRID=\d+$/i.test(field))) return false
  const holdsPoint = isLone(fields) ? geometryKind : isWhole
  return fields.some((field) => isNumber(field) || holdsPoint(field) || isClearAngle(field))
}

function widths(rows: SampleRow[]): number {
  return new Set(rows.map(({ fields }) => fields.length)).size
}
