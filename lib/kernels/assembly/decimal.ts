// Reads decimal numbers into exactly the doubles that Number() gives, by the method of
// formats/numbers/scan-number.ts. It has no branch on a number's length or sign. Such branches are hard
// to predict, and they are where a scanner in JavaScript loses its time.

import { POINTS } from './memory'
import { MINUS } from './text'
import { multiplyAdd } from './vectors'

// V8 builds a constant vector anew at each use, which is slower than loading it from memory.

const ZEROS = memory.data<u64>([0x3030303030303030, 0x3030303030303030], 16)
/** Adding this to 10 or more sets the top bit. */
const PAST_NINE = memory.data<u64>([0x7676767676767676, 0x7676767676767676], 16)

/** These factors join neighbouring lanes into numbers of 2, 4, 8 and 16 digits. */
const TIMES_10 = memory.data<u32>([0x0a010a01, 0x0a010a01, 0x0a010a01, 0x0a010a01], 16)
const TIMES_100 = memory.data<u16>([100, 1, 100, 1, 100, 1, 100, 1], 16)
const TIMES_10000 = memory.data<u16>([10000, 1, 10000, 1, 10000, 1, 10000, 1], 16)
const TIMES_1E8 = memory.data<f64>([1e8, 1e8], 16)

/** The 16 bytes from 16 + n select the last n lanes of a vector, and those from n the 16 before. */
const LAST_LANES = memory.data<i64>([0, 0, 0, 0, -1, -1, -1, -1], 16)

/** The powers of ten that a double holds exactly. */
const TENS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
])

/** No number with more digits than this has too many decimals for `TENS`. */
const MAX_DIGITS: u32 = 23

/** An integer with no more digits than this is exact as a double. */
const MAX_EXACT_DIGITS: u32 = 15

/** The signs of x and y. Bit 0 of a pair's index says that x is negative, and bit 1 that y is. */
const SIGN_PAIRS = memory.data<f64>([1, 1, -1, 1, 1, -1, -1, -1], 16)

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
  let point = count > 0 ? readFixedPoints(end, mark) : end
  for (; point < end; point += 16) {
    if (!readNumber(point, marks) || !readNumber(point + 8, marks)) break
  }
  return i32(point - POINTS) >> 4
}

/**
 * A faster path for the usual case, in which each column has a fixed number of decimals. It takes those
 * numbers from the first point, and stops at a point that has others, or more than 15 digits. It returns
 * the address of that point.
 */
function readFixedPoints(end: usize, mark: i32): usize {
  const xDecimals = countDecimals(load<u32>(POINTS, 4), mark)
  const yDecimals = countDecimals(load<u32>(POINTS, 12), mark)
  if (max(xDecimals - 1, yDecimals - 1) >= MAX_EXACT_DIGITS) return POINTS
  const divisors = f64x2(load<f64>(8 * xDecimals, TENS), load<f64>(8 * yDecimals, TENS))
  let point = POINTS
  for (; point < end; point += 16) {
    const xMinus = hasMinus(point)
    const yMinus = hasMinus(point + 8)
    const xDigits = load<u32>(point, 4) - load<u32>(point) - xMinus - 1
    const yDigits = load<u32>(point, 12) - load<u32>(point, 8) - yMinus - 1
    if (!isFixed(point, xDigits, xDecimals, mark) || !isFixed(point + 8, yDigits, yDecimals, mark))
      break
    const x = digitsAt(load<u32>(point, 4) - 17, xDecimals, xDigits, 16)
    const y = digitsAt(load<u32>(point, 12) - 17, yDecimals, yDigits, 16)
    if (hasNonDigit(i8x16.max_u(x, y))) break
    const signs = v128.load(16 * (xMinus + 2 * yMinus), SIGN_PAIRS)
    v128.store(point, f64x2.mul(f64x2.div(joinBoth(x, y), divisors), signs))
  }
  return point
}

/** How many bytes follow the last mark among the 16 before `end`, or 32 if there is none. */
function countDecimals(end: usize, mark: i32): u32 {
  return clz(marksAt(end - 16, i8x16.splat(i8(mark))) << 16)
}

/** A bit for each of the 16 bytes at `at` that is the decimal mark. */
function marksAt(at: usize, marks: v128): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), marks))
}

function hasMinus(note: usize): u32 {
  return u32(load<u8>(load<u32>(note)) == MINUS)
}

/** Whether a number has exactly these decimals, a digit before its mark, and at most 15 digits in all. */
function isFixed(note: usize, digits: u32, decimals: u32, mark: i32): bool {
  if (digits - decimals - 1 >= MAX_EXACT_DIGITS - decimals) return false
  return i32(load<u8>(load<u32>(note, 4) - decimals - 1)) == mark
}

function readNumber(note: usize, marks: v128): bool {
  const start = load<u32>(note)
  const end = load<u32>(note, 4)
  const minus = hasMinus(note)
  const length = end - start - minus
  // Shifting puts the bit of the last byte at the top, so the leading zeros count the decimals.
  let markBits = marksAt(end - 16, marks) << 16
  if (length > 16) markBits |= marksAt(end - 32, marks)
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
  if (digits <= MAX_EXACT_DIGITS) {
    // Both operands are exact, so the one rounding of the division is the correct one.
    value = f64(joinDigits(last)) / divisor
  } else {
    const first = digitsAt(end - 33, afterMark, digits, 0)
    const leading = joinDigits(first)
    if (hasNonDigit(first) || leading >= 100) return false
    value = divide(leading * 10_000_000_000_000_000 + joinDigits(last), divisor)
    if (value < 0) return false
  }
  store<f64>(note, value * load<f64>(16 * minus, SIGN_PAIRS))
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
  const fours = joinFours(digits)
  const halves = i64x2.extract_lane(joinEights(fours, fours), 0)
  return i64(u32(halves)) * 100_000_000 + (halves >> 32)
}

/** The integers that two vectors of digits spell, as doubles. */
function joinBoth(first: v128, second: v128): v128 {
  const halves = joinEights(joinFours(first), joinFours(second))
  const highs = f64x2.convert_low_i32x4_s(v128.shuffle<i32>(halves, halves, 0, 2, 0, 2))
  const lows = f64x2.convert_low_i32x4_s(v128.shuffle<i32>(halves, halves, 1, 3, 1, 3))
  return multiplyAdd(highs, v128.load(TIMES_1E8), lows)
}

function joinFours(digits: v128): v128 {
  const twos = i16x8.shr_u(i16x8.mul(digits, v128.load(TIMES_10)), 8)
  return i32x4.dot_i16x8_s(twos, v128.load(TIMES_100))
}

function joinEights(first: v128, second: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(first, second), v128.load(TIMES_10000))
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
