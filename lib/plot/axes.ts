/** The axes of the charts of brackets: where a value is drawn, and which values get a tick. */

import { DAY_MS, HOUR_MS, MINUTE_MS, type TimeZone } from '../api/time/zone.js'
import { formatInteger } from './format.js'
import { multiples, niceBelow, round, type Tick } from './svg.js'

export interface Axis {
  /** The position of a value, in pixels. */
  at(value: number): number
  ticks: Tick[]
}

/** The share of an axis that is left free at each end, so that the curve clears the frame. */
const MARGIN = 0.03
const MAX_TIME_TICKS = 8
/** The steps between ticks of time that are shorter than a day. */
const TIME_STEPS = [
  ...[1, 10, 100, 1000, 5000, 15_000, 30_000],
  ...[1, 2, 5, 15, 30].map((minutes) => minutes * MINUTE_MS),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR_MS),
]

/** Round whole numbers from 0 to `limit`, with `atLeast` steps between them where that many fit. */
export function wholeTicks(limit: number, atLeast: number): number[] {
  return multiples(Math.max(1, niceBelow(limit / atLeast)), 0, limit)
}

/** A vertical axis from 0 to `headroom` times the greatest count. */
export function countAxis(greatest: number, height: number, headroom = 1.05): Axis {
  const top = headroom * Math.max(1, greatest)
  const at = (count: number): number => round(height * (1 - count / top))
  return {
    at,
    ticks: wholeTicks(top, 4).map((count) => ({ at: at(count), label: formatInteger(count) })),
  }
}

/** A logarithmic axis that runs from the pixel `from` to the pixel `to`. Its ticks are counts. */
export function logAxis(low: number, high: number, from: number, to: number): Axis {
  const place = scale(Math.log(low), Math.log(high), from, to)
  const at = (value: number): number => place(Math.log(Math.max(low, value)))
  const isNarrow = high < 5 * low
  const values = isNarrow ? multiples(Math.max(1, niceBelow((high - low + 1) / 4)), low, high) : []
  for (let power = 1; !isNarrow && power <= high; power *= 10) {
    values.push(...[1, 2, 5].map((digit) => digit * power).filter((n) => n >= low && n <= high))
  }
  return { at, ticks: values.map((value) => ({ at: at(value), label: formatInteger(value) })) }
}

/** A horizontal axis for these instants, with ticks at round times of the zone. */
export function timeAxis(instants: readonly number[], zone: TimeZone, width: number): Axis {
  const first = instants.reduce((a, b) => Math.min(a, b), instants[0] ?? 0)
  const last = instants.reduce((a, b) => Math.max(a, b), first)
  const at = scale(first, last, 0, width)
  const [from, to] = [first, last].map((instant) => instant + zone.offsetAt(instant))
  const inDays = instants.every((instant) => (instant + zone.offsetAt(instant)) % DAY_MS === 0)
  const least = Math.max((to - from) / MAX_TIME_TICKS, inDays ? DAY_MS : 0)
  const step = TIME_STEPS.find((each) => each >= least) ?? DAY_MS * Math.ceil(least / DAY_MS)
  const length = step >= DAY_MS ? 10 : step >= MINUTE_MS ? 16 : step >= 1000 ? 19 : 23
  const ticks = multiples(step, from, to).map((local) => ({
    at: at(zone.instantOf(local)),
    label: new Date(local).toISOString().slice(0, length).replace('T', ' '),
  }))
  return { at, ticks }
}

/** Maps a range of values to one of pixels, with margins. A single value goes in the middle. */
function scale(low: number, high: number, from: number, to: number): (value: number) => number {
  return (value) => {
    const share = high > low ? MARGIN + ((1 - 2 * MARGIN) * (value - low)) / (high - low) : 0.5
    return round(from + share * (to - from))
  }
}
