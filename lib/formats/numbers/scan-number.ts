// Reads a decimal number from bytes into exactly the double that `Number()` would give. This is the
// inner loop of the fast paths.
//
// The digits are gathered into an integer, four at a time within a 32-bit word. If that integer is
// below 2^53 and the power of ten is at most 10^22, both are exact doubles, and one division rounds
// correctly (Clinger, "How to read floating point numbers accurately", 1990). For longer numbers
// the quotient is corrected by its remainder, which is computed without error (Dekker, "A
// floating-point technique for extending the available precision", 1971). Any other number is
// declined, and left to `Number()`.

const MINUS = 45
const PLUS = 43
/** Four times the character 0. An exclusive or with it turns digits into their values. */
const ZEROS = 0x30303030
/** Dekker's constant 2^27 + 1, which splits a double into two halves of at most 26 bits. */
const SPLITTER = 134217729

/** The powers of ten that a double holds exactly. */
export const TENS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))
/** An integer below this can take four more digits and stay below 2^53, which is 9.007e15. */
const ROOM_FOR_FOUR = 9e11

/** Bytes that must be readable past the end of the text, since four are loaded at a time. */
export const PADDING = 8

/**
 * Reads `-?d+(.d+)?(e[+-]?d+)?` at `at` into `out[slot]` and returns the position after it, or -1
 * to leave it to `Number()`. The text must go on with a byte that is not part of a number.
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
  // The position of the first digit after the decimal mark, or 0 while there is none.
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
    // Eight times the number of digits before the first other byte.
    const bits = 24 - Math.clz32(others & -others)
    digits = digits * TENS[bits >> 3] + fourDigits((word << 8) << (24 - bits))
    p = (p + (bits >> 3)) | 0
    word = ((word >> bits) & 0xff) ^ 0x30
    if (p === first || p === fraction) return -1
    if (word !== mark || fraction !== 0) break
    fraction = p = (p + 1) | 0
  }
  // Setting bit 0x20 makes a letter lower case, and 0x65 is the e of an exponent.
  if ((word | 0x20) === 0x65) return scanLong(view, at, p, fraction, digits, mark, out, slot)
  // Both operands are exact, so the one rounding of the division is the correct one.
  out[slot] = (digits / TENS[fraction === 0 ? 0 : Math.min(p - fraction, 22)]) * (1 - 2 * negative)
  return fraction !== 0 && p - fraction > 22 ? -1 : p
}

/** Gives 1 for a minus and 0 otherwise. It has no branch, because signs are hard to predict. */
function isMinus(byte: number): number {
  return ((byte ^ MINUS) - 1) >>> 31
}

/**
 * Sets the top bit of the first of four bytes that is not a digit's value, 0 to 9. Adding 0x76
 * takes 10 to 0x80.
 */
function nonDigits(word: number): number {
  return ((word + 0x76767676) | word) & 0x80808080
}

/**
 * The number that four digits make, given one per byte with the first in the lowest. Multiplying by
 * 10 × 2^8 + 1 joins neighbours into two pairs, and multiplying by 100 × 2^16 + 1 joins the pairs.
 */
function fourDigits(word: number): number {
  return Math.imul((Math.imul(word, 2561) >>> 8) & 0x00ff00ff, 6553601) >>> 16
}

/** Continues at `p` with a number that has many digits or an exponent. `head` is its digits so far. */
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
  // The correction has a relative error of a few times 2^-53. Decline the number if a larger error
  // than that, in either direction, would change how the sum is rounded.
  const value = quotient + correction * (1 + 2 ** -48)
  out[slot] = value * sign
  return value === quotient + correction * (1 - 2 ** -48) ? p : -1
}

/** The exact rounding error of `product = a * b`, by Dekker's method. */
function productError(a: number, b: number, product: number): number {
  const aScaled = a * SPLITTER
  const aHigh = aScaled - (aScaled - a)
  const aLow = a - aHigh
  const bScaled = b * SPLITTER
  const bHigh = bScaled - (bScaled - b)
  const bLow = b - bHigh
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow
}
