// The `multi-pass` algorithm covers points on a line within a factor of 1 + 1/ℓ, in ⌈ℓ/2⌉ passes.
// In the plane it covers each strip as a line (see strips.ts), which doubles the factor.
//
// It solves windows of length 2ℓ exactly with the greedy algorithm for intervals. Some optimal
// cover starts an interval at the leftmost point and ends one at the rightmost point. Each pass
// therefore finds the two extreme points that are still uncovered, and places an interval at each:
//
//     [ pass 1 ]  [ pass 2 ]   · ·· ·   [ pass 2 ] [ pass 1 ]
//
// Source: Liaw, Liu and Reiss (CCCG 2018), section 6.1, who place one interval per pass.

import { defineSeveralPasses } from './framework/index.js'
import type { BuiltInSolver } from './framework/solver.js'
import { emptySpan, extendSpan, intervalsFor, type Span } from './intervals.js'
import { coversLine, coversSquares, SQUARES_SCOPE } from './scopes.js'

/** A greedy cover in progress. Its span is that of the uncovered points seen in this pass. */
interface PartialCover extends Span {
  /** The number of intervals placed so far. */
  count: number
  /** Those intervals cover every point up to `leftEnd` and every point from `rightStart` on. */
  leftEnd: number
  rightStart: number
}

function greedySolver(windowSize: number): BuiltInSolver<PartialCover> {
  return {
    maxValue: windowSize,
    // A summary is four doubles and a 32-bit count.
    bytes: 36,
    create: () => ({ min: Infinity, max: -Infinity, count: 0, leftEnd: -1, rightStart: Infinity }),
    add(cover, offset) {
      if (offset[0] > cover.leftEnd && offset[0] < cover.rightStart) extendSpan(cover, offset[0])
    },
    endPass(cover) {
      const { min, max, count } = cover
      // Two intervals cover a span of up to 4, which `solve` counts without another pass.
      if (!(max - min > 4)) return false
      Object.assign(cover, emptySpan(), { count: count + 2, leftEnd: min + 2, rightStart: max - 2 })
      return true
    },
    solve: (cover) => cover.count + intervalsFor(cover),
  }
}

export const multiPass = defineSeveralPasses({
  scope: `${SQUARES_SCOPE}, or with dimensions 1`,
  serves: (settings) => coversLine(settings) || coversSquares(settings),
  // These take two and three passes.
  windowSizes: () => [4, 6],
  scheme: ({ dimensions }, windowSize) => ({
    sizes: dimensions === 1 ? [windowSize] : [windowSize, 1],
    solver: greedySolver(windowSize),
  }),
})
