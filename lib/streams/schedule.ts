import { invalidOption } from '../errors.js'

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
