// The state of a shifting algorithm: one sampler of windows for each shift. For every point and
// shift it finds the window, hashes its key, and adds the point to the window's summary if the
// window is sampled. The stream stages do the same steps one at a time.

import type { ByteReader, ByteWriter } from '../../../collections/bytes.js'
import { Hasher } from '../../../collections/hash.js'
import { giveWay } from '../../../runtime/scheduler.js'
import { transientSummaries, type Sample, type Sampler } from '../../../sketches/sampler.js'
import type { Answer, SolveContext, State } from '../../algorithm.js'
import type { ShiftingSettings } from '../options.js'
import { samplerFor, type Plan } from './plan.js'
import { Router } from './routing.js'
import { solveSamples } from './solve-samples.js'

/** Returns the hash function by which windows are sampled. */
export function windowHasher(seed: number): Hasher {
  return new Hasher(seed, 0)
}

export class ShiftingState<S> implements State {
  readonly format = 1
  private readonly router: Router
  private readonly hasher: Hasher
  private readonly samplers: Sampler<S>[]

  constructor(
    private readonly settings: ShiftingSettings,
    private readonly plan: Plan<S>,
  ) {
    const { routing, solver } = plan
    const summaryOps = solver.summaryOps ?? transientSummaries(solver.create)
    this.router = new Router(settings, routing)
    this.hasher = windowHasher(settings.seed)
    this.samplers = routing.shifts.map(() => samplerFor(settings, plan, summaryOps))
  }

  get bytes(): number {
    const summaryBytes = this.plan.solver.bytes
    return this.samplers.reduce(
      (sum, { bytes, summaryCount }) => sum + bytes + summaryCount * summaryBytes,
      0,
    )
  }

  add(coords: Float64Array, from: number, to: number): void {
    const { router, hasher, samplers } = this
    const { solver } = this.plan
    const { dimensions } = this.settings
    for (let at = from * dimensions; at < to * dimensions; at += dimensions) {
      router.locate(coords, at)
      for (let shift = 0; shift < samplers.length; shift++) {
        if (!router.select(shift)) continue
        hasher.key(router.key)
        const summary = samplers[shift].admit(hasher.high, hasher.low, router.key)
        if (summary !== undefined) solver.add(summary, router.offset(shift, coords, at))
      }
    }
  }

  /**
   * Ends a pass, and returns whether some window needs another. The next pass offers the samplers
   * the same windows, so the samples stay as they are.
   */
  async endPass(signal?: AbortSignal): Promise<boolean> {
    let again = false
    for (const { summaries } of this.samples()) {
      for (const summary of summaries) if (this.plan.solver.endPass?.(summary)) again = true
      await giveWay(signal)
    }
    return again
  }

  merge(other: ShiftingState<S>): void {
    this.samplers.forEach((sampler, shift) => sampler.merge(other.samplers[shift]))
  }

  write(out: ByteWriter): void {
    for (const sampler of this.samplers) sampler.write(out)
  }

  read(input: ByteReader): void {
    for (const sampler of this.samplers) sampler.read(input)
  }

  solve(context: SolveContext): Promise<Answer> {
    const { solver, routing } = this.plan
    const { copy } = solver
    // Points may reach a sketch while it is being solved, so its summaries are copied first. After
    // the last of several passes no point can arrive, and each sample is taken only when it is
    // needed.
    const samples = copy
      ? Array.from(this.samples(), (sample) => ({
          ...sample,
          summaries: sample.summaries.map(copy),
        }))
      : this.samples()
    return solveSamples(samples, solver, routing, this.settings.confidence, context)
  }

  private *samples(): Generator<Sample<S>> {
    for (const sampler of this.samplers) yield sampler.sample()
  }
}
