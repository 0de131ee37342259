/** The last stage of the shifting framework, which solves the sampled windows and scales up. */

import { roundAnswer } from '../../../algorithms/algorithm.js'
import { solveSamples } from '../../../algorithms/shifting/framework/solve-samples.js'
import type { WindowSolver } from '../../../algorithms/shifting/framework/solver.js'
import { invalidOption, UdcError } from '../../../errors.js'
import { ENVELOPE_BYTES } from '../../../snapshot/envelope.js'
import type { Effort } from '../../../solver/job.js'
import type { Estimate, EstimatingTransform } from '../estimator.js'
import { describeGeometry, resolveStage, type StageOptions } from './options.js'
import { outOfPlace, type WindowCheckpoint, type WindowRecord } from './records.js'
import { Stage } from './stage.js'

/**
 * The key under which one of the package's solvers describes the windows that it is made for. It is
 * a property, so that a copy of the solver made with `...` has it too.
 */
const GEOMETRY = Symbol.for('udc-stream.geometry')

class SolveStage<S> extends Stage<WindowRecord> {
  /** When `sampleWindows` drops a window, this weak map lets its summary be collected too. */
  private readonly summaries = new WeakMap<object, S>()
  private readonly effort: Effort
  private finalCheckpoint?: WindowCheckpoint

  constructor(
    private readonly solver: WindowSolver<S>,
    options: StageOptions,
  ) {
    const { effort } = resolveStage(options).settings
    super(options)
    this.effort = effort
  }

  protected override step(record: WindowRecord): void | Promise<void> {
    if (record.type === 'point' && record.window) {
      return void this.solver.add(this.summaryOf(record.window), record.offset, record.point)
    }
    if (record.type !== 'checkpoint' || !record.samples) {
      throw outOfPlace('solveWindows', 'sampleWindows', record)
    }
    if (record.final) this.finalCheckpoint = record
    else if (this.hasRoom() || this.listenerCount('estimate') > 0) return this.announce(record)
  }

  protected override async conclude(): Promise<void> {
    if (!this.finalCheckpoint) {
      const message =
        "solveWindows ended without the final record of type 'checkpoint': " +
        'a stage after routeWindows must pass those on'
      throw new UdcError('UDC_MALFORMED_INPUT', message)
    }
    const listening = this.listenerCount('estimate') > 0
    await this.announce(this.finalCheckpoint)
    // With a listener and no reader, nothing else would bring 'end' and 'close'.
    if (listening && this.readableFlowing === null) this.resume()
  }

  private async announce({ routed, samples, points, final }: WindowCheckpoint): Promise<void> {
    const { solver, stopped: signal } = this
    const solverGeometry: unknown = Reflect.get(solver, GEOMETRY) ?? routed.geometry
    if (solverGeometry !== routed.geometry) {
      const message =
        `the solver is for ${solverGeometry}, and routeWindows has ${routed.geometry}: ` +
        'give both the same options'
      throw new UdcError('UDC_INVALID_OPTION', message, { option: 'solver' })
    }
    let bytes = ENVELOPE_BYTES
    const summarised = samples!.map((sample) => {
      bytes += sample.bytes + sample.summaries.length * (solver.bytes ?? 0)
      return { ...sample, summaries: sample.summaries.map((window) => this.summaryOf(window)) }
    })
    const context = { effort: final ? this.effort : 'fast', signal }
    const answer = await solveSamples(
      summarised,
      solver,
      routed.routing,
      routed.confidence,
      context,
    )
    const algorithm = (solver.name ?? 'custom') as Estimate['algorithm']
    const estimate: Estimate = { ...roundAnswer(answer), bytes, algorithm, points, final }
    this.emit('estimate', estimate)
    if (final || this.hasRoom()) this.push(estimate)
  }

  /** A full buffer would hold back the next write, so periodic estimates stop short of that. */
  private hasRoom(): boolean {
    return this.readableLength + 1 < this.readableHighWaterMark
  }

  private summaryOf(window: object): S {
    if (!this.summaries.has(window)) this.summaries.set(window, this.solver.create())
    return this.summaries.get(window)!
  }
}

/**
 * The last stage: summarises each sampled window with `solver`, and turns their values into
 * estimates like those of `udcEstimator`.
 *
 * @example
 * const occupied = { maxValue: 1, create: () => ({}), add() {}, solve: () => 1 }
 * sampled.pipe(solveWindows(occupied)).on('estimate', console.log)
 */
export function solveWindows<S>(
  solver: WindowSolver<S>,
  options: StageOptions = {},
): EstimatingTransform {
  const methods = [solver?.create, solver?.add, solver?.solve]
  if (methods.some((method) => typeof method !== 'function')) {
    throw invalidOption('solver', 'an object with the methods create, add and solve', solver)
  }
  if (!(Number.isFinite(solver.maxValue) && solver.maxValue > 0)) {
    throw invalidOption('solver.maxValue', 'a positive number', solver.maxValue)
  }
  return new SolveStage(solver, options)
}

/**
 * The package's own solver for `'coreset'`, `'intervals'` or `'strips'`. With the same options in
 * every stage, the estimates are those of `udcEstimator`.
 *
 * @example
 * const options = { algorithm: 'coreset', radius: 50 }
 * sampled.pipe(solveWindows(windowSolver(options), options))
 */
export function windowSolver(options: StageOptions): WindowSolver {
  const { settings, plan } = resolveStage(options)
  if (!plan) throw invalidOption('algorithm', "'coreset', 'intervals' or 'strips'", undefined)
  const { maxValue, bytes, ratio, create, add, solve } = plan.solver
  const solver = { name: settings.algorithm, maxValue, bytes, ratio, create, add, solve }
  return Object.assign(solver, { [GEOMETRY]: describeGeometry(settings, plan.sizes) })
}
