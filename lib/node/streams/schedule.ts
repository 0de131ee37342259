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

  constructor(
    private readonly sketch: CoreSketch,
    { every, everyMs, growth = 1 }: Periods,
    private readonly consumer: EstimateConsumer,
  ) {
    this.dueAt = this.period = every
    this.growth = growth
    if (everyMs === Infinity || consumer.signal.aborted) return
    this.timer = setInterval(() => this.start(everyMs), everyMs).unref()
    consumer.signal.addEventListener('abort', () => clearInterval(this.timer))
  }

  async checkpoint(): Promise<void> {
    this.dueAt = Math.max(this.dueAt + this.period, Math.ceil(this.dueAt * this.growth))
    await this.running
    await this.start()
  }

  /** Resolves once the last periodic estimate is out. */
  async end(): Promise<void> {
    clearInterval(this.timer)
    await this.running
  }

  private start(spareMs = 0): Promise<void> | undefined {
    if (!this.consumer.wants()) return
    return (this.running ??= this.preview(spareMs)
      .catch((error) => this.consumer.fail(error))
      .finally(() => (this.running = undefined)))
  }

  private async preview(spareMs: number): Promise<void> {
    const { signal } = this.consumer
    await this.sketch.drain(signal)
    const points = this.sketch.records
    if (this.latest?.points !== points) {
      this.latest = { estimate: await this.sketch.preview({ signal }, spareMs), points }
    }
    signal.throwIfAborted()
    this.consumer.take(this.latest.estimate, points)
  }
}
