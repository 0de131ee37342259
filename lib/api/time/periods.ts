/**
 * Divides time into periods. As in Kafka Streams and Flink, a period includes its start and not its
 * end, and period 0 starts at the epoch. Periods that overlap are made of slices, whose length
 * divides both the period and the slide, so each point is stored once:
 *
 *   slices     | 0 | 1 | 2 | 3 | 4 | 5 | 6 |
 *   period 0   [-----------)
 *   period 1           [-----------)              period '3h', slide '2h'
 *   period 2                   [-----------)
 *
 * The method is that of Li, Maier, Tufte, Papadimos and Tucker, "No pane, no gain" (SIGMOD Record,
 * 2005).
 */

import { DAY_MS, TimeZone } from './zone.js'

/** The checked options that define the periods. Lengths are in milliseconds. */
export interface PeriodSettings {
  period: number
  slide: number
  /** Whether they count days of the zone's calendar, which need not last 24 hours. */
  calendar: boolean
  timeZone: string
}

export class Periods {
  readonly zone: TimeZone
  readonly slicesPerPeriod: number
  private readonly slicesPerSlide: number
  private readonly sliceMs: number

  constructor(private readonly settings: PeriodSettings) {
    const { period, slide, timeZone } = settings
    this.zone = new TimeZone(timeZone)
    this.sliceMs = greatestCommonDivisor(period, slide)
    this.slicesPerPeriod = period / this.sliceMs
    this.slicesPerSlide = slide / this.sliceMs
  }

  sliceAt(time: number): number {
    if (!this.settings.calendar) return Math.floor(time / this.sliceMs)
    // An offset is less than a day, so the search starts at or after the slice that it looks for.
    let slice = Math.floor((time + DAY_MS) / this.sliceMs)
    while (this.startOfSlice(slice) > time) slice--
    return slice
  }

  startOfSlice(slice: number): number {
    const start = slice * this.sliceMs
    return this.settings.calendar ? this.zone.instantOf(start) : start
  }

  firstSliceOf(period: number): number {
    return period * this.slicesPerSlide
  }

  /** The first period that has this slice. */
  firstPeriodWith(slice: number): number {
    return Math.floor((slice - this.slicesPerPeriod) / this.slicesPerSlide) + 1
  }

  firstPeriodEndingAfter(time: number): number {
    return Number.isFinite(time) ? this.firstPeriodWith(this.sliceAt(time)) : time
  }

  startOf(period: number): number {
    return this.startOfSlice(this.firstSliceOf(period))
  }

  endOf(period: number): number {
    if (!Number.isFinite(period)) return period
    return this.startOfSlice(this.firstSliceOf(period) + this.slicesPerPeriod)
  }
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b)
}
