// The hot loop of the fast paths: bytes to the very double that Number() gives.

const MINUS = 45
const PLUS = 43
const ZEROS = 0x30303030

/** The powers of ten that a double holds exactly. */
export const TENS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))
/** Below this, four more digits still make an integer that a double holds exactly. */
const ROOM_FOR_FOUR = 9e11

/** Bytes that must be readable past the end of the text, since four are loaded at a time. */
export const PADDING = 8

/**
 * Reads `-?d+(.d+)?(e[+-]?d+)?` at `at` into `out[slot]` and returns the position after it, or -1
 * to leave it to `Number()`. A byte that is no part of a number must follow.
 */
export function scanNumber(
  view: DataView,
  at: number,
  mark: number,
  out: Float64Array,
  slot: number,
): number {
  const negative = isMinus(view.getUint8(at))
  const first = (at + negative) | 0
  let p = first
  let fraction = 0
  let digits = 0
  let word: number
  for (;;) {
    word = view.getInt32(p, true) ^ ZEROS
    const others = nonDigits(word)
    if (digits >= ROOM_FOR_FOUR) return scanLong(view, at, p, fraction, digits, mark, out, slot)
    if (others === 0) {
      digits = digits * 1e4 + fourDigits(word)
      p = (p + 4) | 0
      continue
    }
    const bits = 24 - Math.clz32(others & -others)
    digits = digits * TENS[bits >> 3] + fourDigits((word << 8) << (24 - bits))
    p = (p + (bits >> 3)) | 0
    word = ((word >> bits) & 0xff) ^ 0x30
    if (p === first || p === fraction) return -1
    if (word !== mark || fraction !== 0) break
    fraction = p = (p + 1) | 0
  }
  if ((word | 0x20) === 0x65) return scanLong(view, at, p, fraction, digits, mark, out, slot)
  // Both operands are exact, so the one rounding of the division is the correct one.
  out[slot] = (digits / TENS[fraction === 0 ? 0 : Math.min(p - fraction, 22)]) * (1 - 2 * negative)
  return fraction !== 0 && p - fraction > 22 ? -1 : p
}

/** 1 or 0. Signs vary at random, so a branch on them would often be mispredicted. */
function isMinus(byte: number): number {
  return ((byte ^ MINUS) - 1) >>> 31
}

/** Sets the top bit of the first of four bytes that is no digit. They are less `'0'` already. */
function nonDigits(word: number): number {
  return ((word + 0x76767676) | word) & 0x80808080
}

/** The value of four digits, one a byte, the first in the lowest. */
function fourDigits(word: number): number {
  return Math.imul((Math.imul(word, 2561) >>> 8) & 0x00ff00ff, 6553601) >>> 16
}

/** Goes on at `p` with a number that has many digits or an exponent. `head` is its digits so far. */
function scanLong(
  view: DataView,
  at: number,
  p: number,
  fraction: number,
  head: number,
  mark: number,
  out: Float64Array,
  slot: number,
): number {
  const word = view.getInt32(p, true) ^ ZEROS
  let tailLength = nonDigits(word) === 0 ? 4 : 0
  let tail = tailLength === 0 ? 0 : fourDigits(word)
  let byte: number
  for (p += tailLength; ; p++) {
    byte = view.getUint8(p)
    if (byte >= 48 && byte <= 57) {
      tail = (tail * 10 + byte - 48) | 0
      tailLength++
    } else if (byte === mark && fraction === 0) fraction = p + 1
    else break
  }
  if (p === fraction || tailLength > 9) return -1
  let scale = fraction === 0 ? 0 : p - fraction
  if ((byte | 0x20) === 0x65) {
    const sign = view.getUint8(++p)
    if (sign === MINUS || sign === PLUS) p++
    const first = p
    let exponent = 0
    while ((byte = view.getUint8(p) - 48) >= 0 && byte <= 9 && p - first < 3) {
      exponent = exponent * 10 + byte
      p++
    }
    if (p === first) return -1
    scale += sign === MINUS ? exponent : -exponent
  }
  if (scale > 22 || scale < -22 || (scale < 0 && tailLength > 0)) return -1
  const sign = 1 - 2 * isMinus(view.getUint8(at))
  if (scale < 0) {
    out[slot] = head * TENS[-scale] * sign
    return p
  }
  // The digits are high + low exactly. Divide, then correct the quotient by its exact remainder.
  const high = head * TENS[tailLength]
  const low = productError(head, TENS[tailLength], high) + tail
  const divisor = TENS[scale]
  const quotient = high / divisor
  const product = quotient * divisor
  const correction = (high - product - productError(quotient, divisor, product) + low) / divisor
  // The correction is good to a few parts in 2⁵³. Give up where that could tip the rounding.
  const value = quotient + correction * (1 + 2 ** -48)
  out[slot] = value * sign
  return value === quotient + correction * (1 - 2 ** -48) ? p : -1
}

/** What rounding took from `product = a * b`, exactly, by Dekker's splitting into halves. */
function productError(a: number, b: number, product: number): number {
  const aScaled = a * 134217729
  const aHigh = aScaled - (aScaled - a)
  const aLow = a - aHigh
  const bScaled = b * 134217729
  const bHigh = bScaled - (bScaled - b)
  const bLow = b - bHigh
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow
}
