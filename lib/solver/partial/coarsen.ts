/** A smaller stand-in for dense demand, with one item for each cell of a grid. */

import type { Shape } from '../../geometry/space.js'
import type { Task } from '../../runtime/scheduler.js'
import { cellsOf, slackAround } from '../spatial/cells.js'
import { selectItems } from '../spatial/neighbour-index.js'
import { PAUSE_MASK } from '../work-meter.js'
import type { Demand } from './problem.js'

/**
 * Each cell becomes an item at its centre of mass, with a slack that takes in all of its points. It
 * returns nothing if there are more than `limit` cells.
 */
export function* mergeDemand(
  shape: Shape,
  demand: Demand,
  width: number,
  limit: number,
): Task<Demand | undefined> {
  const cells = yield* cellsOf(demand.coords, width, limit)
  if (!cells) return undefined
  const { labels, firsts } = cells
  const { coords } = yield* selectItems(demand, firsts)
  const weights = new Float64Array(firsts.length)
  for (let item = 0; item < labels.length; item++) {
    const cell = labels[item]
    const share = demand.weights[item] / (weights[cell] += demand.weights[item])
    for (let axis = 0; axis < 3; axis++) {
      coords[3 * cell + axis] += share * (demand.coords[3 * item + axis] - coords[3 * cell + axis])
    }
    if ((item & PAUSE_MASK) === PAUSE_MASK) yield
  }
  for (let at = 0; shape.curvature > 0 && at < coords.length; at += 3) {
    // A centre of mass lies a little under the surface.
    const height = shape.curvature * Math.hypot(coords[at], coords[at + 1], coords[at + 2])
    for (let axis = 0; axis < 3; axis++) coords[at + axis] /= height
    if ((at & PAUSE_MASK) === PAUSE_MASK) yield
  }
  return { coords, weights, slack: yield* slackAround(shape, coords, demand, labels) }
}
