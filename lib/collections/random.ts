/**
 * The 32-bit generator of Marsaglia, "Xorshift RNGs" (2003), with the shifts 13, 17 and 5. Every
 * instance starts from the same state, so that results repeat.
 */
export class Random {
  private state = 0x2545f491

  /** An integer that is at least 0 and less than `bound`. */
  below(bound: number): number {
    return Math.floor(this.fraction() * bound)
  }

  /** A number that is at least 0 and less than 1. */
  fraction(): number {
    let x = this.state
    x ^= x << 13
    x ^= x >>> 17
    this.state = x ^= x << 5
    return (x >>> 0) / 2 ** 32
  }
}
