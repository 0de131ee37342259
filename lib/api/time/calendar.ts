/**
 * Reads dates and times of day from text. `Date.parse` is of no use for this: beyond one form of
 * ISO 8601 it differs between engines, it takes the machine's own zone, and it guesses month first.
 */

import { DAY_MS, HOUR_MS, MINUTE_MS, parseOffset } from './zone.js'

/** A date and time as it was written. */
export interface WrittenTime {
  year: number
  month: number
  day: number
  /** Whether it was written as `a/b/year`. Then `day` is a, `month` is b, and they may be swapped. */
  mayBeSwapped: boolean
  msOfDay: number
  /** It is undefined if the text names no zone. */
  offset?: number
}

const MONTHS =
  'january february march april may june july august september october november december'.split(' ')
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365]
/** The days from the start of the year 1 to the start of 1970. */
const EPOCH_DAYS = 719_162
/** A year of two digits is in the 1900s from this one on, as in POSIX's `strptime`. */
const CENTURY_PIVOT = 69

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +/
/** The forms of a date. Each captures three parts, which stand in the order that it names. */
const DATE_FORMS: [order: string, pattern: RegExp][] = [
  ['ymd', /^(\d{4})[-/.](\d\d?|[a-z]{3,9})[-/.](\d\d?)(?!\d)/],
  ['dmy', /^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)(?!\d)/],
  ['ymd', /^(\d{4})(\d\d)(\d\d)/],
  ['dmy', /^(\d\d?)[-/. ]*([a-z]{3,9})[-/., ]*(\d{4}|\d\d)(?!\d)/],
  ['mdy', /^([a-z]{3,9})\.? (\d\d?),? (\d{4})(?!\d)/],
]
/** What follows a date: the time of day, a zone, and the zone's name as Java or JavaScript add it. */
const TIME_OF_DAY = new RegExp(
  String.raw`^(?:(?:t|[,:]? *)(\d\d?)(?:[:.]?(\d\d)(?:[:.]?(\d\d)(?:[.,](\d+))?)?)?\s?([ap]m)?)?` +
    String.raw`(?: ?(z|utc|gmt|(?:utc|gmt)?[+\-−](?:[01]?\d|2[0-3])(?::?[0-5]\d)?)(?:\[.*\]| \(.*\)| utc)?)?$`,
)

/** Splits a text into the parts of a time. It does not check that the date exists. */
export function splitTime(original: string): WrittenTime | undefined {
  const text = original.toLowerCase().replace(WEEKDAY, '')
  for (const [order, pattern] of DATE_FORMS) {
    const date = pattern.exec(text)
    const rest = date && TIME_OF_DAY.exec(text.slice(date[0].length))
    if (!date || !rest) continue
    const [year, month, day] = ['y', 'm', 'd'].map((part) => date[1 + order.indexOf(part)])
    const isNamed = Number.isNaN(+month)
    return {
      year: year.length > 2 ? +year : +year + (+year < CENTURY_PIVOT ? 2000 : 1900),
      month: isNamed ? 1 + MONTHS.findIndex((name) => name.startsWith(month)) : +month,
      day: +day,
      mayBeSwapped: order === 'dmy' && !isNamed,
      msOfDay: readTimeOfDay(rest),
      offset: rest[6] === undefined ? undefined : parseOffset(rest[6]),
    }
  }
  return undefined
}

function readTimeOfDay([, hours, minutes, seconds, fraction = '', half]: string[]): number {
  let hour = Number(hours ?? 0)
  if (half) hour = hour <= 12 ? (hour % 12) + (half === 'pm' ? 12 : 0) : NaN
  const ms = Number(fraction.slice(0, 3).padEnd(3, '0'))
  return msOfDay(hour, Number(minutes ?? 0), Number(seconds ?? 0)) + ms
}

/** It is NaN if there is no such time. A leap second counts as the second before it. */
export function msOfDay(hour: number, minute: number, second: number): number {
  const exists = hour < 24 ? minute < 60 && second <= 60 : hour === 24 && minute + second === 0
  return exists ? hour * HOUR_MS + minute * MINUTE_MS + Math.min(second, 59) * 1000 : NaN
}

/** The start of a day of the Gregorian calendar as a local time, or NaN if there is no such day. */
export function startOfDay(year: number, month: number, day: number): number {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0
  const first = DAYS_BEFORE_MONTH[month - 1] + (month > 2 ? leap : 0)
  const next = DAYS_BEFORE_MONTH[month] + (month > 1 ? leap : 0)
  if (!(day >= 1 && first + day <= next)) return NaN
  const past = year - 1
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400)
  return (365 * past + leapDays + first + day - 1 - EPOCH_DAYS) * DAY_MS
}
