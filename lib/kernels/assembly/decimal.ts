// Reads decimal numbers into exactly the doubles that Number() gives, by the method of
// formats/numbers/scan-number.ts. It has no branch on a number's length or sign. Such branches are hard
// to predict, and they are where a scanner in JavaScript loses its time.

import { POINTS } from './memory'
import { MINUS } from './text'

// V8 builds a constant vector anew at each use, which is slower than loading it from memory.

const ZEROS = memory.data<u64>([0x3030303030303030, 0x3030303030303030], 16)
/** Adding this to 10 or more sets the top bit. */
const PAST_NINE = memory.data<u64>([0x7676767676767676, 0x7676767676767676], 16)

/** These factors join neighbouring lanes into numbers of 2, 4 and 8 digits. */
const TIMES_10 = memory.data<u32>([0x0a010a01, 0x0a010a01, 0x0a010a01, 0x0a010a01], 16)
const TIMES_100 = memory.data<u16>([100, 1, 100, 1, 100, 1, 100, 1], 16)
const TIMES_10000 = memory.data<u16>([10000, 1, 10000, 1, 10000, 1, 10000, 1], 16)

/** The 16 bytes from 16 + n select the last n lanes of a vector, and those from n the 16 before. */
const LAST_LANES = memory.data<i64>([0, 0, 0, 0, -1, -1, -1, -1], 16)

/** The powers of ten that a double holds exactly. */
const TENS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
])

/** No number with more digits than this has too many decimals for `TENS`. */
const MAX_DIGITS: u32 = 23

const SIGNS = memory.data<f64>([1, -1])

/** Multiplying by 2²⁷ + 1 splits a double into two halves whose products are exact. */
const SPLITTER: f64 = 134217729
/** A correction's relative error is far below this, which is 2⁻⁴⁸. */
const CORRECTION_ERROR: f64 = 1.0 / 281474976710656

/** Notes that the number on an axis of a point lies in the text from the address `start` up to `end`. */
export function noteNumber(point: usize, axis: i32, start: usize, end: usize): void {
  store<u32>(point + 8 * axis, start)
  store<u32>(point + 8 * axis, end, 4)
}

/**
 * Replaces the notes of the first `count` points by their coordinates. A number is an optional minus,
 * digits, and optionally `mark` and more digits. It stops at a point with any other text, or with
 * too many digits, and returns how many came before that.
 */
export function readPoints(count: i32, mark: i32): i32 {
  const marks = i8x16.splat(i8(mark))
  const end = POINTS + 16 * count
  let point = POINTS
  for (; point < end; point += 16) {
    if (!readNumber(point, marks) || !readNumber(point + 8, marks)) break
  }
  return i32(point - POINTS) >> 4
}

function readNumber(note: usize, marks: v128): bool {
  const start = load<u32>(note)
  const end = load<u32>(note, 4)
  const minus = u32(load<u8>(start) == MINUS)
  const length = end - start - minus
  // Shifting puts the bit of the last byte at the top, so the leading zeros count the decimals.
  let markBits = i8x16.bitmask(i8x16.eq(v128.load(end - 16), marks)) << 16
  if (length > 16) markBits |= i8x16.bitmask(i8x16.eq(v128.load(end - 32), marks))
  const afterMark = u32(clz(markBits))
  const marked = u32(afterMark < length)
  const digits = length - marked
  const decimals = afterMark & -marked
  // There must be a digit before the mark and one after it. One test of signs does for all three limits.
  if (i32((digits - decimals - 1) | (afterMark - 1) | (MAX_DIGITS - digits)) < 0) return false

  const last = digitsAt(end - 17, afterMark, digits, 16)
  if (hasNonDigit(last)) return false
  const divisor = load<f64>(8 * decimals, TENS)
  let value: f64
  if (digits < 16) {
    // Both operands are exact, so the one rounding of the division is the correct one.
    value = f64(joinDigits(last)) / divisor
  } else {
    const first = digitsAt(end - 33, afterMark, digits, 0)
    const leading = joinDigits(first)
    if (hasNonDigit(first) || leading >= 100) return false
    value = divide(leading * 10_000_000_000_000_000 + joinDigits(last), divisor)
    if (value < 0) return false
  }
  store<f64>(note, value * load<f64>(8 * minus, SIGNS))
  return true
}

/**
 * The values of 16 digits among the 17 bytes at `at`. Those after the mark come from a load one byte
 * later, which closes the gap that the mark leaves. `part` is 16 for a number's last digits, or else 0.
 */
function digitsAt(at: usize, afterMark: u32, digits: u32, part: u32): v128 {
  const isAfterMark = v128.load(afterMark + part, LAST_LANES)
  const joined = v128.bitselect(v128.load(at, 1), v128.load(at), isAfterMark)
  return v128.and(v128.xor(joined, v128.load(ZEROS)), v128.load(digits + part, LAST_LANES))
}

function hasNonDigit(values: v128): bool {
  return i8x16.bitmask(i8x16.add_sat_u(values, v128.load(PAST_NINE))) != 0
}

function joinDigits(digits: v128): i64 {
  const twos = i16x8.shr_u(i16x8.mul(digits, v128.load(TIMES_10)), 8)
  const fours = i32x4.dot_i16x8_s(twos, v128.load(TIMES_100))
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(fours, fours), v128.load(TIMES_10000))
  const halves = i64x2.extract_lane(eights, 0)
  return i64(u32(halves)) * 100_000_000 + (halves >> 32)
}

/**
 * The double nearest to a quotient, or −1 if that is too close to call. It divides, and then corrects
 * the quotient by its exact remainder.
 */
function divide(integer: i64, divisor: f64): f64 {
  const high = f64(integer)
  const low = f64(integer - i64(high))
  const quotient = high / divisor
  const product = quotient * divisor
  const correction = (high - product - productError(quotient, divisor, product) + low) / divisor
  const value = quotient + correction * (1 + CORRECTION_ERROR)
  return value == quotient + correction * (1 - CORRECTION_ERROR) ? value : -1
}

/** The exact rounding error of `product = a * b`, by Dekker's method. */
function productError(a: f64, b: f64, product: f64): f64 {
  const aHigh = highHalf(a)
  const bHigh = highHalf(b)
  const aLow = a - aHigh
  const bLow = b - bHigh
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow
}

function highHalf(value: f64): f64 {
  const scaled = value * SPLITTER
  return scaled - (scaled - value)
}
