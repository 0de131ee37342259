/**
 * Seeded hashes, built from 32-bit multiplications and shifts so that every engine gives the same
 * bits. Snapshots hold their values, so the functions here are part of the snapshot format.
 */

import type { Hashes, Run } from '../kernels/run.js'

/** A bijection on 32 bits with low bias. The constants are Chris Wellons's "lowbias32". */
export function mix(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d)
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b)
  return x ^ (x >>> 16)
}

/** A cheaper bijection, enough before or after `mix`. Its multiplier is about 2³² / φ. */
function weakMix(x: number): number {
  x = Math.imul(x, 0x9e3779b1)
  return x ^ (x >>> 15)
}

/** Reduces an integer of up to 53 bits to 32. An integer that already fits is unchanged. */
function fold(index: number): number {
  const low = index | 0
  return low === index ? low : low ^ mix(((index - low) / 2 ** 32) | 0)
}

/** The `index`th 32-bit word of the random stream that this seed gives. */
export function seedWord(seed: number, index: number): number {
  return mix(mix(fold(seed) ^ 0x9e3779b9) + Math.imul(index + 1, 0x85ebca6b))
}

/** The `index`th number in [0, 1) of the random stream that this seed gives. */
export function seedFraction(seed: number, index: number): number {
  return (seedWord(seed, ~index - 1) >>> 0) / 2 ** 32
}

const scratch = new DataView(new ArrayBuffer(8))

/** A seeded 64-bit hash. Each call leaves its result in `high` and `low`, to allocate nothing. */
export class Hasher {
  high = 0
  low = 0
  private readonly first: number
  private readonly second: number

  /** Hashers that differ in `stream` are independent. */
  constructor(seed: number, stream: number) {
    this.first = seedWord(seed, 2 * stream)
    this.second = seedWord(seed, 2 * stream + 1)
  }

  /** Hashes two integers. It is a bijection on pairs of 32-bit ones. */
  pair(a: number, b: number): void {
    const left = weakMix(fold(a) ^ this.first)
    const right = mix((fold(b) + left) ^ this.second)
    this.high = weakMix((left + right) | 0)
    this.low = right
  }

  /** Hashes each pair of values in two arrays of a run, as `pair` does. */
  pairs({ kernels, count }: Run, a: Float64Array, b: Float64Array, { highs, lows }: Hashes): void {
    const { first, second } = this
    const hashed = kernels?.hashPairs(
      count,
      a.byteOffset,
      b.byteOffset,
      first,
      second,
      highs.byteOffset,
      lows.byteOffset,
    )
    for (let k = 0; !hashed && k < count; k++) {
      this.pair(a[k], b[k])
      highs[k] = this.high
      lows[k] = this.low
    }
  }

  /** Mixes two more integers into the last result. */
  extend(a: number, b: number): void {
    this.pair(this.high ^ fold(a), (this.low + fold(b)) | 0)
  }

  /** Hashes a list of integers. */
  key(key: ArrayLike<number>): void {
    this.pair(key[0], key.length > 1 ? key[1] : 0)
    for (let i = 2; i < key.length; i += 2) this.extend(key[i], i + 1 < key.length ? key[i + 1] : 0)
  }

  /** Hashes two doubles by their bits, with −0 as 0. */
  point(x: number, y: number): void {
    scratch.setFloat64(0, x + 0, true)
    this.pair(scratch.getInt32(0, true), scratch.getInt32(4, true))
    scratch.setFloat64(0, y + 0, true)
    this.extend(scratch.getInt32(0, true), scratch.getInt32(4, true))
  }
}
