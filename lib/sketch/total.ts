/** Windows that were each kept with the same probability. */
export interface Sample {
  fraction: number
  /** A value of each kept window, never negative. */
  values: ArrayLike<number>
  /** A count for each kept window whose total over all windows is known, and that values follow. */
  cells: ArrayLike<number>
  /** No window has more cells than this, kept or not. */
  mostCells: number
}

/** The slopes tried, and how close each stake comes to the largest that its slope allows. */
const SLOPES = Array.from({ length: 20 }, (_, k) => (k + 1) / 20)
const BOLDNESS = [0.95, 0.6, 0.25, 0.08]

/**
 * A lower bound on the sum of the values over all windows, wrong with probability at most
 * `failure`, whatever the windows that were not kept may hold. A normal interval is not: it takes
 * the spread from the sample, and so fails just when the sample misses the rare heavy windows.
 *
 * It is a test by betting (Waudby-Smith and Ramdas, 2024). With z = value − slope × cells and θ the
 * fraction, the product of 1 + (exp(t z) − 1) / θ over the kept windows has mean exp(t Σz). Each
 * factor is positive if the stake t is small enough for the least z that there can be, and then by
 * Markov's inequality the product is seldom far above its mean. So too is an average of such bets,
 * which lets the sample pick the slope and the stake.
 */
export function leastTotal(sample: Sample, totalCells: number, failure: number): number {
  const { fraction, mostCells } = sample
  const pairs = tabulate(sample)
  const seen = pairs.reduce((sum, { value, count }) => sum + value * count, 0)
  const bets: Bet[] = []
  const place = (slope: number, stake: number): void => {
    let gain = stake * slope * totalCells
    for (const { value, cells, count } of pairs) {
      gain += count * Math.log1p(Math.expm1(stake * (value - slope * cells)) / fraction)
    }
    bets.push({ stake, gain })
  }
  for (const slope of SLOPES) {
    for (const part of BOLDNESS) place(slope, -Math.log1p(-part * fraction) / (slope * mostCells))
  }
  // With no slope z is never negative, so any stake is allowed.
  for (let scale = 1; scale < 64 * mostCells; scale *= 2) place(0, fraction / scale)

  const refutes = (total: number): boolean =>
    bets.reduce((sum, { stake, gain }) => sum + Math.exp(gain - stake * total), 0) * failure >=
    bets.length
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
function tabulate({ values, cells }: Sample): { value: number; cells: number; count: number }[] {
  const kinds = new Map<string, { value: number; cells: number; count: number }>()
  for (let k = 0; k < values.length; k++) {
    const name = `${values[k]} ${cells[k]}`
    const kind = kinds.get(name)
    if (kind) kind.count++
    else kinds.set(name, { value: values[k], cells: cells[k], count: 1 })
  }
  return [...kinds.values()]
}
