// The hash functions of the min-wise sampler: random cubics over the integers modulo 2³¹ − 1.
//
// The product of two 31-bit numbers does not fit in a double, so one factor is split in two. Every
// intermediate value then stays below 2⁵⁰, and the arithmetic is exact.

import { seedWord } from '../collections/hash.js'

/** A Mersenne prime, so that a remainder needs no division. */
export const PRIME = 2 ** 31 - 1

/** The number of coefficients per polynomial. With k of them the family is k-wise independent. */
const TERMS = 4

/**
 * Where the coefficients start in the seed's random stream, well past the words of any `Hasher`.
 */
const FIRST_WORD = 2 ** 10

/** Reduces an integer below 2⁵³ modulo `PRIME`. As 2³¹ ≡ 1, it adds the high bits to the low 31. */
function reduce(value: number): number {
  const high = Math.floor(value * 2 ** -31)
  const folded = value - high * PRIME
  return folded >= PRIME ? folded - PRIME : folded
}

/** Many independent polynomials, which are all evaluated at the same argument. */
export class Polynomials {
  /** The coefficients of each polynomial in turn, from the constant term up. */
  readonly coefficients: Int32Array
  /** The powers of the argument, each split into its high 15 bits and its low 16 bits. */
  private readonly highs = new Float64Array(TERMS)
  private readonly lows = new Float64Array(TERMS)

  constructor(seed: number, count: number) {
    this.coefficients = new Int32Array(count * TERMS).map(
      (_, i) => (seedWord(seed, FIRST_WORD + i) >>> 0) % PRIME,
    )
  }

  /** Sets the element of the field at which `value` evaluates. */
  setArgument(x: number): void {
    for (let i = 0, power = 1; i < TERMS; i++) {
      this.highs[i] = power >>> 16
      this.lows[i] = power & 0xffff
      power = reduce(reduce(x * this.highs[i]) * 2 ** 16 + x * this.lows[i])
    }
  }

  value(index: number): number {
    const { coefficients, highs, lows } = this
    let high = 0
    let low = 0
    for (let i = 0; i < TERMS; i++) {
      const coefficient = coefficients[index * TERMS + i]
      high += coefficient * highs[i]
      low += coefficient * lows[i]
    }
    return reduce(reduce(high) * 2 ** 16 + low)
  }
}
