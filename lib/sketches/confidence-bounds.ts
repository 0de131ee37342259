/**
 * A lower confidence bound on a sum over all windows, from a sample of them. It holds whatever the
 * other windows contain. A normal interval does not: it takes its spread from the sample, and so it
 * fails just when the sample has missed the few heavy windows.
 *
 * The method is testing by betting (Waudby-Smith and Ramdas, "Estimating means of bounded random
 * variables by betting", 2024), with a control variate. Each window is kept with probability θ, and
 * has z = value − slope × control. For a stake t, consider the product over the kept windows of
 *
 *     1 + (exp(t z) − 1) / θ.
 *
 * Each window contributes a factor whose mean is exp(t z), so the product has mean exp(t Σz), where
 * the sum is over all windows. If t is small enough that no factor can be negative, then by Markov's
 * inequality the product exceeds 1/δ times its mean with probability at most δ. A claimed total for
 * which it does so is refuted, and the bound is the least total that is not.
 *
 * A weighted average of such bets is valid in the same way, so many slopes and stakes can be tried
 * at once. The argument takes θ as fixed, which the threshold of a large sample very nearly is.
 */

/** Windows that were each kept with the same probability. */
export interface SampledValues {
  fraction: number
  /** A value of each kept window. No window's value is negative. */
  values: ArrayLike<number>
  /** For each kept window, a count that its value follows and whose total is known. */
  controls: ArrayLike<number>
  /** No window, kept or not, has a larger control than this. */
  maxControl: number
}

/**
 * A value lies between 0 and its control. The bound is little changed by a slope that is 15% off,
 * so the slopes fall from 1 to 1/64 in steps of 30%.
 */
const SLOPES = Array.from({ length: 17 }, (_, k) => 2 ** (-0.375 * k))

/**
 * A bet fraction of 1 would lose everything on the worst window that there can be. Large bets do
 * best where values follow their controls closely, as they usually do, so those weigh most.
 */
const BETS_PER_SLOPE = [
  { betFraction: 0.995, weight: 0.65 },
  { betFraction: 0.5, weight: 0.25 },
  { betFraction: 0.15, weight: 0.1 },
]

/** The weight of the bets that do not use the control. */
const UNCONTROLLED_WEIGHT = 0.15

/** Against a claimed total, a bet's weighted wealth is exp(logWealth − stake × total). */
interface Bet {
  stake: number
  logWealth: number
}

/** `count` kept windows that have the same value and control. */
interface Group {
  value: number
  control: number
  count: number
}

/** The result is more than the true total with probability at most `failureProbability`. */
export function lowerBoundOnTotal(
  sample: SampledValues,
  totalControl: number,
  failureProbability: number,
): number {
  const groups = groupEqualWindows(sample)
  const bets = placeBets(sample, groups, totalControl)
  const wealth = (total: number): number =>
    bets.reduce((sum, { stake, logWealth }) => sum + Math.exp(logWealth - stake * total), 0)
  // Wealth falls as the claimed total rises, so bisection finds where the refuted totals end.
  const seen = groups.reduce((sum, { value, count }) => sum + value * count, 0)
  let low = seen
  let high = 2 * (totalControl + seen / sample.fraction)
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2
    if (wealth(middle) * failureProbability >= 1) low = middle
    else high = middle
  }
  return low
}

function placeBets(
  { fraction, maxControl }: SampledValues,
  groups: Group[],
  totalControl: number,
): Bet[] {
  const bets: Bet[] = []
  const place = (slope: number, stake: number, weight: number): void => {
    const atStart = Math.log(weight) + stake * slope * totalControl
    bets.push({ stake, logWealth: addLogFactors(atStart, groups, slope, stake, fraction) })
  }
  for (const slope of SLOPES) {
    for (const { betFraction, weight } of BETS_PER_SLOPE) {
      // The worst window has z = −slope × maxControl, and its factor is then 1 − betFraction.
      const stake = -Math.log1p(-betFraction * fraction) / (slope * maxControl)
      place(slope, stake, (weight * (1 - UNCONTROLLED_WEIGHT)) / SLOPES.length)
    }
  }
  // With no slope z is never negative, so any stake is allowed. These suit values of every scale.
  const scales = Math.ceil(Math.log2(32 * maxControl))
  for (let k = 0; k < scales; k++) place(0, fraction / 2 ** k, UNCONTROLLED_WEIGHT / scales)
  return bets
}

/** Adds the logarithm of the factor by which each kept window multiplies a bet's wealth. */
function addLogFactors(
  logWealth: number,
  groups: Group[],
  slope: number,
  stake: number,
  fraction: number,
): number {
  for (const { value, control, count } of groups) {
    logWealth += count * Math.log1p(Math.expm1(stake * (value - slope * control)) / fraction)
  }
  return logWealth
}

/** A large sample is mostly small windows, of which there are few kinds. */
function groupEqualWindows({ values, controls }: SampledValues): Group[] {
  const groups = new Map<string, Group>()
  for (let k = 0; k < values.length; k++) {
    const name = `${values[k]} ${controls[k]}`
    const group = groups.get(name)
    if (group) group.count++
    else groups.set(name, { value: values[k], control: controls[k], count: 1 })
  }
  return [...groups.values()]
}
