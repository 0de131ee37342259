// The `intervals` algorithm covers points on a line in one pass, within a factor of 3/2.
//
// A disc on a line is an interval of length 2. The windows have length 4, at two shifts:
//
//     shift 0   [-------)[-------)[-------)
//     shift 1       [-------)[-------)
//
// A window keeps only its leftmost and its rightmost point. It needs two intervals if they are more
// than 2 apart and one otherwise, so every window is solved exactly. The only loss is that of
// shifting, which is 1 + 1/ℓ with ℓ = 2.
//
// Source: Liaw, Liu and Reiss (CCCG 2018), section 4.2, who take it from Cabello and Pérez-Lantero.

import { defineOnePass } from './framework/index.js'
import type { BuiltInSolver } from './framework/solver.js'
import { coversLine } from './scopes.js'

/** The range of some points' offsets in a window. It is empty if `min` is above `max`. */
export interface Span {
  min: number
  max: number
}

export function emptySpan(): Span {
  return { min: Infinity, max: -Infinity }
}

export function extendSpan(span: Span, x: number): void {
  if (x < span.min) span.min = x
  if (x > span.max) span.max = x
}

/** The number of intervals that cover the points of a span whose length is at most 4. */
export function intervalsFor({ min, max }: Span): number {
  return min > max ? 0 : max - min > 2 ? 2 : 1
}

/** Solves a window of length 4 along the first axis. A summary is two doubles. */
export const spanSolver: BuiltInSolver<Span> = {
  maxValue: 2,
  bytes: 16,
  create: emptySpan,
  add: (span, offset) => extendSpan(span, offset[0]),
  solve: intervalsFor,
  copy: ({ min, max }) => ({ min, max }),
  summaryOps: {
    create: emptySpan,
    merge(into, { min, max }) {
      extendSpan(into, min)
      extendSpan(into, max)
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

export const intervals = defineOnePass({
  scope: "problem 'cover' with dimensions 1",
  serves: coversLine,
  windowSizes: 2,
  scheme: () => ({ sizes: [2], solver: spanSolver }),
})
