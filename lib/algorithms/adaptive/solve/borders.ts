import { IndependentSet } from '../../../solver/lower/independent-set.js'
import { diameter, NeighbourIndex } from '../../../solver/spatial/neighbour-index.js'
import type { Task } from '../../../runtime/scheduler.js'
import { spanOf } from '../../../solver/job.js'
import type { ItemBuilder } from './items.js'
import type { WindowLayout } from '../state/layout.js'

/** Covers the tolerance, and the rounding of a place on a window's chart to 32 bits. */
const ROUNDING = 1e-4

/**
 * A lower bound for a window whose points lie along its borders, as those of a straight line may.
 * A margin would leave such a window with no witness. Here the witnesses may lie anywhere, and each
 * weighs 1/m, where m counts the windows that come within a set's span of it.
 *
 * These values add up over windows. A set holds at most one witness of each window, and if it holds
 * j in all, then each of them has m ≥ j. For an independent set, put the windows in random order
 * and keep each witness whose own window is the first of its m.
 */
export function* packToBorders(
  { tiling, problem, space }: WindowLayout,
  key: readonly number[],
  { items, witnesses, places }: ItemBuilder,
): Task<number> {
  // Where most points keep the margin, the usual bound is the better one.
  const inMargin = witnesses.slack.filter((slack) => slack === Infinity).length
  if (2 * inMargin <= witnesses.slack.length) return 0
  const span = spanOf(problem)
  const scene = yield* NeighbourIndex.of(space.shape, items, span)
  const apart = new IndependentSet(scene, (diameter(space.shape) * span) / 2)
  yield* apart.sweep()
  let sum = 0
  scene.source.forEach((item, k) => {
    if (!apart.chosen[k]) return
    const reach = span + items.slack[item] + ROUNDING
    sum += 1 / tiling.windowsNear(key, places[2 * item], places[2 * item + 1], reach).length
  })
  return sum
}
