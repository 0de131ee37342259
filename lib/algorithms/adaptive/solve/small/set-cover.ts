/**
 * Exact set cover of up to 64 items, by branch and bound. A set of items is two words of bits,
 * `low` and `high`. The search splits what is uncovered into connected components, branches on the
 * sets of the item with the fewest neighbours, and prunes by a greedy independent set.
 */

import { countOnes } from '../../../../collections/bits.js'

export const MAX_ITEMS = 64

/** The search gives up after this many steps, by when the general solver would be no slower. */
const MAX_STEPS = 400_000

/** The instance is built anew for each problem in the same memory, so solving allocates nothing. */
export class SmallSetCover {
  /** For each item, itself and the items that may share a set with it. */
  readonly nearLow = new Int32Array(MAX_ITEMS)
  readonly nearHigh = new Int32Array(MAX_ITEMS)
  /** The instance's sets, and above them the sets that each level of the search branches on. */
  private readonly lows: number[] = []
  private readonly highs: number[] = []
  private setCount = 0
  private steps = 0

  /** Starts an instance in which each item is a set by itself, and has no neighbour. */
  reset(size: number): void {
    this.setCount = this.steps = 0
    for (let item = 0; item < size; item++) {
      this.nearLow[item] = lowBit(item)
      this.nearHigh[item] = highBit(item)
    }
  }

  join(a: number, b: number): void {
    this.nearLow[a] |= lowBit(b)
    this.nearHigh[a] |= highBit(b)
    this.nearLow[b] |= lowBit(a)
    this.nearHigh[b] |= highBit(a)
  }

  /** Every two items of a set must have been joined, and every two that are joined must share a set. */
  addSet(low: number, high: number): void {
    this.setCount = this.addIfMaximal(low, high, 0, this.setCount)
  }

  /** The least number of sets that cover the first `size` items, or undefined if it gave up. */
  solve(size: number): number | undefined {
    const [low, high] = [size, size - 32].map((bits) =>
      bits >= 32 ? -1 : bits > 0 ? ~(-1 << bits) : 0,
    )
    const optimum = this.search(low, high, size + 1, this.setCount)
    return this.steps > MAX_STEPS ? undefined : optimum
  }

  /** The optimum for these items, or `limit` if it is not below that. The lists are free from `top`. */
  private search(low: number, high: number, limit: number, top: number): number {
    if ((low | high) === 0) return Math.min(0, limit)
    if (limit <= 1 || this.steps > MAX_STEPS) return limit
    const pivot = this.leastConnected(low, high)
    const end = this.listSetsOf(pivot, low, high, top)
    // An item without neighbours needs a set of its own.
    if (end === top)
      return 1 + this.search(low & ~lowBit(pivot), high & ~highBit(pivot), limit - 1, top)
    if (end - top === 1) return this.branch(low, high, limit, top, end, 0)
    const [partLow, partHigh] = this.componentOf(pivot, low, high)
    const bound = this.countIndependent(partLow, partHigh)
    const [restLow, restHigh] = [low & ~partLow, high & ~partHigh]
    const restBound = this.countIndependent(restLow, restHigh)
    const part = this.branch(partLow, partHigh, limit - restBound, top, end, bound)
    if (part + restBound >= limit) return limit
    return part + this.search(restLow, restHigh, limit - part, top)
  }

  /** Tries each of the sets from `from` up to `to`, largest first, until `bound` is reached. */
  private branch(
    low: number,
    high: number,
    limit: number,
    from: number,
    to: number,
    bound: number,
  ): number {
    const { lows, highs } = this
    for (; from < to && limit > bound; to--) {
      let largest = from
      for (let k = from + 1; k < to; k++) if (this.sizeOf(k) > this.sizeOf(largest)) largest = k
      const [restLow, restHigh] = [low & ~lows[largest], high & ~highs[largest]]
      lows[largest] = lows[to - 1]
      highs[largest] = highs[to - 1]
      limit = 1 + this.search(restLow, restHigh, limit - 1, to)
    }
    return limit
  }

  /** Lists from `top` the maximal parts of the item's sets among these items, and returns their end. */
  private listSetsOf(item: number, low: number, high: number, top: number): number {
    const { lows, highs, setCount } = this
    const [itemLow, itemHigh] = [lowBit(item), highBit(item)]
    let end = top
    for (let k = 0; k < setCount; k++) {
      if (((lows[k] & itemLow) | (highs[k] & itemHigh)) === 0) continue
      end = this.addIfMaximal(lows[k] & low, highs[k] & high, top, end)
    }
    this.steps += setCount
    return end
  }

  /** Keeps the sets from `from` up to `to` such that none contains another. Returns their new end. */
  private addIfMaximal(low: number, high: number, from: number, to: number): number {
    const { lows, highs } = this
    this.steps += to - from
    for (let k = to - 1; k >= from; k--) {
      if (((low & ~lows[k]) | (high & ~highs[k])) === 0) return to
      if (((lows[k] & ~low) | (highs[k] & ~high)) !== 0) continue
      lows[k] = lows[--to]
      highs[k] = highs[to]
    }
    lows[to] = low
    highs[to] = high
    return to + 1
  }

  private leastConnected(low: number, high: number): number {
    const { nearLow, nearHigh } = this
    let [least, fewest] = [0, MAX_ITEMS + 1]
    for (let word = 0; word < 2; word++) {
      // An item with at most one neighbour is as good a choice as any.
      for (let left = word === 0 ? low : high; left !== 0 && fewest > 2; left &= left - 1) {
        const item = 32 * word + lowestBit(left)
        const count = countOnes(nearLow[item] & low) + countOnes(nearHigh[item] & high)
        this.steps += 4
        if (count >= fewest) continue
        least = item
        fewest = count
      }
    }
    return least
  }

  /** No set holds two of the items that this counts, so it is a lower bound. */
  private countIndependent(low: number, high: number): number {
    let count = 0
    for (; (low | high) !== 0; count++) {
      const item = this.leastConnected(low, high)
      low &= ~this.nearLow[item]
      high &= ~this.nearHigh[item]
    }
    return count
  }

  private componentOf(start: number, low: number, high: number): [low: number, high: number] {
    let [foundLow, foundHigh, doneLow, doneHigh] = [lowBit(start), highBit(start), 0, 0]
    while (foundLow !== doneLow || foundHigh !== doneHigh) {
      const item =
        foundLow !== doneLow ? lowestBit(foundLow ^ doneLow) : 32 + lowestBit(foundHigh ^ doneHigh)
      doneLow |= lowBit(item)
      doneHigh |= highBit(item)
      foundLow |= this.nearLow[item] & low
      foundHigh |= this.nearHigh[item] & high
    }
    return [foundLow, foundHigh]
  }

  private sizeOf(set: number): number {
    return countOnes(this.lows[set]) + countOnes(this.highs[set])
  }
}

export function lowBit(item: number): number {
  return item < 32 ? 1 << item : 0
}

export function highBit(item: number): number {
  return item < 32 ? 0 : 1 << item
}

export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word)
}
