import { invalidOption, show, UdcError } from '../errors.js'
import type { Point, PointBatch } from '../points.js'
import { ByteWriter, invalidSnapshot } from '../collections/bytes.js'
import {
  ENVELOPE_BYTES,
  encodeSnapshot,
  decodeSnapshot,
  type FormatVersion,
} from '../snapshot/envelope.js'
import type { Effort, Executor } from '../solver/job.js'
import { runTask } from '../runtime/scheduler.js'
import { PointValidator } from './point-validator.js'
import { checkNames, resolveSettings } from './options.js'
import type { SketchOptions } from './options.js'
import type { AlgorithmName, Settings } from '../algorithms/settings.js'
import {
  roundAnswer,
  type Algorithm,
  type Answer,
  type Prefilter,
  type SolveContext,
  type State,
} from '../algorithms/algorithm.js'
import { algorithmFor } from '../algorithms/registry.js'

/** About how many points are read in a millisecond. */
const POINTS_A_MS = 15_000

/** What a sketch says of the optimum. It is plain JSON. */
export interface SketchEstimate extends Answer {
  /** The size of the state. */
  bytes: number
  algorithm: AlgorithmName
}

export interface EstimateOptions {
  /** Overrides the sketch's own for this estimate. */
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

/** The sketch as the rest of the package sees it. */
export class CoreSketch<S extends State = State> implements Sketch {
  readonly settings: Settings
  /** The options that shape the state: they go in its snapshots, and must be equal for a merge. */
  readonly identity: SketchOptions
  readonly state: S
  /** How threads can share the state, if its algorithm has a way. */
  readonly prefilter: Prefilter | undefined
  private readonly intake: PointValidator
  private previewedAt = 0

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
    this.intake = new PointValidator(this.settings, (coords, from, to) =>
      state.add(coords, from, to),
    )
  }

  /** An empty sketch with the algorithm that the settings name. */
  static of(settings: Settings, format?: FormatVersion): CoreSketch {
    return new CoreSketch(algorithmFor(settings), settings, undefined, format)
  }

  /** How many points `add` has taken. It numbers errors, and is no part of the state. */
  get records(): number {
    return this.intake.records
  }

  add(input: Point | PointBatch): this {
    this.intake.add(input)
    return this
  }

  merge(other: Sketch): this {
    if (!(other instanceof CoreSketch)) {
      if (typeof other?.toBytes !== 'function') {
        throw invalidOption('other', 'a sketch from createSketch or loadSketch', other)
      }
      // It comes from another copy of this package, with which only the snapshot format is shared.
      return this.merge(loadSketch(other.toBytes()))
    }
    checkAlike(this.identity, other.identity, 'cannot merge the sketch')
    other.intake.flush()
    if (other !== this) this.state.merge(other.state)
    return this
  }

  estimate(options: EstimateOptions = {}): Promise<SketchEstimate> {
    return this.report(options, (context) => this.state.solve(context))
  }

  /** Await this before an estimate, so that its first step does not hold the event loop. */
  async drain(signal?: AbortSignal): Promise<void> {
    if (this.state.drain) await runTask(this.state.drain(), signal)
  }

  /**
   * A cheap estimate for the middle of a stream. Its bracket holds, but may be wider. It spends in
   * proportion to the points since the last one, or to the time that a slow stream has to spare.
   */
  preview(options: EstimateOptions = {}, spareMs = 0): Promise<SketchEstimate> {
    const { state } = this
    const added = Math.max(this.records - this.previewedAt, spareMs * POINTS_A_MS)
    this.previewedAt = this.records
    return this.report({ ...options, effort: 'fast' }, (context) =>
      state.preview ? state.preview(context, added) : state.solve(context),
    )
  }

  toBytes(): Uint8Array {
    this.intake.flush()
    const out = new ByteWriter()
    this.state.write(out)
    return encodeSnapshot(this.state.format, this.identity, out.finish())
  }

  /** Gives `solve` its context, and completes the bracket that it returns. */
  async report(
    options: EstimateOptions,
    solve: (context: SolveContext) => Promise<Answer>,
  ): Promise<SketchEstimate> {
    const { effort = this.settings.effort, signal = this.signal, executor } = options
    resolveSettings({ effort, signal })
    signal?.throwIfAborted()
    this.intake.flush()
    const bytes = ENVELOPE_BYTES + this.state.bytes
    const bracket = roundAnswer(await solve({ effort, signal, executor }))
    return { ...bracket, bytes, algorithm: this.settings.algorithm }
  }
}

/** `createSketch`, with the package's own view of the result. */
export function openSketch(options: SketchOptions = {}): CoreSketch {
  return openSketchWith(algorithmFor, options)
}

/** Like `openSketch`, for a caller that knows which algorithm it runs, and so the type of its state. */
export function openSketchWith<S extends State>(
  choose: (settings: Settings) => Algorithm<S>,
  options: SketchOptions,
): CoreSketch<S> {
  checkNames(options)
  const { restore, signal } = options
  if (restore === undefined) {
    const settings = resolveSettings(options)
    return new CoreSketch(choose(settings), settings, signal)
  }
  if (!(restore instanceof Uint8Array)) throw invalidOption('restore', 'a Uint8Array', restore)
  const { format, options: saved, state } = decodeSnapshot(restore)
  const { identity } = sketchOfSnapshot(saved)
  const given = Object.entries(options).filter(([, value]) => value !== undefined)
  const settings = resolveSettings({ ...identity, ...Object.fromEntries(given) })
  // Every snapshot names a metric, so that cannot excuse a radius that the caller gave no unit.
  if (typeof options.radius === 'number') settings.takesLonLat = options.metric !== undefined
  const sketch = new CoreSketch(choose(settings), settings, signal, format)
  checkAlike(sketch.identity, identity, 'cannot restore the snapshot')
  sketch.state.read(state)
  state.check(state.remaining === 0, 'it has bytes left over')
  return sketch
}

/**
 * Starts a sketch: the core of the estimators, without a stream.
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

function sketchOfSnapshot(saved: object): CoreSketch {
  try {
    return CoreSketch.of(resolveSettings(saved))
  } catch (error) {
    throw error instanceof UdcError ? invalidSnapshot(`in its options, ${error.message}`) : error
  }
}

function checkAlike(own: SketchOptions, other: SketchOptions, action: string): void {
  for (const option of Object.keys({ ...own, ...other }) as (keyof SketchOptions)[]) {
    const value = other[option]
    if (own[option] === value) continue
    const message = `${action}: ${option} is ${show(value)} in it, not ${show(own[option])}`
    throw new UdcError('UDC_INCOMPATIBLE_SKETCH', message, { option, value })
  }
}
