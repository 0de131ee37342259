/**
 * What has been proved about the most weight that k discs can cover. Each proof is a straight line in
 * k that the covered weight cannot exceed, and the bound is the lowest of them.
 */

import { sumOf } from '../../collections/sum.js'

export interface Line {
  intercept: number
  slope: number
  /** The line holds for at most this many discs. */
  maxDiscs?: number
}

/** A covered weight counts as equal to a bound that exceeds it by at most this share of all weight. */
const TIE = 1e-7

export class CoverageBound {
  /** Covering every item takes at least this many discs. */
  private forAll = 0
  private readonly lines: Line[] = []
  private readonly total: number
  /** Whether all weights are integers, so that any covered weight is one too. */
  private readonly integral: boolean
  /** Allows for the rounding errors in sums of the weights. */
  private readonly margin: number

  /**
   * `doubtful` is further weight that the solver was not given, but that discs may cover. It is
   * counted as covered.
   */
  constructor(
    weights: Float64Array,
    private readonly doubtful: number,
  ) {
    this.total = sumOf(weights) + doubtful
    this.integral = Number.isInteger(doubtful) && weights.every(Number.isInteger)
    this.margin = this.total * (1e-12 + weights.length * 2 ** -50)
  }

  add(line: Line): void {
    this.lines.push(line)
  }

  addWhole(discs: number): void {
    this.forAll = discs
  }

  /** Whether so many discs are proved to cover no more than this, rounding errors aside. */
  isMet(discs: number, covered: number): boolean {
    return this.atMost(discs) <= covered + (this.integral ? 0 : TIE * this.total)
  }

  /** Whether it is proved that covered weight − price × discs cannot exceed `profit`. */
  isProfitMet(discs: number, price: number, profit: number): boolean {
    const limit = profit + 2 * TIE * this.total - this.doubtful
    const proves = ({ intercept, slope, maxDiscs = Infinity }: Line): boolean =>
      maxDiscs >= discs && slope <= price && intercept <= limit
    return this.total <= profit || this.lines.some(proves)
  }

  /** No choice of so many discs covers more than this. */
  atMost(discs: number): number {
    let most = discs === 0 ? 0 : Infinity
    for (const { intercept, slope, maxDiscs = Infinity } of this.lines) {
      if (discs > maxDiscs) continue
      most = Math.min(most, this.doubtful + intercept + slope * discs + this.margin)
    }
    return Math.min(this.total, this.integral ? Math.floor(most) : most)
  }

  /**
   * Fewer discs than this cannot cover the weight, given that `upper` discs can. `isAll` says that it
   * is the weight of all the items.
   */
  fewest(weight: number, upper: number, isAll = false): number {
    let low = isAll && this.doubtful === 0 ? Math.min(this.forAll, upper) : 0
    while (low < upper) {
      const middle = (low + upper) >>> 1
      if (this.atMost(middle) >= Math.min(weight, this.total)) upper = middle
      else low = middle + 1
    }
    return low
  }
}
