// Finds the end of a field without reading it, four bytes at a time.

import { QUOTE, TAB } from '../text.js'

/** A byte multiplied by this is repeated in all four bytes of a word. */
const EACH_BYTE = 0x01010101

/**
 * Tests four bytes at once. The lowest bit set in the result is the top bit of the first byte that
 * equals the byte repeated in `pattern`, or is at most CR. Subtracting n from a byte below n sets a
 * top bit that was clear, and a byte equal to the pattern has been made 0 by the exclusive or.
 */
function stops(word: number, pattern: number): number {
  const other = word ^ pattern
  return (((other - EACH_BYTE) & ~other) | ((word - 0x0e0e0e0e) & ~word)) & 0x80808080
}

/** The position of the first byte from `p` on that `stops` flags. */
function findStop(view: DataView, p: number, pattern: number): number {
  let flags: number
  while ((flags = stops(view.getInt32(p, true), pattern)) === 0) p = (p + 4) | 0
  return (p + ((31 - Math.clz32(flags & -flags)) >> 3)) | 0
}

/** The position of the end of the unquoted field at `p`. */
export function skipBare(view: DataView, p: number, delimiter: number): number {
  return findStop(view, p, Math.imul(delimiter, EACH_BYTE))
}

/** The position after the quoted field at `p`, or -1 if it goes past the line. */
export function skipQuoted(view: DataView, p: number): number {
  for (;;) {
    p = findStop(view, p + 1, QUOTE * EACH_BYTE)
    const byte = view.getUint8(p)
    if (byte === TAB) continue
    if (byte !== QUOTE) return -1
    if (view.getUint8(++p) !== QUOTE) return p
  }
}
