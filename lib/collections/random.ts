/** Marsaglia's xorshift. Each search starts its own, so that results repeat. */
export class Random {
  private state = 0x2545f491

  /** An integer from 0 up to `bound`. */
  below(bound: number): number {
    return Math.floor(this.fraction() * bound)
  }

  fraction(): number {
    let x = this.state
    x ^= x << 13
    x ^= x >>> 17
    this.state = x ^= x << 5
    return (x >>> 0) / 2 ** 32
  }
}
