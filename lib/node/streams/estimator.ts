/** `udcEstimator` and `graphEstimator`: the streams that turn points into estimates. */

import type { Transform } from 'readable-stream'
import type { Problem } from '../../algorithms/settings.js'
import { GroupedSketch } from '../../api/groups/grouped-sketch.js'
import { GROUP_OPTIONS, type GroupedOptions } from '../../api/groups/options.js'
import { checkNames, type SketchOptions } from '../../api/options.js'
import {
  openAnySketch,
  type AnySketch,
  type CoreSketch,
  type GroupEstimate,
} from '../../api/sketch.js'
import { invalidOption } from '../../errors.js'
import { GroupStream } from './group-stream.js'
import { resolveSchedule, Schedule, SCHEDULE_OPTIONS, type ScheduleOptions } from './schedule.js'
import { STREAM_OPTIONS, type StreamOptions } from './stoppable.js'
import { StoringStream } from './storing.js'

/** An estimate from a stream. It is plain JSON. */
export interface Estimate extends GroupEstimate {
  /** The records that this stream has read, or those of the group, duplicates included. */
  points: number
  /** Whether it is the last estimate, or the last of its group. */
  final: boolean
}

export interface EstimatorOptions extends SketchOptions, ScheduleOptions, StreamOptions {}

export const ESTIMATOR_OPTIONS = { ...SCHEDULE_OPTIONS, ...STREAM_OPTIONS }

export interface GraphEstimatorOptions extends EstimatorOptions {
  /** It may be left out only with `restore`. */
  problem?: Exclude<Problem, 'cover'>
}

/** A Transform that emits an `'estimate'` event. */
export interface EstimatingTransform<Emitted = Estimate> extends Transform {
  on(event: 'estimate', listener: (estimate: Emitted) => void): this
  on(event: 'error', listener: (error: Error) => void): this
  on(...args: Parameters<Transform['on']>): this
  once(event: 'estimate', listener: (estimate: Emitted) => void): this
  once(event: 'error', listener: (error: Error) => void): this
  once(...args: Parameters<Transform['once']>): this
}

/** It takes points or batches, and gives estimates both as data and as `'estimate'` events. */
export interface Estimator extends EstimatingTransform {
  /** The sketch of every write that has called back, for `loadSketch` or the option `restore`. */
  snapshot(): Uint8Array
  /** The records that are in no group, because they lack the field of `by` or `time`. */
  readonly missing: number
  /** The records that came after `grace` had closed their period. */
  readonly late: number
}

class SketchStream extends StoringStream implements Estimator {
  readonly missing = 0
  readonly late = 0
  private readonly schedule: Schedule

  constructor(
    private readonly sketch: CoreSketch,
    options: ScheduleOptions & StreamOptions,
  ) {
    const periods = resolveSchedule(options)
    super(sketch, options)
    this.schedule = new Schedule(sketch, periods, {
      signal: this.stopped,
      wants: () => this.hasRoom() || this.listenerCount('estimate') > 0,
      take: (estimate, points) => this.announce({ ...estimate, points, final: false }),
      fail: (error) => this.destroy(error),
    })
    this.feeder.checkpointAt = this.schedule.dueAt
  }

  snapshot(): Uint8Array {
    return this.sketch.toBytes()
  }

  protected override async checkpoint(): Promise<void> {
    await this.schedule.checkpoint()
    this.feeder.checkpointAt = this.schedule.dueAt
  }

  protected override async conclude(): Promise<void> {
    const { sketch, stopped: signal } = this
    await this.schedule.end()
    await sketch.drain(signal)
    const estimate = await sketch.estimate({ signal })
    signal.throwIfAborted()
    const heard = this.announce({ ...estimate, points: sketch.records, final: true })
    // With a listener and no reader, nothing else would bring 'end' and 'close'.
    if (heard && this.readableFlowing === null) this.resume()
  }

  /** Emits an estimate, and pushes it if it is final or there is room. Returns whether it had a listener. */
  private announce(estimate: Estimate): boolean {
    const heard = this.emit('estimate', estimate)
    if (estimate.final || this.hasRoom()) this.push(estimate)
    return heard
  }

  private hasRoom(): boolean {
    return this.readableLength < Math.max(1, this.readableHighWaterMark)
  }
}

function streamOf(sketch: AnySketch, options: ScheduleOptions & StreamOptions): Estimator {
  return sketch instanceof GroupedSketch
    ? new GroupStream(sketch, options)
    : new SketchStream(sketch, options)
}

/**
 * Brackets the number of discs that cover a stream of points, in one pass and bounded memory.
 * With `by`, `time` or a list of radii it gives an estimate for each key, period and radius.
 *
 * @example
 * const estimator = udcEstimator({ radius: 50 })
 * estimator.on('estimate', ({ lower, upper }) => console.log(`${lower} to ${upper} discs`))
 * await pipeline(createReadStream('points.csv'), parse(), estimator)
 */
export function udcEstimator(options: GroupedOptions<EstimatorOptions> = {}): Estimator {
  checkNames(options, { ...GROUP_OPTIONS, ...ESTIMATOR_OPTIONS })
  // With the problem left out, `restore` would take it from the snapshot, even a graph problem.
  const problem = options.problem ?? 'cover'
  return streamOf(openAnySketch({ ...options, problem }, ESTIMATOR_OPTIONS), options)
}

/**
 * Brackets an optimum of the graph that joins points at most two radii apart.
 *
 * @example
 * const estimator = graphEstimator({ problem: 'independent-set', radius: '2km' })
 * estimator.on('estimate', ({ lower }) => console.log(`${lower} masts can send at once`))
 * await pipeline(createReadStream('masts.csv'), parse(), estimator)
 */
export function graphEstimator(options: GroupedOptions<GraphEstimatorOptions> = {}): Estimator {
  const sketch = openAnySketch(options, ESTIMATOR_OPTIONS)
  if (sketch.settings.problem === 'cover') {
    const expected = "one of 'independent-set', 'dominating-set', 'vertex-cover'"
    throw invalidOption('problem', expected, options.problem)
  }
  return streamOf(sketch, options)
}
