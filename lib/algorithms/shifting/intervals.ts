import type { Settings } from '../settings.js'
import { onePass, severalPasses } from './framework/index.js'
import type { Method, BuiltInSolver } from './framework/plan.js'

interface Span {
  min: number
  max: number
}

/** What is left of a window once `count` intervals have covered both its ends. */
interface Remainder extends Span {
  count: number
  after: number
  before: number
}

export const SQUARES = "problem 'cover' with metric 'l1' or 'linf' in the plane"

export function coversSquares({ problem, metric, dimensions }: Settings): boolean {
  return problem === 'cover' && metric !== 'l2' && dimensions === 2
}

function coversLine({ problem, dimensions }: Settings): boolean {
  return problem === 'cover' && dimensions === 1
}

function stretch(span: Span, x: number): void {
  if (x < span.min) span.min = x
  if (x > span.max) span.max = x
}

/** The intervals that a span of at most 4 needs. */
function intervalsFor({ min, max }: Span): number {
  return min > max ? 0 : max - min > 2 ? 2 : 1
}

const emptySpan = (): Span => ({ min: Infinity, max: -Infinity })

/** In a window 4 long, the two extreme points settle the optimum. */
const extremes: BuiltInSolver<Span> = {
  maxValue: 2,
  bytes: 16,
  create: emptySpan,
  add: (span, offset) => stretch(span, offset[0]),
  solve: intervalsFor,
  copy: ({ min, max }) => ({ min, max }),
  summaryOps: {
    create: emptySpan,
    merge(into, { min, max }) {
      stretch(into, min)
      stretch(into, max)
    },
    write({ min, max }, out) {
      out.f64(min)
      out.f64(max)
    },
    read(input) {
      const span = { min: input.f64(), max: input.f64() }
      input.check(span.min >= 0 && span.min <= span.max && span.max < 4, 'a span is out of range')
      return span
    },
  },
}

/** The greedy cover is optimal from either end, so each pass places an interval at both. */
function greedy(windowSize: number): BuiltInSolver<Remainder> {
  return {
    maxValue: windowSize,
    bytes: 36,
    create: () => ({ min: Infinity, max: -Infinity, count: 0, after: -1, before: Infinity }),
    add(rest, offset) {
      if (offset[0] > rest.after && offset[0] < rest.before) stretch(rest, offset[0])
    },
    endPass(rest) {
      const { min, max, count } = rest
      if (!(max - min > 4)) return false
      Object.assign(rest, emptySpan(), { count: count + 2, after: min + 2, before: max - 2 })
      return true
    },
    solve: (rest) => rest.count + intervalsFor(rest),
  }
}

/** In the plane a window is one diameter high, so that only x matters within it. */
function alongX<S>({ windowSize, dimensions }: Settings, solver: BuiltInSolver<S>): Method<S> {
  return { sizes: [windowSize!, 1].slice(0, dimensions), solver }
}

/** After Cabello and Pérez-Lantero: windows 4 long, at both shifts. */
export const intervals = onePass({
  scope: "problem 'cover' with dimensions 1",
  serves: coversLine,
  windowSizes: 2,
  method: (settings) => alongX(settings, extremes),
})

/** `intervals` in each strip of height 2. */
export const strips = onePass({
  scope: SQUARES,
  serves: coversSquares,
  windowSizes: 2,
  method: (settings) => alongX(settings, extremes),
})

/** The optimal cover of longer windows, of the line or of each strip. */
export const multiPass = severalPasses({
  scope: `${SQUARES}, or with dimensions 1`,
  serves: (settings) => coversLine(settings) || coversSquares(settings),
  windowSizes: () => [4, 6],
  method: (settings) => alongX(settings, greedy(settings.windowSize!)),
})
