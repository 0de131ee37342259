import type { CoreSketch, SketchEstimate } from '../../api/sketch.js'
import { invalidOption } from '../../errors.js'

/** When periodic estimates come. With neither option, every million points. */
export interface ScheduleOptions {
  /** After each so many points. `Infinity` leaves only the final estimate. */
  every?: number
  /** After each so many milliseconds. */
  everyMs?: number
}

/** Checks the options. Infinity stands for never. */
export function resolveSchedule({ every, everyMs }: ScheduleOptions): Required<ScheduleOptions> {
  if (every !== undefined && every !== Infinity && !(Number.isSafeInteger(every) && every > 0)) {
    throw invalidOption('every', 'a positive integer or Infinity', every)
  }
  // A timer set for longer than this fires at once.
  const timed = typeof everyMs === 'number' && everyMs > 0 && everyMs < 2 ** 31
  if (everyMs !== undefined && everyMs !== Infinity && !timed) {
    throw invalidOption('everyMs', 'a positive number below 2^31, or Infinity', everyMs)
  }
  return { every: every ?? (timed ? Infinity : 1e6), everyMs: everyMs ?? Infinity }
}

/** Checked options. */
export interface Periods extends Required<ScheduleOptions> {
  /** Spaces the estimates out: each waits for at least this many times the points of the last. */
  growth?: number
}

/** Whom periodic estimates are for. */
export interface Audience {
  /** Ends the schedule, and any estimate under way. */
  signal: AbortSignal
  /** An estimate that is not wanted is not worked out. */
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
  private running?: Promise<void>
  private latest?: { estimate: SketchEstimate; points: number }

  constructor(
    private readonly sketch: CoreSketch,
    { every, everyMs, growth = 1 }: Periods,
    private readonly audience: Audience,
  ) {
    this.dueAt = this.period = every
    this.growth = growth
    if (everyMs === Infinity || audience.signal.aborted) return
    this.timer = setInterval(() => this.start(everyMs), everyMs).unref()
    audience.signal.addEventListener('abort', () => clearInterval(this.timer))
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
    if (!this.audience.wants()) return
    return (this.running ??= this.preview(spareMs)
      .catch((error) => this.audience.fail(error))
      .finally(() => (this.running = undefined)))
  }

  private async preview(spareMs: number): Promise<void> {
    const { signal } = this.audience
    await this.sketch.drain(signal)
    const points = this.sketch.records
    if (this.latest?.points !== points) {
      this.latest = { estimate: await this.sketch.preview({ signal }, spareMs), points }
    }
    signal.throwIfAborted()
    this.audience.take(this.latest.estimate, points)
  }
}
