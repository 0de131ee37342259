// `Hasher.pair` of collections/hash.ts, for four pairs at once.

import { toIntegers } from './vectors'

/**
 * Hashes the doubles at two addresses, and stores the halves at `highs` and `lows`. It returns false
 * if some of the doubles may not fit in 32 bits, and the hashes are then of no use.
 */
export function hashPairs(
  count: i32,
  firstValues: usize,
  secondValues: usize,
  first: i32,
  second: i32,
  highs: usize,
  lows: usize,
): bool {
  const firsts = i32x4.splat(first)
  const seconds = i32x4.splat(second)
  let largest = f64x2.splat(0)
  for (let at: usize = 0; at < usize(8 * count); at += 32) {
    const a = loadIntegers(firstValues + at)
    const b = loadIntegers(secondValues + at)
    largest = f64x2.pmax(
      largest,
      f64x2.pmax(largestSquare(firstValues + at), largestSquare(secondValues + at)),
    )
    const left = weakMix(v128.xor(a, firsts))
    const right = mix(v128.xor(i32x4.add(b, left), seconds))
    v128.store(highs + at / 2, weakMix(i32x4.add(left, right)))
    v128.store(lows + at / 2, right)
  }
  return i64x2.all_true(f64x2.lt(largest, f64x2.splat(4e18)))
}

/** Turns two arrays of hashes into their exclusive or, in place of the first. */
export function xorHashes(count: i32, into: usize, other: usize): void {
  for (let at: usize = 0; at < usize(4 * count); at += 16) {
    v128.store(into + at, v128.xor(v128.load(into + at), v128.load(other + at)))
  }
}

function loadIntegers(at: usize): v128 {
  return toIntegers(v128.load(at), v128.load(at, 16))
}

function largestSquare(at: usize): v128 {
  const first = v128.load(at)
  const second = v128.load(at, 16)
  return f64x2.pmax(f64x2.mul(first, first), f64x2.mul(second, second))
}

function mix(x: v128): v128 {
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 16)), i32x4.splat(0x7feb352d))
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 15)), i32x4.splat(0x846ca68b))
  return v128.xor(x, i32x4.shr_u(x, 16))
}

function weakMix(x: v128): v128 {
  x = i32x4.mul(x, i32x4.splat(0x9e3779b1))
  return v128.xor(x, i32x4.shr_u(x, 15))
}
