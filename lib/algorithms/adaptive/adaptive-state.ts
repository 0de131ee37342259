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
 * `confidence`. On the way from the second to the third the cells get coarser (state/ladder.ts).
 * Where that costs more than sampling would, a complete state is solved as a sample too.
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
import { solveLargeCover } from './solve/large-cover.js'
import { Previews } from './solve/previews.js'
import { copySample, needsFineCells, solveSample } from './solve/sampled.js'
import { LARGE_COVER } from './solve/tuning.js'
import { readContent, writeContent, type Content } from './state/codec.js'
import { POINT_BYTES } from './state/format.js'
import { WindowLayout } from './state/layout.js'
import { bytesToKeepAll } from './state/sizing-hint.js'
import { WindowSummary } from './state/window-summary.js'
import { WindowedState } from './state/windowed.js'

/** The first points may be mostly duplicates, so room is made for no more than this many. */
const MAX_RESERVED_POINTS = 1024

export class AdaptiveState implements State {
  private layout: WindowLayout
  private previews: Previews
  private content: Content = new PointSet()

  constructor(settings: Settings, format: FormatVersion) {
    this.layout = WindowLayout.of(settings, format)
    this.previews = new Previews(this.layout)
  }

  get format(): FormatVersion {
    return this.layout.format
  }

  get bytes(): number {
    const { content } = this
    // One byte says which kind of content follows, and four count the points.
    return 1 + (content instanceof PointSet ? 4 + POINT_BYTES * content.size : content.bytes)
  }

  /** Whether a window has been dropped. It allows for every point only after an exact `drain`. */
  get sampled(): boolean {
    return this.content instanceof WindowedState && this.content.sampled
  }

  add(coords: Float64Array, from: number, to: number): void {
    const { content } = this
    this.previews.follow(coords, from, to)
    if (content instanceof WindowedState) return content.add(coords, from, to)
    content.reserve(Math.min(to - from, MAX_RESERVED_POINTS))
    for (let i = from; i < to; i++) {
      content.add(coords[2 * i], coords[2 * i + 1])
      if (content.size > this.layout.maxExactPoints) return this.toWindows().add(coords, i + 1, to)
    }
  }

  prefilter(): Prefilter {
    const windowed = (): WindowedState | undefined =>
      this.content instanceof WindowedState ? this.content : undefined
    return {
      get threshold() {
        return windowed()?.hasFewWindows ? undefined : (windowed()?.threshold ?? KEEP_ALL)
      },
      get deferrable() {
        return windowed()?.deferrable ?? KEEP_ALL
      },
      apply: (coords, from, to, wanted, out) => {
        const filters = wanted.least > 0 || wanted.threshold < KEEP_ALL
        if (filters) return this.toWindows().prefilter(coords, from, to, wanted, out)
        // The main state may still hold exact points, so this one must not turn to windows yet.
        out.set(coords.subarray(2 * from, 2 * to))
        return to - from
      },
    }
  }

  *drain(exact: boolean): Task<void> {
    if (this.content instanceof WindowedState) yield* this.content.drain(exact)
  }

  /** The result has the later of the two formats. */
  merge(other: this): void {
    if (other.format > this.format) this.upgrade(other.format)
    this.mergeContent(other.content)
  }

  write(out: ByteWriter): void {
    writeContent(this.content, this.format, out)
  }

  read(input: ByteReader): void {
    this.content = readContent(this.layout, input)
  }

  solve(context: SolveContext): Promise<Answer> {
    return this.answer((failureProbability) => this.solveAsAsked(failureProbability, context))
  }

  refine(context: SolveContext): Promise<void> {
    return this.previews.refine(() => this.solveAsAsked(this.failureProbability / 2, context))
  }

  bytesToKeepAll(): number | undefined {
    return this.content instanceof WindowedState ? bytesToKeepAll(this.content.parts()) : undefined
  }

  preview(context: SolveContext): Promise<Answer> {
    return this.answer((failureProbability) =>
      this.previews.next(this.content, failureProbability, context),
    )
  }

  /** Solves a state that is not sampled, and also places the discs if `withCentres` is set. */
  solveCertain(context: SolveContext, withCentres: boolean): Promise<CertainResult> {
    const { content, layout } = this
    if (content instanceof PointSet) {
      const savesMemory = withCentres && ['fast', 'balanced'].includes(context.effort)
      return savesMemory && content.size > LARGE_COVER.wholePoints
        ? solveLargeCover(layout, content.coords, context)
        : solveExactPoints(layout, content.coords, context, withCentres)
    }
    const { ladder } = content.parts()
    const windows = WindowSummary.copy(ladder, ladder.table.sample.slots())
    return solveAllWindows(layout, windows, context, withCentres)
  }

  /** What the solver's problem may use. For a vertex cover, the count of points takes the rest. */
  private get failureProbability(): number {
    const { problem, confidence } = this.layout.settings
    return (1 - confidence) / (problem === 'vertex-cover' ? 2 : 1)
  }

  /** Solves the solver's problem in the way that suits the regime. */
  private async solveAsAsked(failureProbability: number, context: SolveContext): Promise<Answer> {
    const { content, layout } = this
    const parts = content instanceof WindowedState ? content.parts() : undefined
    if (!parts || parts.ladder.rung.fineThreshold === KEEP_ALL) {
      return (await this.solveCertain(context, false)).answer
    }
    const { complete } = parts.ladder.table.sample
    const { coarseBits } = parts.ladder.rung
    const sample = copySample(parts, failureProbability, context.effort)
    if (!complete || (await needsFineCells(layout, sample.summaries, coarseBits, context))) {
      return solveSample(layout, sample, context)
    }
    return (await solveAllWindows(layout, sample.summaries, context, false)).answer
  }

  /** Calls `solve`. If a vertex cover was asked for, it turns the independent set into one. */
  private async answer(solve: (failureProbability: number) => Promise<Answer>): Promise<Answer> {
    const { problem, confidence } = this.layout.settings
    if (problem !== 'vertex-cover') return solve(this.failureProbability)
    const points = this.countPoints(this.failureProbability / 2)
    const independentSet = await solve(this.failureProbability)
    return { ...independentSet, ...complement(points, independentSet, confidence) }
  }

  private mergeContent(content: Content): void {
    if (content instanceof PointSet) return this.add(content.coords, 0, content.size)
    this.previews.forget()
    this.toWindows().merge(content)
  }

  private upgrade(format: FormatVersion): void {
    const { content } = this
    this.layout = new WindowLayout(this.layout.settings, format)
    this.previews = new Previews(this.layout)
    this.content = new PointSet()
    this.mergeContent(content)
  }

  private countPoints(failureProbability: number): Count {
    const { content } = this
    if (content instanceof WindowedState) {
      return content.parts(false).counts.points!.count(failureProbability)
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
