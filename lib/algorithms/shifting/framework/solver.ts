// The interface of the algorithms that solve a single window. Users can implement it too.

import type { Point } from '../../../points.js'
import type { SummaryOps } from '../../../sketches/sampler.js'
import type { Effort } from '../../../solver/job.js'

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
 * A within-window algorithm. It sees the points of one window, and keeps a summary `S` of them.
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
  /** The most that `solve` can return. The lower it is, the narrower the bracket from a sample. */
  readonly maxValue: number
  /** The name that estimates give as their `algorithm`. Default `'custom'`. */
  readonly name?: string
  /** The size of one summary, for the estimates' `bytes`. Default 0. */
  readonly bytes?: number
  /** The worst `upper` / `lower` of one window, for the estimates' `ratio`. Default 1. */
  readonly ratio?: number
  /** Returns the summary of an empty window. */
  create(): S
  /**
   * Adds a point to a summary. `offset` is its position in radii from the window's corner. The
   * array may be reused, so copy it if you keep it.
   */
  add(summary: S, offset: Float64Array, point: Point): void
  /** Returns the window's optimum, or bounds on it. */
  solve(summary: S, context: WindowContext): number | WindowBounds | Promise<number | WindowBounds>
}

/** One of the package's own within-window algorithms. */
export interface BuiltInSolver<S> extends WindowSolver<S> {
  readonly bytes: number
  add(summary: S, offset: Float64Array): void
  /** How summaries are merged and stored. Only one-pass algorithms have it. */
  readonly summaryOps?: SummaryOps<S>
  /** Returns a copy that later points do not change. Only one-pass algorithms have it. */
  copy?(summary: S): S
  /** Ends a pass, and returns whether this window needs another. One-pass algorithms lack it. */
  endPass?(summary: S): boolean
}
