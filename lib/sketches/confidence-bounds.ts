/** Windows that were each kept with the same probability. */
export interface SampledValues {
  fraction: number
  /** A value of each kept window, never negative. */
  values: ArrayLike<number>
  /** A count for each kept window whose total over all windows is known, and that values follow. */
  cells: ArrayLike<number>
  /** No window has more cells than this, kept or not. */
  mostCells: number
}

const SLOPES = Array.from({ length: 12 }, (_, k) => (k + 1) / 12)

/** How close each stake comes to the largest that its slope allows, and its part of the purse. */
const STAKES = [
  { boldness: 0.995, purse: 0.65 },
  { boldness: 0.5, purse: 0.25 },
  { boldness: 0.15, purse: 0.1 },
]

/** The part of the purse for bets with no slope. */
const PLAIN = 0.15

/**
 * A lower bound on the sum of the values over all windows, wrong with probability at most
 * `failure`, whatever the windows that were not kept may hold. A normal interval is not: it takes
 * the spread from the sample, and so fails just when the sample misses the rare heavy windows.
 *
 * It is a test by betting (Waudby-Smith and Ramdas, 2024). With z = value − slope × cells and θ the
 * fraction, the product of 1 + (exp(t z) − 1) / θ over the kept windows has mean exp(t Σz). Each
 * factor is positive if the stake t is small enough for the least z that there can be, and then by
 * Markov's inequality the product is seldom far above its mean. So too is an average of such bets,
 * which lets the sample pick the slope and the stake. This takes θ as fixed, which the threshold of
 * a sample of many windows very nearly is.
 */
export function leastTotal(sample: SampledValues, totalCells: number, failure: number): number {
  const { fraction, mostCells } = sample
  const pairs = tabulate(sample)
  const seen = pairs.reduce((sum, { value, count }) => sum + value * count, 0)
  const bets: Bet[] = []
  const place = (slope: number, stake: number, purse: number): void => {
    let gain = Math.log(purse) + stake * slope * totalCells
    for (const { value, cells, count } of pairs) {
      gain += count * Math.log1p(Math.expm1(stake * (value - slope * cells)) / fraction)
    }
    bets.push({ stake, gain })
  }
  for (const slope of SLOPES) {
    for (const { boldness, purse } of STAKES) {
      const stake = -Math.log1p(-boldness * fraction) / (slope * mostCells)
      place(slope, stake, (purse * (1 - PLAIN)) / SLOPES.length)
    }
  }
  // With no slope z is never negative, so any stake is allowed.
  const scales = Math.ceil(Math.log2(32 * mostCells))
  for (let k = 0; k < scales; k++) place(0, fraction / 2 ** k, PLAIN / scales)

  const refutes = (total: number): boolean =>
    bets.reduce((sum, { stake, gain }) => sum + Math.exp(gain - stake * total), 0) * failure >= 1
  let low = seen
  let high = 2 * (totalCells + seen / fraction)
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2
    if (refutes(middle)) low = middle
    else high = middle
  }
  return low
}

/** Against a claimed total, a bet's wealth is exp(gain − stake × total). */
interface Bet {
  stake: number
  gain: number
}

/** A large sample is mostly small windows, of which there are few kinds. */
function tabulate({
  values,
  cells,
}: SampledValues): { value: number; cells: number; count: number }[] {
  const kinds = new Map<string, { value: number; cells: number; count: number }>()
  for (let k = 0; k < values.length; k++) {
    const name = `${values[k]} ${cells[k]}`
    const kind = kinds.get(name)
    if (kind) kind.count++
    else kinds.set(name, { value: values[k], cells: cells[k], count: 1 })
  }
  return [...kinds.values()]
}
