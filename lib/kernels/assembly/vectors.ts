// Arithmetic on two doubles at once. Every operation rounds as it does in JavaScript, so a kernel that
// does the same operations in the same order gives the same bits.

import { POINTS } from './memory'

/** The x, or the y, of the two points whose results go at the offset `at` of a run's arrays. */
export function loadXs(at: usize): v128 {
  return v128.shuffle<f64>(v128.load(POINTS + 2 * at), v128.load(POINTS + 2 * at, 16), 0, 2)
}

export function loadYs(at: usize): v128 {
  return v128.shuffle<f64>(v128.load(POINTS + 2 * at), v128.load(POINTS + 2 * at, 16), 1, 3)
}

export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c)
}

/** Adding 1.5 × 2⁵² to an integer leaves it in the low bits of the sum. */
const TO_INTEGER = memory.data<f64>([6755399441055744, 6755399441055744], 16)

/** Turns four doubles that are integers into the low 32 bits of each. */
export function toIntegers(first: v128, second: v128): v128 {
  const shift = v128.load(TO_INTEGER)
  return v128.shuffle<i32>(f64x2.add(first, shift), f64x2.add(second, shift), 0, 2, 4, 6)
}
