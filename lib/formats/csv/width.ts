// Decides whether a row fits the width of its table. A row that is too wide usually has a delimiter
// in a text without quotes, which moves every later value into the wrong column.

import type { TableShape } from '../layout.js'
import { isNumber } from '../numbers/parse-number.js'
import { isText } from './cells.js'
import { isBlank } from './fields.js'

/** Whether a row's coordinates can be trusted to be in the columns `indices`. */
export function fitsWidth(
  fields: string[],
  {
    width,
    delimiter,
    indices,
    trailing = 0,
  }: Pick<TableShape, 'width' | 'delimiter' | 'indices' | 'trailing'>,
): boolean {
  if (fields.length === width) return true
  const last = Math.max(...indices)
  if (delimiter === ' ') {
    // An empty field between spaces cannot be seen, so a short row may have shifted values. A wide
    // row is safe if the only text that could hold the extra spaces comes after the coordinates.
    const textAtEnd = last < width - 1 && isText(fields[width - 1])
    return fields.length > width && textAtEnd && !fields.slice(0, last).some(isText)
  }
  if (fields.length < width) return true
  if (!fields.slice(width).every(isBlank)) return false
  // Unusual empty fields at the end are harmless only if no shift could put a number in their way.
  const extra = fields.length - width - trailing
  return extra <= 0 || !fields.slice(last + 1, last + 1 + extra).some(isNumber)
}
