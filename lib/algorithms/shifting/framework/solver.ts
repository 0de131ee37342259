import type { Bracket } from '../../../bracket.js'
import { invalidOption } from '../../../errors.js'
import type { Point } from '../../../points.js'
import type { Sample } from '../../../sketches/sampler.js'
import type { Effort } from '../../../solver/job.js'
import { giveWay } from '../../../runtime/scheduler.js'
import type { Answer } from '../../algorithm.js'
import type { Routing } from './routing.js'

/** Bounds on the optimum inside one window. */
export interface WindowBounds {
  lower: number
  upper: number
}

export interface WindowContext {
  effort: Effort
  signal?: AbortSignal
}

/**
 * A within-window algorithm. It sees the points of one window, and keeps of them a summary `S`.
 *
 * @example
 * // Intervals on a line, for windows of size 2.
 * const solver = {
 *   maxValue: 2,
 *   create: () => ({ min: Infinity, max: -Infinity }),
 *   add(span, [x]) {
 *     span.min = Math.min(span.min, x)
 *     span.max = Math.max(span.max, x)
 *   },
 *   solve: ({ min, max }) => (max - min > 2 ? 2 : 1),
 * }
 */
export interface WindowSolver<S = unknown> {
  /** No window is worth more. The lower it is, the narrower the bracket from a sample. */
  readonly maxValue: number
  /** What estimates give as their `algorithm`. Default `'custom'`. */
  readonly name?: string
  /** The size of one summary, for the estimates' `bytes`. Default 0. */
  readonly bytes?: number
  /** The worst `upper` / `lower` of one window, for the estimates' `ratio`. Default 1. */
  readonly ratio?: number
  /** The summary of an empty window. */
  create(): S
  /** `offset` is the point's place in radii from the window's corner; copy it to keep it. */
  add(summary: S, offset: Float64Array, point: Point): void
  /** The window's optimum, or bounds on it. */
  solve(summary: S, context: WindowContext): number | WindowBounds | Promise<number | WindowBounds>
}

/** What solving needs of a solver. */
type Valuer<S> = Pick<WindowSolver<S>, 'maxValue' | 'ratio' | 'solve'>

/** Solves the windows drawn at each shift, and applies the shifting lemma to their sums. */
export async function solveSamples<S>(
  draws: Iterable<Sample<S>>,
  solver: Valuer<S>,
  routing: Routing,
  confidence: number,
  context: WindowContext,
): Promise<Answer> {
  const totals: Bracket[] = []
  let spread = 1
  let complete = true
  for (const draw of draws) {
    const sum = await sumValues(draw, solver, context)
    const low = draw.scale(sum.lower, solver.maxValue, routing.failureProbability)
    const high = draw.scale(sum.upper, solver.maxValue, routing.failureProbability)
    const estimate = (low.estimate + high.estimate) / 2
    totals.push({ lower: low.lower, estimate, upper: high.upper })
    complete &&= draw.complete
    if (high.lower > 0) spread = Math.max(spread, high.upper / high.lower)
  }
  const total = routing.packing ? bestPacking(totals, routing) : bestCover(totals, routing)
  const certain = complete && (!routing.random || (!routing.packing && total.upper === 0))
  // Where a solver fell short of its own ratio, only the bracket is left to vouch for one.
  const shown = total.upper / (total.lower || 1)
  const promised = (solver.ratio ?? 1) * routing.factor * spread
  const ratio = shown > promised * (1 + 1e-9) ? shown : promised
  return { ...total, confidence: certain ? 1 : confidence, complete, ratio }
}

/** Every shift gives a cover. The mean over all shifts, or the least of a few, is a small one. */
function bestCover(totals: Bracket[], { random, factor }: Routing): Bracket {
  const lowers = totals.map(({ lower }) => lower)
  return {
    estimate: Math.min(...totals.map(({ estimate }) => estimate)),
    lower: (random ? Math.min(...lowers) : mean(lowers)) / factor,
    upper: Math.min(...totals.map(({ upper }) => upper)),
  }
}

function bestPacking(totals: Bracket[], { random, factor }: Routing): Bracket {
  const uppers = totals.map(({ upper }) => upper)
  return {
    // The margins cost a crowded input next to nothing, and a sparse one the whole factor.
    estimate: Math.max(...totals.map(({ estimate }) => estimate)) * Math.sqrt(factor),
    lower: Math.max(...totals.map(({ lower }) => lower)),
    upper: (random ? Math.max(...uppers) : mean(uppers)) * factor,
  }
}

async function sumValues<S>(
  { summaries, weights }: Sample<S>,
  solver: Valuer<S>,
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
