// What kind of value a field of delimited text holds.

import { isClearAngle } from '../detect/interpret.js'
import { geometryKind, isPair } from '../geometry/values.js'
import { readAngle } from '../numbers/angles.js'
import { isMissing, isNumber } from '../numbers/parse-number.js'

/** Whether a field is neither missing nor anything that could hold coordinates. */
export function isText(field = ''): boolean {
  return !(isNumber(field) || isMissing(field) || isWhole(field) || isClearAngle(field))
}

/** Whether a field holds a geometry, or a pair of coordinates. */
export function isWhole(field: string): boolean {
  return geometryKind(field) !== undefined || isPair(field)
}

/** Whether a field holds what is expected in one of so many columns of coordinates. */
export function isCoordinate(field: string, columns: number): boolean {
  return isNumber(field) || (columns === 1 ? isWhole(field) : readAngle(field) !== undefined)
}

/**
 * Whether a row is part of how a table was printed: a rule of dashes, a code fence, the `EOF` of TSPLIB, or the
 * count of rows that a database shell adds.
 */
export function isDecoration(fields: string[]): boolean {
  if (!/^\s*(?:[-=_+|:(`E]|$)/.test(fields[0])) return false
  const text = fields.join(' ').trim()
  if (/^(?:EOF|```\w*|\(\d+ rows?(?: affected)?\))$/.test(text)) return true
  return /^[-=_+|:\s]+$/.test(text) && /---|===|___/.test(text)
}
