/** Periodic estimates, for the estimator streams and for `udc estimate`. */

import type { CoreSketch, SketchEstimate } from '../../api/sketch.js'
import { invalidOption } from '../../errors.js'
import { checkValues, type OptionChecks } from '../../validation.js'

/** When periodic estimates come. With neither option, one comes after each million points. */
export interface ScheduleOptions {
  /** After each so many points. `Infinity` leaves only the final estimate. */
  every?: number
  /** After each so many milliseconds. */
  everyMs?: number
}

const DEFAULT_EVERY = 1e6

/** A feed is slow if reading it takes less than about a tenth of the time. */
const SLOW_POINTS_PER_MS = 500

/** While points keep coming, a full solve is followed by a rest that is this many times as long. */
const REST_FACTOR = 2

/** A timer that is set for this many milliseconds or more fires at once. */
const TIMER_LIMIT_MS = 2 ** 31

export const SCHEDULE_OPTIONS = {
  every(value) {
    if (value === undefined || value === Infinity) return value
    if (Number.isSafeInteger(value) && value > 0) return value
    throw invalidOption('every', 'a positive integer or Infinity', value)
  },
  everyMs(value = Infinity) {
    if (value === Infinity) return value
    if (typeof value === 'number' && value > 0 && value < TIMER_LIMIT_MS) return value
    throw invalidOption('everyMs', 'a positive number below 2^31, or Infinity', value)
  },
} satisfies OptionChecks<ScheduleOptions>

/** Checks the options and fills in their defaults. Infinity stands for never. */
export function resolveSchedule(options: ScheduleOptions): Required<ScheduleOptions> {
  const { every, everyMs } = checkValues(SCHEDULE_OPTIONS, options)
  return { every: every ?? (everyMs === Infinity ? DEFAULT_EVERY : Infinity), everyMs }
}

/** The options of a schedule after checking. */
export interface Periods extends Required<ScheduleOptions> {
  /** Each estimate waits until there are at least this many times the points of the one before. */
  growth?: number
}

/** The receiver of periodic estimates. */
export interface EstimateConsumer {
  /** Ends the schedule, and any estimate under way. */
  signal: AbortSignal
  /** Whether it wants an estimate at present. If not, none is computed. */
  wants(): boolean
  take(estimate: SketchEstimate, points: number): void
  fail(error: Error): void
}

/** Makes the periodic estimates of a sketch, one at a time so that they come out in order. */
export class Schedule {
  /** The count of records at which to await `checkpoint`. */
  dueAt: number
  private readonly period: number
  private readonly growth: number
  private readonly timer?: NodeJS.Timeout
  /** The estimate under way, if there is one. */
  private running?: Promise<void>
  /** The last estimate, which is given again if no point has come since. */
  private latest?: { estimate: SketchEstimate; points: number }
  /** It is set while a full solve is under way, and stops that solve. */
  private refining?: AbortController
  private refinedRecords = 0
  private restsUntil = 0
  private recordsAtTick = 0

  constructor(
    private readonly sketch: CoreSketch,
    { every, everyMs, growth = 1 }: Periods,
    private readonly consumer: EstimateConsumer,
  ) {
    this.dueAt = this.period = every
    this.growth = growth
    if (everyMs === Infinity || consumer.signal.aborted) return
    this.timer = setInterval(() => this.tick(everyMs), everyMs).unref()
    consumer.signal.addEventListener('abort', () => this.stop())
  }

  async checkpoint(): Promise<void> {
    this.dueAt = Math.max(this.dueAt + this.period, Math.ceil(this.dueAt * this.growth))
    await this.running
    await this.start()
  }

  /** Resolves once the last periodic estimate is out. */
  async end(): Promise<void> {
    this.stop()
    await this.running
  }

  private stop(): void {
    clearInterval(this.timer)
    this.refining?.abort()
  }

  private tick(everyMs: number): void {
    const added = this.sketch.records - this.recordsAtTick
    this.recordsAtTick = this.sketch.records
    if (!this.consumer.wants()) return
    void this.start()
    const rested = added === 0 || performance.now() >= this.restsUntil
    const worthwhile = this.sketch.state.refine && this.refinedRecords !== this.sketch.records
    if (worthwhile && rested && !this.refining && added < SLOW_POINTS_PER_MS * everyMs) {
      void this.refine()
    }
  }

  /** Uses the time that a slow feed leaves. It runs beside the writes, and holds none of them up. */
  private async refine(): Promise<void> {
    const { signal } = (this.refining = new AbortController())
    const started = performance.now()
    this.refinedRecords = this.sketch.records
    try {
      await this.running
      const { estimate, points } = this.latest ?? {}
      const closed = points === this.sketch.records && estimate?.lower === estimate?.upper
      if (!closed) {
        await this.sketch.refine(signal)
        await this.running
        this.latest = undefined
      }
    } catch (error) {
      if (!signal.aborted) this.consumer.fail(error as Error)
    }
    this.refining = undefined
    this.restsUntil = performance.now() + REST_FACTOR * (performance.now() - started)
  }

  private start(): Promise<void> | undefined {
    if (!this.consumer.wants()) return
    return (this.running ??= this.preview()
      .catch((error) => this.consumer.fail(error))
      .finally(() => (this.running = undefined)))
  }

  private async preview(): Promise<void> {
    const { signal } = this.consumer
    await this.sketch.drain(signal, false)
    const points = this.sketch.records
    if (this.latest?.points !== points) {
      this.latest = { estimate: await this.sketch.preview({ signal }), points }
    }
    signal.throwIfAborted()
    this.consumer.take(this.latest.estimate, points)
  }
}
