/**
 * Periodic estimates, which must cost little beside reading the stream. They use the solver at
 * effort `'fast'`, and keep what it found for as long as that stays true:
 *
 * - A lower bound stays true, because the points that proved it are still there.
 * - An upper bound stays true if a disc is added for each new point or cell.
 *
 * When the stream leaves time to spare, `refine` solves at the sketch's own effort, and later
 * estimates start from that answer in the same way.
 *
 * More points never need fewer discs, but they may have a smaller dominating set, because one late
 * point can dominate many early ones. For that problem a lower bound is kept only from effort
 * `'fast'`, whose witnesses are more than 4 radii apart. No point, present or future, dominates two
 * of them. The packings of the other efforts rest on the present points.
 */

import { RUN_POINTS, threadRun } from '../../../kernels/run.js'
import { PointSet } from '../../../sketches/point-set.js'
import type { Answer, SolveContext } from '../../algorithm.js'
import type { Content } from '../state/codec.js'
import type { WindowLayout } from '../state/layout.js'
import { locateRun } from '../state/locate-run.js'
import { solveExactPoints } from './exact-points.js'
import { WindowPreviews } from './window-previews.js'

/** Exact points are solved again if they are this few, or have grown by this fraction. */
const FEW_POINTS = 2000
const POINT_GROWTH = 0.05

/** Following a refined answer costs time for each point, so it is given up after this many. */
const MAX_FOLLOWED_POINTS = 200_000

/** An answer at the sketch's own effort, and the lattice cells of the points that came after it. */
interface Refinement {
  /** It is undefined while the solve is under way. */
  answer?: Answer
  newCells: PointSet
  newPoints: number
}

export class Previews {
  private lastOfPoints?: { answer: Answer; size: number }
  private ofWindows?: WindowPreviews
  private refinements: Refinement[] = []

  constructor(private readonly layout: WindowLayout) {}

  /** Takes note of points that the state is about to add. */
  follow(coords: Float64Array, from: number, to: number): void {
    this.ofWindows?.follow(to - from)
    if (this.refinements.length === 0) return
    this.refinements = this.refinements.filter(
      (refinement) => (refinement.newPoints += to - from) <= MAX_FOLLOWED_POINTS,
    )
    const run = threadRun()
    for (let start = from; start < to && this.refinements.length > 0; start += RUN_POINTS) {
      const count = Math.min(RUN_POINTS, to - start)
      locateRun(this.layout, coords, start, count, run)
      for (const { newCells } of this.refinements) {
        for (let k = 0; k < count; k++) newCells.add(run.cellColumns[k], run.cellRows[k])
      }
    }
  }

  /** Call it when the state gains points that `follow` has not seen. */
  forget(): void {
    this.ofWindows = undefined
    this.refinements = []
  }

  /** `solve` must answer for the points so far, with half of the failure probability. */
  async refine(solve: () => Promise<Answer>): Promise<void> {
    const refinement: Refinement = { newCells: new PointSet(), newPoints: 0 }
    this.refinements = [...this.refinements.filter(({ answer }) => answer), refinement]
    refinement.answer = await solve()
    this.refinements = this.refinements.filter((other) => other === refinement)
  }

  async next(content: Content, failureProbability: number, context: SolveContext): Promise<Answer> {
    const refinement = this.refinements.find(({ answer }) => answer)
    if (refinement?.newPoints === 0) return refinement.answer!
    const refined = refinement && this.extend(refinement)
    const answer = await (content instanceof PointSet
      ? this.ofPoints(content, context)
      : (this.ofWindows ??= new WindowPreviews(this.layout)).next(
          content.parts(false),
          failureProbability / 2,
          context,
        ))
    if (!refined) return answer
    return {
      estimate: refined.estimate,
      lower: Math.max(answer.lower, refined.lower),
      upper: Math.min(answer.upper, refined.upper),
      confidence: Math.min(answer.confidence, refined.confidence),
      complete: answer.complete && refined.complete,
    }
  }

  /** A refined answer, made to hold for the points that came after it too. */
  private extend({ answer, newCells }: Refinement): Answer {
    const lower = this.layout.problem === 'dominating-set' ? 0 : answer!.lower
    return { ...answer!, lower, upper: answer!.upper + newCells.size }
  }

  private async ofPoints({ coords, size }: PointSet, context: SolveContext): Promise<Answer> {
    const last = this.lastOfPoints
    const gained = size - (last?.size ?? 0)
    if (last && gained === 0) return last.answer
    if (last && size > FEW_POINTS && gained < POINT_GROWTH * size) {
      const { estimate, upper } = last.answer
      return { ...last.answer, estimate: (estimate * size) / last.size, upper: upper + gained }
    }
    const { answer } = await solveExactPoints(this.layout, coords, context, false)
    answer.lower = Math.max(answer.lower, last?.answer.lower ?? 0)
    this.lastOfPoints = { answer, size }
    return answer
  }
}
