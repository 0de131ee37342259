/** An estimate of a quantity, with a bound on each side of it. */
export interface Bracket {
  /** The best single figure; `lower ≤ estimate ≤ upper`. */
  estimate: number
  lower: number
  upper: number
}
