import { seedWord } from '../collections/hash.js'

export const PRIME = 2 ** 31 - 1

/** Coefficients a polynomial, which makes the family this many-wise independent. */
const TERMS = 4

/** Keeps the coefficients clear of the words that `Hasher` takes from the same seed. */
const FIRST_WORD = 2 ** 10

/** The remainder of an integer below 2⁵³. Since 2³¹ ≡ 1, the high part folds onto the low. */
function reduce(value: number): number {
  const high = Math.floor(value * 2 ** -31)
  const folded = value - high * PRIME
  return folded >= PRIME ? folded - PRIME : folded
}

/** Independent random cubics over the field of `PRIME`. No step rounds: all stay below 2⁵⁰. */
export class Polynomials {
  /** For each polynomial, from the constant term up. */
  readonly coefficients: Int32Array
  /** The powers of x, each cut at 16 bits. */
  private readonly highs = new Float64Array(TERMS)
  private readonly lows = new Float64Array(TERMS)

  constructor(seed: number, count: number) {
    this.coefficients = new Int32Array(count * TERMS).map(
      (_, i) => (seedWord(seed, FIRST_WORD + i) >>> 0) % PRIME,
    )
  }

  /** Sets the element of the field at which `value` evaluates. */
  moveTo(x: number): void {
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
