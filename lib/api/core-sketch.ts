/**
 * A sketch without groups. It wraps the state of one algorithm with what all algorithms need: checking of
 * points and options, snapshots, merging, and turning an answer into an estimate.
 */

import {
  roundAnswer,
  type Algorithm,
  type Answer,
  type Prefilter,
  type SolveContext,
  type State,
} from '../algorithms/algorithm.js'
import { algorithmFor } from '../algorithms/registry.js'
import type { AlgorithmName, Settings } from '../algorithms/settings.js'
import { ByteWriter } from '../collections/bytes.js'
import { invalidOption, UdcError } from '../errors.js'
import type { Point, PointBatch } from '../points.js'
import { runTask, runTaskNow } from '../runtime/scheduler.js'
import {
  ENVELOPE_BYTES,
  encodeSnapshot,
  decodeSnapshot,
  type FormatVersion,
} from '../snapshot/envelope.js'
import type { Effort, Executor } from '../solver/job.js'
import type { GroupLabel } from './groups/label.js'
import { asksForGroups } from './groups/options.js'
import { checkCompatible, checkSaved, overSaved, tune } from './identity.js'
import { checkNames, resolveSettings } from './options.js'
import type { SketchOptions } from './options.js'
import { PointValidator } from './point-validator.js'

/** A bracket on the optimum, with how it was reached. It is plain JSON. */
export interface SketchEstimate extends Answer {
  /** The size of the state. */
  bytes: number
  algorithm: AlgorithmName
}

/** The estimate of one group. */
export interface GroupEstimate extends GroupLabel, SketchEstimate {}

export interface EstimateOptions {
  /** Overrides the sketch's own effort for this estimate. */
  effort?: Effort
  signal?: AbortSignal
  /** @internal */
  executor?: Executor
}

/** A bounded summary of a set of points. Its state depends on that set and its options alone. */
export interface Sketch {
  /** Adds a point or a batch. If it refuses a record, the sketch is as it was. */
  add(input: Point | PointBatch): this
  /** Adds the points of a sketch with the same options, and leaves that one as it is. */
  merge(other: Sketch): this
  /** Brackets the optimum for the points so far, without holding the event loop. */
  estimate(options?: EstimateOptions): Promise<SketchEstimate>
  /**
   * With `by`, `time` or a list of radii, this takes the place of `estimate`. It gives one estimate
   * for each group, in order of period, key and radius. Without those options it gives just one.
   */
  estimates(options?: EstimateOptions): Promise<GroupEstimate[]>
  /** A snapshot, for `loadSketch` or the option `restore`. */
  toBytes(): Uint8Array
}

/** The implementation of `Sketch`, with further members for the rest of the package. */
export class CoreSketch<S extends State = State> implements Sketch {
  readonly settings: Settings
  /** The options that shape the state: they go in its snapshots, and must be equal for a merge. */
  readonly identity: SketchOptions
  readonly state: S
  /** How threads can share the state, if its algorithm has a way. */
  readonly prefilter: Prefilter | undefined
  private readonly validator: PointValidator

  constructor(
    algorithm: Algorithm<S>,
    settings: Settings,
    private readonly signal?: AbortSignal,
    format?: FormatVersion,
  ) {
    const tuned = tune(algorithm, settings)
    this.identity = tuned.identity
    this.settings = tuned.settings
    const state = (this.state = algorithm.create!(this.settings, format))
    this.prefilter = algorithm.prefilter?.(state)
    this.validator = new PointValidator(this.settings, (coords, from, to) =>
      state.add(coords, from, to),
    )
  }

  /** An empty sketch with the algorithm that the settings name. */
  static of(settings: Settings, format?: FormatVersion): CoreSketch {
    return new CoreSketch(algorithmFor(settings), settings, undefined, format)
  }

  /** How many points `add` has taken. Errors are numbered by it. It is not in a snapshot. */
  get records(): number {
    return this.validator.records
  }

  add(input: Point | PointBatch): this {
    this.validator.add(input)
    return this
  }

  merge(other: Sketch): this {
    if (!(other instanceof CoreSketch)) return this.merge(openSketch({ restore: bytesOf(other) }))
    checkCompatible(this.identity, other.identity, 'cannot merge the sketch')
    other.validator.flush()
    if (other !== this) this.state.merge(other.state)
    return this
  }

  estimate(options: EstimateOptions = {}): Promise<SketchEstimate> {
    return this.report(options, (context) => this.state.solve(context))
  }

  async estimates(options?: EstimateOptions): Promise<GroupEstimate[]> {
    return [await this.estimate(options)]
  }

  /**
   * Finishes the work that `add` has deferred, in time slices. An estimate would otherwise begin by
   * doing that work all at once. A preview does not need it to be `exact`.
   */
  async drain(signal?: AbortSignal, exact = true): Promise<void> {
    if (this.state.drain) await runTask(this.state.drain(exact), signal)
  }

  /**
   * A cheap estimate for the middle of a stream. Its bracket holds, but may be wider. Its work is in
   * proportion to the points added since the last preview.
   */
  preview(options: EstimateOptions = {}): Promise<SketchEstimate> {
    const { state } = this
    const solve = (context: SolveContext): Promise<Answer> =>
      state.preview ? state.preview(context) : state.solve(context)
    return this.report({ ...options, effort: 'fast' }, solve, false)
  }

  /** Solves at the sketch's own effort, to narrow the previews that follow. Points may still come. */
  async refine(signal: AbortSignal): Promise<void> {
    await this.drain(signal)
    this.validator.flush()
    await this.state.refine?.({ effort: this.settings.effort, signal })
  }

  toBytes(): Uint8Array {
    this.validator.flush()
    const out = new ByteWriter()
    this.state.write(out)
    return encodeSnapshot(this.state.format, this.identity, out.finish())
  }

  /** Checks the options of an estimate, calls `solve`, and turns its answer into an estimate. */
  async report(
    options: EstimateOptions,
    solve: (context: SolveContext) => Promise<Answer>,
    exact = true,
  ): Promise<SketchEstimate> {
    const { effort = this.settings.effort, signal = this.signal, executor } = options
    resolveSettings({ effort, signal })
    signal?.throwIfAborted()
    this.validator.flush()
    if (this.state.drain) runTaskNow(this.state.drain(exact))
    return estimateOf(this.state, this.settings.algorithm, () =>
      solve({ effort, signal, executor }),
    )
  }
}

/** Opens a sketch without groups. `own` is the table of the caller's own options. */
export function openSketch(options: SketchOptions = {}, own?: object): CoreSketch {
  return openSketchWith(algorithmFor, options, own)
}

/** Like `openSketch`, for a caller that knows which algorithm it runs, and so the type of its state. */
export function openSketchWith<S extends State>(
  choose: (settings: Settings) => Algorithm<S>,
  options: SketchOptions,
  own?: object,
): CoreSketch<S> {
  checkNames(options, own)
  const { restore, signal } = options
  if (restore === undefined) {
    const settings = resolveSettings(options, own)
    return new CoreSketch(choose(settings), settings, signal)
  }
  if (!(restore instanceof Uint8Array)) throw invalidOption('restore', 'a Uint8Array', restore)
  const { format, options: saved, state } = decodeSnapshot(restore)
  if (asksForGroups(saved)) {
    const message = 'the snapshot has groups (by key, time or radius), and a plain sketch is needed'
    throw new UdcError('UDC_INCOMPATIBLE_SKETCH', message)
  }
  const { identity } = checkSaved(() => CoreSketch.of(resolveSettings(saved)))
  const settings = resolveSettings(overSaved(identity, options), own)
  // Naming a metric lets degrees be taken as a plane. Every snapshot names one, so only the caller's
  // own metric counts. Otherwise a radius whose unit was forgotten would pass unnoticed.
  if (typeof options.radius === 'number') settings.takesLonLat = options.metric !== undefined
  const sketch = new CoreSketch(choose(settings), settings, signal, format)
  checkCompatible(sketch.identity, identity, 'cannot restore the snapshot')
  sketch.state.read(state)
  state.check(state.remaining === 0, 'it has bytes left over')
  return sketch
}

/** Calls `solve`, and turns its answer into an estimate. The state must have been drained. */
export async function estimateOf(
  state: State,
  algorithm: AlgorithmName,
  solve: () => Promise<Answer>,
): Promise<SketchEstimate> {
  const bytes = ENVELOPE_BYTES + state.bytes
  return Object.assign(roundAnswer(await solve()), { bytes, algorithm })
}

/** The snapshot of a sketch that may come from another copy of this package, with other classes. */
export function bytesOf(other: Sketch): Uint8Array {
  if (typeof other?.toBytes === 'function') return other.toBytes()
  throw invalidOption('other', 'a sketch from createSketch or loadSketch', other)
}
