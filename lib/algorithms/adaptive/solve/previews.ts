import { PointSet } from '../../../sketches/point-set.js'
import { PRIORITIES } from '../../../sketches/window-sample.js'
import type { Answer, SolveContext } from '../../algorithm.js'
import type { WindowLayout } from '../state/layout.js'
import { draw, solveSample } from './sampled.js'
import { solvePoints, solveWindows } from './complete.js'
import type { Settled, Windowed } from '../state/windowed.js'

/** Solving an item costs about as much as reading 25 points, so this is a tenth of the reading. */
const POINTS_AN_ITEM = 250

/** A preview of windows waits until it can solve the least number of items, or the count has grown. */
const ITEMS = { least: 40_000, most: 1e6 }
const GROWTH = 1.6

/** So few points are solved afresh every time. */
const FEW_POINTS = 2000

/**
 * Estimates along the stream. Most only bring the last solve up to date: the points that proved
 * its lower bound are still there, and the count of lattice cells is always a cover.
 *
 * More points never need fewer discs, but they may have a smaller dominating set, because one late
 * point can dominate many early ones. Keeping `lower` is right for that problem only because these
 * solves are at effort `'fast'`, whose witnesses are more than 4 radii apart. No point, present or
 * future, dominates two of them. The packings of the other efforts rest on the present points.
 */
export class Previews {
  /** How many items the points read so far have paid for. */
  private credit = 0
  /** The best lower bound so far that rests on no chance. */
  private certain = 0
  private last: Answer | undefined
  /** The distinct points or the lattice cells at the last solve, and whether those were points. */
  private size = 0
  private exact = true

  constructor(private readonly layout: WindowLayout) {}

  next(
    content: PointSet | Windowed,
    failure: number,
    context: SolveContext,
    added: number,
  ): Promise<Answer> {
    this.credit = Math.min(ITEMS.most, this.credit + added / POINTS_AN_ITEM)
    if (content instanceof PointSet) return this.ofPoints(content, context)
    return this.ofWindows(content.settle(), failure, context)
  }

  private async ofPoints({ coords, size }: PointSet, context: SolveContext): Promise<Answer> {
    const { last } = this
    const gained = size - this.size
    if (last && gained === 0) return last
    if (last && size > FEW_POINTS && gained < size / 20) {
      const estimate = (last.estimate * size) / this.size
      return { ...last, estimate, lower: last.lower, upper: last.upper + gained }
    }
    const { bracket } = await solvePoints(this.layout, coords, context, false)
    return this.remember(bracket, size, true)
  }

  private async ofWindows(state: Settled, failure: number, context: SolveContext): Promise<Answer> {
    const { layout, last } = this
    const { confidence } = layout.settings
    // The lower bound may come from an earlier solve, so the two bounds take half the chance each.
    const cells = state.cells.count(failure / 2)
    const due = this.exact || this.credit >= ITEMS.least || cells.estimate > GROWTH * this.size
    if (last && !due) {
      const estimate = (last.estimate * cells.estimate) / this.size
      const upper = cells.upper
      return { estimate, lower: last.lower, upper, confidence, complete: false }
    }
    const sample = draw(state, failure / 2, Math.max(this.credit, ITEMS.least))
    this.credit = 0
    if (sample.priorities.at(-1)! < PRIORITIES)
      return this.remember(await solveSample(layout, sample, context), cells.estimate, false)
    const { bracket } = await solveWindows(layout, sample.summaries, context, false)
    return this.remember(bracket, cells.estimate, false)
  }

  private remember(bracket: Answer, size: number, exact: boolean): Answer {
    this.size = size
    this.exact = exact
    this.last = { ...bracket, lower: Math.max(bracket.lower, this.certain) }
    if (bracket.confidence === 1) this.certain = Math.max(this.certain, bracket.lower)
    return this.last
  }
}
