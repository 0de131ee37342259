/**
 * A lower bound for a window whose points lie along its borders, as those of a straight line may.
 * The usual margin would leave such a window with no witness. Here the witnesses are an independent
 * set that may lie anywhere in the window. Each weighs 1/m, where m is the number of windows that
 * come within a set's span of it (2 for a disc), its own included.
 *
 * These values add up over windows. A set holds at most one witness of each window. If it holds j
 * witnesses in all, then each of them is near j windows, so together they weigh at most 1. For the
 * independent set problem, put the windows in random order and keep each witness whose own window
 * is the first of its m. The kept ones are independent, and their expected number is this sum.
 */

import type { Task } from '../../../runtime/scheduler.js'
import { spanOf } from '../../../solver/job.js'
import { IndependentSet } from '../../../solver/lower/independent-set.js'
import { diameter, NeighbourIndex } from '../../../solver/spatial/neighbour-index.js'
import type { WindowLayout } from '../state/layout.js'
import type { WindowItems } from './items.js'

/** Covers the tolerance, and the rounding of a window's chart coordinates to 32 bits. */
const ROUNDING = 1e-4

export function* packToBorders(
  { tiling, problem, space }: WindowLayout,
  key: readonly number[],
  { items, witnesses, chartCoords }: WindowItems,
): Task<number> {
  // Where most points keep the margin, the usual bound is the better one.
  const { slack } = witnesses
  let inMargin = 0
  for (let item = 0; item < slack.length; item++) inMargin += Number(slack[item] === Infinity)
  if (2 * inMargin <= slack.length) return 0
  const span = spanOf(problem)
  const index = yield* NeighbourIndex.of(space.shape, items, span)
  const independent = new IndependentSet(index, (diameter(space.shape) * span) / 2)
  yield* independent.sweep()
  let sum = 0
  index.source.forEach((item, k) => {
    if (!independent.chosen[k]) return
    const reach = span + items.slack[item] + ROUNDING
    sum +=
      1 / tiling.windowsNear(key, chartCoords[2 * item], chartCoords[2 * item + 1], reach).length
  })
  return sum
}
