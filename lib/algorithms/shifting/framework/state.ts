import type { ByteReader, ByteWriter } from '../../../collections/bytes.js'
import { Hasher } from '../../../collections/hash.js'
import { transientSummaries, type Sample, type Sampler } from '../../../sketches/sampler.js'
import { giveWay } from '../../../runtime/scheduler.js'
import type { Settings } from '../../settings.js'
import type { Answer, SolveContext, State } from '../../algorithm.js'
import { samplerFor, type Plan } from './plan.js'
import { Router } from './routing.js'
import { solveSamples } from './solver.js'

/** The hash that orders windows for sampling. */
export function windowHasher(seed: number): Hasher {
  return new Hasher(seed, 0)
}

/** The paper's framework in one loop: route, hash, sample, and summarise what is sampled. */
export class ShiftingState<S> implements State {
  readonly format = 1
  private readonly router: Router
  private readonly hasher: Hasher
  private readonly samplers: Sampler<S>[]

  constructor(
    private readonly settings: Settings,
    private readonly plan: Plan<S>,
  ) {
    const { routing, solver } = plan
    const keeper = solver.summaryOps ?? transientSummaries(solver.create)
    this.router = new Router(settings, routing)
    this.hasher = windowHasher(settings.seed)
    this.samplers = routing.shifts.map(() => samplerFor(settings, plan, keeper))
  }

  get bytes(): number {
    const each = this.plan.solver.bytes
    return this.samplers.reduce(
      (sum, { bytes, summaryCount: held }) => sum + bytes + held * each,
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

  /** Ends a pass, and returns whether some window needs another. The same points keep the sample. */
  async endPass(signal?: AbortSignal): Promise<boolean> {
    let again = false
    for (const { summaries } of this.draws()) {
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
    // After the last of several passes no point can arrive, so each draw may wait for its turn.
    const draws = copy
      ? Array.from(this.draws(), (draw) => ({ ...draw, summaries: draw.summaries.map(copy) }))
      : this.draws()
    return solveSamples(draws, solver, routing, this.settings.confidence, context)
  }

  private *draws(): Generator<Sample<S>> {
    for (const sampler of this.samplers) yield sampler.sample()
  }
}
