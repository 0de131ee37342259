/**
 * The default algorithm's state passes through three regimes as the points outgrow `maxBytes`. Each
 * has its own way to an answer.
 *
 *   regime        the state holds                    solved by
 *   exact points  the distinct points                solve/exact-points.ts
 *   complete      the occupied cells of all windows  solve/complete.ts
 *   sampled       the cells of a sample of windows   solve/sampled.ts
 *
 * The first two give a bracket that is certain. The third gives one that holds with the probability
 * `confidence`.
 */

import type { ByteReader, ByteWriter } from '../../collections/bytes.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Count } from '../../sketches/hyperloglog.js'
import { PointSet } from '../../sketches/point-set.js'
import { KEEP_ALL } from '../../sketches/window-sample.js'
import type { FormatVersion } from '../../snapshot/envelope.js'
import type { Answer, Prefilter, SolveContext, State } from '../algorithm.js'
import { complement } from '../complement.js'
import type { Settings } from '../settings.js'
import type { CertainResult } from './solve/certain-result.js'
import { solveAllWindows } from './solve/complete.js'
import { solveExactPoints } from './solve/exact-points.js'
import { Previews } from './solve/previews.js'
import { copySample, solveSample } from './solve/sampled.js'
import { readContent, writeContent, type Content } from './state/codec.js'
import { POINT_BYTES } from './state/format.js'
import { WindowLayout } from './state/layout.js'
import { WindowSummary } from './state/window-summary.js'
import { WindowedState } from './state/windowed.js'

export class AdaptiveState implements State {
  private readonly layout: WindowLayout
  private readonly previews: Previews
  private content: Content = new PointSet()

  constructor(
    settings: Settings,
    readonly format: FormatVersion,
  ) {
    this.layout = new WindowLayout(settings)
    this.previews = new Previews(this.layout)
  }

  get bytes(): number {
    const { content } = this
    // One byte says which kind of content follows, and four count the points.
    return 1 + (content instanceof PointSet ? 4 + POINT_BYTES * content.size : content.bytes)
  }

  /** Whether a window has been dropped. It allows for queued points only once `bytes` is read. */
  get sampled(): boolean {
    return this.content instanceof WindowedState && this.content.sampled
  }

  add(coords: Float64Array, from: number, to: number): void {
    const { content } = this
    if (content instanceof WindowedState) return content.add(coords, from, to)
    for (let i = from; i < to; i++) {
      content.add(coords[2 * i], coords[2 * i + 1])
      if (content.size > this.layout.maxExactPoints) return this.toWindows().add(coords, i + 1, to)
    }
  }

  prefilter(): Prefilter {
    const threshold = (): number | undefined =>
      this.content instanceof WindowedState ? this.content.prefilterThreshold : KEEP_ALL
    return {
      get threshold() {
        return threshold()
      },
      apply: (coords, from, to, limit, out) => {
        if (limit < KEEP_ALL) return this.toWindows().prefilter(coords, from, to, limit, out)
        // The main state may still hold exact points, so this one must not turn to windows yet.
        out.set(coords.subarray(2 * from, 2 * to))
        return to - from
      },
    }
  }

  *drain(): Task<void> {
    if (this.content instanceof WindowedState) yield* this.content.drain()
  }

  merge({ content }: this): void {
    if (content instanceof PointSet) this.add(content.coords, 0, content.size)
    else this.toWindows().merge(content)
  }

  write(out: ByteWriter): void {
    writeContent(this.content, this.format, out)
  }

  read(input: ByteReader): void {
    this.content = readContent(this.layout, this.format, input)
  }

  solve(context: SolveContext): Promise<Answer> {
    return this.answer(async (failureProbability) => {
      const parts = this.content instanceof WindowedState ? this.content.parts() : undefined
      if (parts && !parts.table.sample.complete) {
        return solveSample(this.layout, copySample(parts, failureProbability), context)
      }
      return (await this.solveCertain(context, false)).answer
    })
  }

  preview(context: SolveContext, added: number): Promise<Answer> {
    return this.answer((failureProbability) =>
      this.previews.next(this.content, failureProbability, context, added),
    )
  }

  /** Solves a state that is not sampled, and also places the discs if `withCentres` is set. */
  solveCertain(context: SolveContext, withCentres: boolean): Promise<CertainResult> {
    const { content, layout } = this
    if (content instanceof PointSet) {
      return solveExactPoints(layout, content.coords, context, withCentres)
    }
    const { table } = content.parts()
    const windows = WindowSummary.copy(table, table.sample.slots())
    return solveAllWindows(layout, windows, context, withCentres)
  }

  /** Calls `solve`. If a vertex cover was asked for, it turns the independent set into one. */
  private async answer(solve: (failureProbability: number) => Promise<Answer>): Promise<Answer> {
    const { problem, confidence } = this.layout.settings
    if (problem !== 'vertex-cover') return solve(1 - confidence)
    // The set takes half of the failure probability, and each bound on the count takes a quarter.
    const points = this.countPoints((1 - confidence) / 4)
    const independentSet = await solve((1 - confidence) / 2)
    return { ...independentSet, ...complement(points, independentSet, confidence) }
  }

  private countPoints(failureProbability: number): Count {
    const { content } = this
    if (content instanceof WindowedState) {
      return content.parts().counts.points!.count(failureProbability)
    }
    return { estimate: content.size, lower: content.size, upper: content.size, exact: true }
  }

  /** Leaves the regime of exact points, if the state is still in it. */
  private toWindows(): WindowedState {
    const { content } = this
    if (content instanceof WindowedState) return content
    return (this.content = new WindowedState(this.layout, content.coords))
  }
}
