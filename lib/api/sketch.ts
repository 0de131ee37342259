/**
 * Sketches. A sketch wraps the state of one algorithm with what all algorithms need: checking of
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
import { ByteWriter, invalidSnapshot } from '../collections/bytes.js'
import { invalidOption, show, UdcError } from '../errors.js'
import type { Point, PointBatch } from '../points.js'
import { runTask, runTaskNow } from '../runtime/scheduler.js'
import {
  ENVELOPE_BYTES,
  encodeSnapshot,
  decodeSnapshot,
  type FormatVersion,
} from '../snapshot/envelope.js'
import type { Effort, Executor } from '../solver/job.js'
import { checkNames, resolveSettings } from './options.js'
import type { SketchOptions } from './options.js'
import { PointValidator } from './point-validator.js'

/** A bracket on the optimum, with how it was reached. It is plain JSON. */
export interface SketchEstimate extends Answer {
  /** The size of the state. */
  bytes: number
  algorithm: AlgorithmName
}

export interface EstimateOptions {
  /** Overrides the sketch's own effort for this estimate. */
  effort?: Effort
  signal?: AbortSignal
  /** @internal */
  executor?: Executor
}

/** A bounded summary of a set of points. Its state depends on that set and its options alone. */
export interface Sketch {
  /** Adds a point or a batch. If it throws, the sketch is as it was. */
  add(input: Point | PointBatch): this
  /** Adds the points of a sketch with the same options, and leaves that one as it is. */
  merge(other: Sketch): this
  /** Brackets the optimum for the points so far, without holding the event loop. */
  estimate(options?: EstimateOptions): Promise<SketchEstimate>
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
    { create, tuning, prefilter }: Algorithm<S>,
    settings: Settings,
    private readonly signal?: AbortSignal,
    format?: FormatVersion,
  ) {
    const { algorithm, problem, metric, dimensions, maxBytes, seed } = settings
    if (!create) {
      const expected = 'one that reads its input once (run the others with multiPass, on files)'
      throw invalidOption('algorithm', expected, algorithm)
    }
    const radius = settings.sphere ? `${settings.radius}m` : settings.radius
    const tuned = tuning(settings)
    this.identity = { algorithm, problem, radius, metric, dimensions, maxBytes, seed, ...tuned }
    this.settings = { ...settings, ...tuned }
    const state = (this.state = create(this.settings, format))
    this.prefilter = prefilter?.(state)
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
    if (!(other instanceof CoreSketch)) {
      if (typeof other?.toBytes !== 'function') {
        throw invalidOption('other', 'a sketch from createSketch or loadSketch', other)
      }
      // It comes from another copy of this package, whose classes may differ from these. The
      // snapshot format is all that the two are sure to share.
      return this.merge(loadSketch(other.toBytes()))
    }
    checkCompatible(this.identity, other.identity, 'cannot merge the sketch')
    other.validator.flush()
    if (other !== this) this.state.merge(other.state)
    return this
  }

  estimate(options: EstimateOptions = {}): Promise<SketchEstimate> {
    return this.report(options, (context) => this.state.solve(context))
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
    const bytes = ENVELOPE_BYTES + this.state.bytes
    const answer = roundAnswer(await solve({ effort, signal, executor }))
    return { ...answer, bytes, algorithm: this.settings.algorithm }
  }
}

/** `createSketch` for use inside the package. `own` is the table of the caller's own options. */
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
  const { identity } = sketchOfSnapshot(saved)
  const given = Object.entries(options).filter(([, value]) => value !== undefined)
  const settings = resolveSettings({ ...identity, ...Object.fromEntries(given) }, own)
  // Naming a metric lets degrees be taken as a plane. Every snapshot names one, so only the caller's
  // own metric counts. Otherwise a radius whose unit was forgotten would pass unnoticed.
  if (typeof options.radius === 'number') settings.takesLonLat = options.metric !== undefined
  const sketch = new CoreSketch(choose(settings), settings, signal, format)
  checkCompatible(sketch.identity, identity, 'cannot restore the snapshot')
  sketch.state.read(state)
  state.check(state.remaining === 0, 'it has bytes left over')
  return sketch
}

/**
 * Starts a sketch. It does the work of the estimators, without a stream.
 *
 * @example
 * const sketch = createSketch({ radius: 2 })
 * sketch.add({ x: 0, y: 0 }).add([3, 0])
 * const { lower, upper } = await sketch.estimate()
 */
export function createSketch(options?: SketchOptions): Sketch {
  return openSketch(options)
}

/**
 * Loads a snapshot. It carries the options that shape the state; `options` may set the others.
 *
 * @example
 * const total = loadSketch(await readFile('monday.udc'))
 * total.merge(loadSketch(await readFile('tuesday.udc')))
 */
export function loadSketch(bytes: Uint8Array, options: SketchOptions = {}): Sketch {
  if (!(bytes instanceof Uint8Array)) throw invalidSnapshot(`${show(bytes)} is not a Uint8Array`)
  return openSketch({ ...options, restore: bytes })
}

/** An empty sketch with a snapshot's options. A bad option there is a fault of the snapshot. */
function sketchOfSnapshot(saved: object): CoreSketch {
  try {
    return CoreSketch.of(resolveSettings(saved))
  } catch (error) {
    throw error instanceof UdcError ? invalidSnapshot(`in its options, ${error.message}`) : error
  }
}

function checkCompatible(own: SketchOptions, other: SketchOptions, action: string): void {
  for (const option of Object.keys({ ...own, ...other }) as (keyof SketchOptions)[]) {
    const value = other[option]
    if (own[option] === value) continue
    const message = `${action}: ${option} is ${show(value)} in it, not ${show(own[option])}`
    throw new UdcError('UDC_INCOMPATIBLE_SKETCH', message, { option, value })
  }
}
