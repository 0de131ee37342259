// Reads two coordinates that share one cell of text: `(48.1, 11.5)`, `[11.5, 48.1]`, `48.1,11.5` or
// `33.87S 151.21E`.

import { NOT_IN_ANGLES, readAngle } from '../numbers/angles.js'
import { isMissing, isNumber } from '../numbers/parse-number.js'

/** Some portals write an address, and the pair on a last line below it. */
const BRACKETED = /(?:^|\n)\(([^()]*)\)$|^\[([^[\]]*)\]$/
/** The separators in the order in which they are tried. A comma may also be a decimal mark. */
const SEPARATORS = [/[;/|]/, /,\s/, /,/, /\s+/, /(?<=[NSEW])\s*(?=\d)/, /\s(?=[NSEW]\s*\d)/]
const MAX_LENGTH = 400

/** The two values in the order in which they are written, or `undefined` if the text is no pair. */
export function splitPair(text: string): string[] | undefined {
  if (text.length > MAX_LENGTH || isNumber(text)) return undefined
  const match = BRACKETED.exec(text)
  const inner = match ? (match[1] ?? match[2]).trim() : text
  for (const separator of SEPARATORS) {
    const parts = inner.split(separator).map((part) => part.trim().replace(/^(["'])(.*)\1$/, '$2'))
    // Between brackets, a third value is a height.
    if (parts.length !== 2 && !(match && parts.length === 3)) continue
    const valid = (part: string): unknown =>
      isNumber(part) || readAngle(part) || (part !== '' && isMissing(part))
    if (parts.every(valid)) return parts.slice(0, 2)
  }
  return undefined
}

/** Whether a text is plainly a pair. `12 5`, `1,234.5` and `3/4` may well be something else. */
export function looksLikePair(text: string): boolean {
  if (!/\d/.test(text) || (!text.endsWith(')') && NOT_IN_ANGLES.test(text))) return false
  const parts = splitPair(text)
  if (!parts || parts.some(isMissing)) return false
  return BRACKETED.test(text) || parts.every((part) => /[.,°]/.test(part))
}
