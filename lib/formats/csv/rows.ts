// The rules for one row of delimited text: it is a point, lacks its point, is ignored or is invalid.

import type { Collector } from '../collector.js'
import { addValues } from '../detect/columns.js'
import type { Fault } from '../fault.js'
import type { TableShape } from '../layout.js'
import { isDecoration } from './cells.js'
import { hasBrokenQuote, isBlank, isSheetError, STRAY_QUOTE } from './fields.js'
import { fitsWidth } from './width.js'

/**
 * Takes the point in a row, or counts, ignores or rejects the row. If the fields are the text of
 * typed `cells`, it is those that are kept.
 */
export function addRow(
  fields: string[],
  shape: TableShape,
  out: Collector,
  cells: readonly unknown[] = fields,
): void {
  if (fields.every(isBlank)) return
  const { missing, kept } = out
  const fault = readRow(fields, shape, out)
  // Only a row that gave no point can be a comment or a header, so good rows skip these checks.
  const gaveNoPoint = fault || out.missing > missing
  if (gaveNoPoint && isIgnored(fields, shape)) return void (out.missing = missing)
  if (fault) out.reject(fault)
  // A row may leave out the empty fields at its end.
  if (kept) out.endRow((i) => (kept.positions[i] < cells.length ? cells[kept.positions[i]] : ''))
}

function isIgnored(fields: string[], shape: TableShape): boolean {
  return isComment(fields, shape) || repeatsHeader(fields, shape) || isDecoration(fields)
}

function readRow(fields: string[], shape: TableShape, out: Collector): Fault | void {
  const { indices, companions, columns, width, trailing = 0, delimiter } = shape
  if (!fitsWidth(fields, shape)) return wrongWidth(fields, shape)
  const values = indices.map((index) => fields[index])
  if (
    hasBrokenQuote(fields, delimiter) &&
    (fields.length < width + trailing || values.some(isBlank))
  ) {
    return STRAY_QUOTE
  }
  if (companions) for (const index of companions) values.push(fields[index])
  return addValues(values, columns, shape, out)
}

function wrongWidth(fields: string[], { width, delimiter, header }: TableShape): Fault {
  const culprit =
    fields.length < width ? 'an empty value between spaces' : 'a value that holds the delimiter'
  const orNames =
    header && fields.length === width + 1
      ? ', and the header needs a heading for each field, row names included'
      : ''
  const problem =
    `the row has ${fields.length} fields where ${header ? 'the header has' : 'others have'} ` +
    `${width}; ${culprit} needs quotes${orNames}`
  return { code: 'UDC_MALFORMED_INPUT', problem, value: fields.join(delimiter) }
}

/** Whether a row is a comment. In a row of full width, a first field such as `#12` is an id. */
function isComment(fields: string[], { indices, width }: TableShape): boolean {
  const first = fields[0].trim()
  if (first[0] !== '#' || isSheetError(first)) return false
  return /^#(?:\s|$)/.test(first) || fields.length !== width || indices.includes(0)
}

/** Files that were joined end to end repeat their header. */
function repeatsHeader(fields: string[], { header, indices }: TableShape): boolean {
  const bare = (name = ''): string => name.replace(/^[\s#"]+|"$/g, '').trim()
  if (header === undefined) return false
  // A header above row names is one field short.
  const shift = header[0] === '' && fields.length === header.length - 1 ? 1 : 0
  return indices.every((i) => bare(fields[i - shift]) === bare(header[i]))
}
