import type { ByteReader, ByteWriter } from '../../collections/bytes.js'
import type { Count } from '../../sketches/hyperloglog.js'
import { PointSet } from '../../sketches/point-set.js'
import { PRIORITIES } from '../../sketches/window-sample.js'
import type { Task } from '../../runtime/scheduler.js'
import { complement } from '../complement.js'
import type { Settings } from '../settings.js'
import type { Answer, SolveContext, State } from '../algorithm.js'
import { WindowLayout } from './state/layout.js'
import { Previews } from './solve/previews.js'
import { draw, solveSample } from './solve/sampled.js'
import { solvePoints, solveWindows, type Solved } from './solve/complete.js'
import { Windowed } from './state/windowed.js'

/** The distinct points while they fit, and a sample of windows from then on. */
export class AdaptiveState implements State {
  readonly format = 1
  private readonly layout: WindowLayout
  private readonly previews: Previews
  private content: PointSet | Windowed = new PointSet()

  constructor(settings: Settings) {
    this.layout = new WindowLayout(settings)
    this.previews = new Previews(this.layout)
  }

  get bytes(): number {
    return 1 + (this.content instanceof PointSet ? 4 + 16 * this.content.size : this.content.bytes)
  }

  /** Whether a window has been sampled away. It may lag behind until `bytes` is read. */
  get sampled(): boolean {
    return this.content instanceof Windowed && this.content.sampled
  }

  add(coords: Float64Array, from: number, to: number): void {
    const { content } = this
    if (content instanceof Windowed) return content.add(coords, from, to)
    for (let i = from; i < to; i++) {
      content.add(coords[2 * i], coords[2 * i + 1])
      if (content.size > this.layout.mostExactPoints) return this.windowed().add(coords, i + 1, to)
    }
  }

  get bar(): number | undefined {
    return this.content instanceof Windowed ? this.content.bar : PRIORITIES
  }

  sift(coords: Float64Array, from: number, to: number, bar: number, out: Float64Array): number {
    if (bar < PRIORITIES) return this.windowed().sift(coords, from, to, bar, out)
    out.set(coords.subarray(2 * from, 2 * to))
    return to - from
  }

  *drain(): Task<void> {
    if (this.content instanceof Windowed) yield* this.content.digest()
  }

  merge({ content }: this): void {
    if (content instanceof PointSet) this.add(content.coords, 0, content.size)
    else this.windowed().merge(content)
  }

  write(out: ByteWriter): void {
    out.u8(this.content instanceof PointSet ? 0 : 1)
    this.content.write(out)
  }

  read(input: ByteReader): void {
    if (input.u8() !== 0) return this.windowed().read(input)
    this.content = PointSet.read(input)
    input.check(
      this.content.size <= this.layout.mostExactPoints,
      'it holds more than its options allow',
    )
    const inRange = this.content.coords.every((value, at) => this.layout.allows(value, at % 2))
    input.check(inRange, 'a point is out of range')
  }

  solve(context: SolveContext): Promise<Answer> {
    return this.answer(async (failure) => {
      const { content } = this
      if (content instanceof Windowed && !content.settle().sample.complete) {
        return solveSample(this.layout, draw(content.settle(), failure, Infinity), context)
      }
      return (await this.solveWhole(context, false)).bracket
    })
  }

  preview(context: SolveContext, added: number): Promise<Answer> {
    return this.answer((failure) => this.previews.next(this.content, failure, context, added))
  }

  /** Takes a complete state. */
  solveWhole(context: SolveContext, centres: boolean): Promise<Solved> {
    const { content, layout } = this
    if (content instanceof PointSet) return solvePoints(layout, content.coords, context, centres)
    const { summaries } = draw(content.settle(), 1, Infinity)
    return solveWindows(layout, summaries, context, centres)
  }

  /** Solves, and turns an independent set into a vertex cover if that was the question. */
  private async answer(solve: (failure: number) => Promise<Answer>): Promise<Answer> {
    const { problem, confidence } = this.layout.settings
    if (problem !== 'vertex-cover') return solve(1 - confidence)
    const points = this.countPoints((1 - confidence) / 4)
    const set = await solve((1 - confidence) / 2)
    return { ...set, ...complement(points, set, confidence) }
  }

  private countPoints(failure: number): Count {
    const { content } = this
    if (content instanceof Windowed) return content.settle().points!.count(failure)
    return { estimate: content.size, lower: content.size, upper: content.size, exact: true }
  }

  private windowed(): Windowed {
    const { content } = this
    if (content instanceof Windowed) return content
    return (this.content = new Windowed(this.layout, content.coords))
  }
}
