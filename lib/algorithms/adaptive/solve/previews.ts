/**
 * Periodic estimates, which must cost little beside reading the stream. Most of them only bring the
 * last solve up to date: the points that proved its lower bound are still there, and the count of
 * lattice cells is always a cover.
 *
 * More points never need fewer discs, but they may have a smaller dominating set, because one late
 * point can dominate many early ones. Keeping `lower` is right for that problem only because these
 * solves are at effort `'fast'`, whose witnesses are more than 4 radii apart. No point, present or
 * future, dominates two of them. The packings of the other efforts rest on the present points.
 */

import { PointSet } from '../../../sketches/point-set.js'
import { KEEP_ALL } from '../../../sketches/window-sample.js'
import type { Answer, SolveContext } from '../../algorithm.js'
import type { Content } from '../state/codec.js'
import type { WindowLayout } from '../state/layout.js'
import type { WindowedParts } from '../state/windowed.js'
import { solveAllWindows } from './complete.js'
import { solveExactPoints } from './exact-points.js'
import { copySample, solveSample } from './sampled.js'

/** Solving an item costs about as much as reading 25 points, so this is a tenth of the reading. */
const POINTS_PER_ITEM = 250

/** Windows are solved again once the budget allows `min` items, or their cells have grown so much. */
const BUDGET_ITEMS = { min: 40_000, max: 1e6 }
const CELL_GROWTH = 1.6

/** Exact points are solved again if they are this few, or have grown by one part in 20. */
const FEW_POINTS = 2000
const POINT_GROWTH_PARTS = 20

export class Previews {
  /** How many items may be solved, given the points that were read since the last solve. */
  private budget = 0
  /** The best lower bound so far that does not rest on chance. */
  private certainLower = 0
  private last: Answer | undefined
  /** How many distinct points there were at the last solve, or lattice cells if it had windows. */
  private lastSize = 0
  private lastWasExact = true

  constructor(private readonly layout: WindowLayout) {}

  next(
    content: Content,
    failureProbability: number,
    context: SolveContext,
    added: number,
  ): Promise<Answer> {
    this.budget = Math.min(BUDGET_ITEMS.max, this.budget + added / POINTS_PER_ITEM)
    if (content instanceof PointSet) return this.ofPoints(content, context)
    return this.ofWindows(content.parts(), failureProbability, context)
  }

  private async ofPoints({ coords, size }: PointSet, context: SolveContext): Promise<Answer> {
    const { last } = this
    const gained = size - this.lastSize
    if (last && gained === 0) return last
    if (last && size > FEW_POINTS && gained < size / POINT_GROWTH_PARTS) {
      // Each new point needs at most one more disc.
      const estimate = (last.estimate * size) / this.lastSize
      return { ...last, estimate, upper: last.upper + gained }
    }
    const { answer } = await solveExactPoints(this.layout, coords, context, false)
    return this.remember(answer, size, true)
  }

  private async ofWindows(
    parts: WindowedParts,
    failureProbability: number,
    context: SolveContext,
  ): Promise<Answer> {
    const { layout, last } = this
    const { confidence } = layout.settings
    // The two bounds may come from different solves, so each takes half the failure probability.
    const cells = parts.counts.cells.count(failureProbability / 2)
    const grown = cells.estimate > CELL_GROWTH * this.lastSize
    if (last && !this.lastWasExact && this.budget < BUDGET_ITEMS.min && !grown) {
      const estimate = (last.estimate * cells.estimate) / this.lastSize
      return { estimate, lower: last.lower, upper: cells.upper, confidence, complete: false }
    }
    const maxItems = Math.max(this.budget, BUDGET_ITEMS.min)
    const sample = copySample(parts, failureProbability / 2, maxItems)
    this.budget = 0
    const answer =
      sample.threshold < KEEP_ALL
        ? await solveSample(layout, sample, context)
        : (await solveAllWindows(layout, sample.summaries, context, false)).answer
    return this.remember(answer, cells.estimate, false)
  }

  private remember(answer: Answer, size: number, exact: boolean): Answer {
    this.lastSize = size
    this.lastWasExact = exact
    this.last = { ...answer, lower: Math.max(answer.lower, this.certainLower) }
    if (answer.confidence === 1) this.certainLower = this.last.lower
    return this.last
  }
}
