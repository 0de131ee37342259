// Which problems the algorithms for intervals and squares serve.

import type { Settings } from '../settings.js'

/** Describes `coversSquares` in the error for options that an algorithm does not serve. */
export const SQUARES_SCOPE = "problem 'cover' with metric 'l1' or 'linf' in the plane"

export function coversSquares({ problem, metric, dimensions }: Settings): boolean {
  return problem === 'cover' && metric !== 'l2' && dimensions === 2
}

export function coversLine({ problem, dimensions }: Settings): boolean {
  return problem === 'cover' && dimensions === 1
}
