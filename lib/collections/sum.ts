/**
 * Compensated summation (Neumaier, 1974). A plain sum of a million fractions can be wrong in its
 * eleventh digit, whereas this one is right to about the last.
 */

export class Sum {
  private rounded = 0
  private error = 0

  get value(): number {
    return this.rounded + this.error
  }

  add(term: number): void {
    this.error += roundingErrorOf(this.rounded, term)
    this.rounded += term
  }
}

/** What the floating-point sum of two numbers lacks of their true sum. */
export function roundingErrorOf(a: number, b: number): number {
  return Math.abs(a) >= Math.abs(b) ? a - (a + b) + b : b - (a + b) + a
}

export function sumOf(terms: ArrayLike<number>): number {
  const sum = new Sum()
  for (let k = 0; k < terms.length; k++) sum.add(terms[k])
  return sum.value
}
