// Turns the sampled windows into an answer. It solves each window, scales each shift's sum up to
// all of that shift's windows, and applies the shifting lemma to those totals.

import type { Bracket } from '../../../bracket.js'
import { invalidOption } from '../../../errors.js'
import { giveWay } from '../../../runtime/scheduler.js'
import type { Sample } from '../../../sketches/sampler.js'
import type { Answer } from '../../algorithm.js'
import type { Routing } from './routing.js'
import type { WindowBounds, WindowContext, WindowSolver } from './solver.js'

/** Two ratios that differ by less than this fraction are equal but for rounding. */
const RATIO_ROUNDING = 1e-9

/** The part of a solver that is needed once the summaries are complete. */
type SummarySolver<S> = Pick<WindowSolver<S>, 'maxValue' | 'ratio' | 'solve'>

/** `samples` has one sample for each shift of the routing. */
export async function solveSamples<S>(
  samples: Iterable<Sample<S>>,
  solver: SummarySolver<S>,
  routing: Routing,
  confidence: number,
  context: WindowContext,
): Promise<Answer> {
  const totals: Bracket[] = []
  // The largest ratio between the two sampling bounds at any shift.
  let samplingRatio = 1
  let complete = true
  for (const sample of samples) {
    const sum = await sumValues(sample, solver, context)
    const low = sample.scale(sum.lower, solver.maxValue, routing.failureProbability)
    const high = sample.scale(sum.upper, solver.maxValue, routing.failureProbability)
    const estimate = (low.estimate + high.estimate) / 2
    totals.push({ lower: low.lower, estimate, upper: high.upper })
    complete &&= sample.complete
    if (high.lower > 0) samplingRatio = Math.max(samplingRatio, high.upper / high.lower)
  }
  const total = routing.packing ? bestPacking(totals, routing) : bestCover(totals, routing)
  // Random shifts leave a chance of error even without sampling, unless there was nothing to cover.
  const certain = complete && (!routing.random || (!routing.packing && total.upper === 0))
  // If the solver missed its promised ratio in some window, the bracket can be wider than promised.
  // The ratio of the bracket itself is then the only one that is proved.
  const bracketRatio = total.upper / (total.lower || 1)
  const promised = (solver.ratio ?? 1) * routing.factor * samplingRatio
  const ratio = bracketRatio > promised * (1 + RATIO_ROUNDING) ? bracketRatio : promised
  return { ...total, confidence: certain ? 1 : confidence, complete, ratio }
}

/**
 * Every shift gives a cover, so the least total is an upper bound. The mean over all shifts, or the
 * least of the random ones, is at most `factor` times the optimum, which gives the lower bound.
 */
function bestCover(totals: Bracket[], { random, factor }: Routing): Bracket {
  const lowers = totals.map(({ lower }) => lower)
  return {
    estimate: Math.min(...totals.map(({ estimate }) => estimate)),
    lower: (random ? Math.min(...lowers) : mean(lowers)) / factor,
    upper: Math.min(...totals.map(({ upper }) => upper)),
  }
}

/** The mirror image of `bestCover`: every shift gives an independent set, and so a lower bound. */
function bestPacking(totals: Bracket[], { random, factor }: Routing): Bracket {
  const uppers = totals.map(({ upper }) => upper)
  return {
    // Dropping the windows' margins costs a dense input almost nothing and a sparse input the whole
    // factor. The estimate takes the geometric mean of the two cases.
    estimate: Math.max(...totals.map(({ estimate }) => estimate)) * Math.sqrt(factor),
    lower: Math.max(...totals.map(({ lower }) => lower)),
    upper: (random ? Math.max(...uppers) : mean(uppers)) * factor,
  }
}

/** Solves each window of a sample, and returns the weighted sums of their bounds. */
async function sumValues<S>(
  { summaries, weights }: Sample<S>,
  solver: SummarySolver<S>,
  context: WindowContext,
): Promise<WindowBounds> {
  const sum = { lower: 0, upper: 0 }
  for (let i = 0; i < summaries.length; i++) {
    await giveWay(context.signal)
    const value = await solver.solve(summaries[i], context)
    const { lower, upper } =
      typeof value === 'number' ? { lower: value, upper: value } : { ...value }
    if (!(lower >= 0 && lower <= upper && upper <= solver.maxValue)) {
      const expected = `one whose solve gives a number, or { lower, upper }, from 0 to its maxValue of ${solver.maxValue}`
      throw invalidOption('solver', expected, value)
    }
    sum.lower += weights[i] * lower
    sum.upper += weights[i] * upper
  }
  return sum
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length
}
