/** Turns the values of the field `time` into milliseconds since the epoch. docs/times.md has the forms. */

import { splitTime, startOfDay, type WrittenTime } from './calendar.js'
import { ClockReader, digitsOf, endOfDate } from './clock.js'
import { DAY_MS, type TimeZone } from './zone.js'

/** How many of each unit make a second. */
const PER_SECOND = { seconds: 1, milliseconds: 1e3, microseconds: 1e6, nanoseconds: 1e9 }
type Unit = keyof typeof PER_SECOND

export type DateOrder = 'day-first' | 'month-first'
export type TimeFormat = 'iso' | DateOrder | Unit | 'spreadsheet'

export const TIME_FORMATS: readonly TimeFormat[] = [
  'iso',
  'day-first',
  'month-first',
  ...(Object.keys(PER_SECOND) as Unit[]),
  'spreadsheet',
]

/** What `read` gives for a value that stands for no time, and for one that it cannot read. */
export const MISSING = Infinity
export const UNREADABLE = -Infinity

/** Times outside the years 1 to 9999 are placeholders, such as the greatest value of a type. */
export const MIN_TIME = startOfDay(1, 1, 1)
export const MAX_TIME = startOfDay(10_000, 1, 1)

/** A number has the largest unit in which it is below this many seconds, which is the year 5138. */
const MAX_SECONDS = 1e11
const SPREADSHEET_EPOCH = startOfDay(1899, 12, 30)

const NUMBER = /^[+-]?\d+(?:\.\d*)?(?:e[+-]?\d+)?$/i
/** A date of ISO 8601 without separators, with or without a time: 20210320 or 20210320002205. */
const COMPACT_DATE = /^(?:19|20)\d{6}(?:\d{4}|\d{6})?$/
const NO_TIME = /^(?:|-|na|n\/a|#n\/a|nan|nat|null|none|nil|\\n|0000-00-00.*)$/i
/** No spelling of a time is longer. */
const MAX_LENGTH = 100
const MAX_CACHED_DATES = 50_000

export class TimeReader {
  /** Which part of a date such as 03/04/2021 comes first, once an option or a date has shown it. */
  order: DateOrder | undefined
  /** The first date that could be read in two ways while `order` was unknown. It was read day first. */
  doubtful: string | undefined
  /** The first date that was unreadable because an earlier one had shown the other order. */
  conflicting: string | undefined
  private readonly unit: Unit | undefined
  private readonly clock = new ClockReader()
  /** The local start of each date that has come, by its spelling. The last one is the likeliest. */
  private readonly days = new Map<string, number>()
  private lastDate = ''
  private lastDay = NaN

  constructor(
    private readonly zone: TimeZone,
    private readonly format?: TimeFormat,
  ) {
    if (format === 'day-first' || format === 'month-first') this.order = format
    if (format !== undefined && format in PER_SECOND) this.unit = format as Unit
  }

  read(value: unknown): number {
    if (typeof value !== 'string') return inRange(this.readValue(value))
    const time = this.readQuickly(value)
    return inRange(Number.isNaN(time) ? this.readText(value.trim()) : time)
  }

  /** Sets what dates have shown: back, for records that were refused, or on, from another thread. */
  reset(order: DateOrder | undefined, doubtful: string | undefined): void {
    Object.assign(this, { order, doubtful, conflicting: undefined, lastDate: '' })
    this.days.clear()
  }

  /** The fast path, for whole numbers and for a date with or without a time. It gives NaN for other text. */
  private readQuickly(text: string): number {
    const { clock } = this
    const end = endOfDate(text, this.lastDate.length)
    if (end < 0) {
      // Today's seconds and milliseconds have these lengths, and no compact date has.
      if (text.length !== 10 && text.length !== 13) return NaN
      const value = digitsOf(text)
      if (value >= 0) return this.format === 'iso' ? NaN : this.readNumber(value)
      return text.length === 10 ? this.instantOf(this.dayAt(text, 10), NaN) : NaN
    }
    if (!clock.read(text, end + 1)) return NaN
    return this.instantOf(this.dayAt(text, end) + clock.msOfDay, clock.offset)
  }

  /** The local start of the date that a text has before `end`, or NaN. */
  private dayAt(text: string, end: number): number {
    if (end !== this.lastDate.length || !text.startsWith(this.lastDate)) {
      const date = text.slice(0, end)
      this.lastDay = this.days.get(date) ?? this.learnDate(date, text)
      this.lastDate = date
    }
    return this.lastDay
  }

  private instantOf(local: number, offset: number): number {
    if (Number.isNaN(local)) return NaN
    return Number.isNaN(offset) ? this.zone.instantOf(local) : local - offset
  }

  private learnDate(date: string, text: string): number {
    const written = splitTime(date)
    const isBare = written && written.msOfDay === 0 && written.offset === undefined
    const day = isBare ? this.dayOf(written, text) : NaN
    if (this.days.size === MAX_CACHED_DATES) this.days.clear()
    this.days.set(date, day)
    return day
  }

  private readValue(value: unknown): number {
    if (typeof value === 'number') {
      return this.format === 'iso' ? this.readText(String(value)) : this.readNumber(value)
    }
    if (value === undefined || value === null) return MISSING
    if (typeof value === 'bigint') return this.readText(String(value))
    // `instanceof` would miss a Date from another realm.
    if (Object.prototype.toString.call(value) !== '[object Date]') return UNREADABLE
    return Number.isNaN(+value) ? MISSING : +value
  }

  private readNumber(value: number): number {
    if (!Number.isFinite(value)) return MISSING
    if (this.format === 'spreadsheet') {
      const local = inRange(SPREADSHEET_EPOCH + Math.round(value * DAY_MS))
      return local === MISSING ? MISSING : this.zone.instantOf(local)
    }
    const perSecond = this.perSecond(value)
    // Rounding to microseconds first keeps 1.001 s from becoming 1000.999… ms.
    if (perSecond === 1) return Math.floor(Math.round(value * 1e6) / 1000)
    return Math.floor(value / (perSecond / 1000))
  }

  private perSecond(value: number): number {
    if (this.unit) return PER_SECOND[this.unit]
    let perSecond = 1
    while (Math.abs(value) >= MAX_SECONDS * perSecond && perSecond < 1e9) perSecond *= 1000
    return perSecond
  }

  private readText(text: string): number {
    if (text.length > MAX_LENGTH) return UNREADABLE
    if (NUMBER.test(text)) return this.readDigits(text)
    if (NO_TIME.test(text)) return MISSING
    return this.readDate(text)
  }

  private readDigits(text: string): number {
    if (this.format === 'iso') return this.readDate(text)
    if (!this.unit && this.format !== 'spreadsheet' && COMPACT_DATE.test(text)) {
      const time = this.readDate(text)
      if (time !== UNREADABLE) return time
    }
    const value = Number(text)
    // A double cannot hold today's nanoseconds, and rounding might move a time to the next period.
    const isExact = value <= Number.MAX_SAFE_INTEGER || !/^\d+$/.test(text)
    if (isExact || this.perSecond(value) < 1e9) return this.readNumber(value)
    return Number(text.slice(0, -6))
  }

  private readDate(text: string): number {
    const written = splitTime(text)
    if (!written || Number.isNaN(written.msOfDay)) return UNREADABLE
    const local = this.dayOf(written, text) + written.msOfDay
    return Number.isNaN(local) ? UNREADABLE : this.instantOf(local, written.offset ?? NaN)
  }

  /** The start of the day. A date that exists in only one order settles the order of all. */
  private dayOf({ year, month, day, mayBeSwapped }: WrittenTime, text: string): number {
    const dayFirst = startOfDay(year, month, day)
    if (!mayBeSwapped) return dayFirst
    if (this.format === 'iso') return NaN
    const monthFirst = startOfDay(year, day, month)
    const only = Number.isNaN(monthFirst) ? 'day-first' : Number.isNaN(dayFirst) && 'month-first'
    if (Number.isNaN(dayFirst) && Number.isNaN(monthFirst)) return NaN
    if (only && !this.order) this.reset(only, this.doubtful)
    else if (only && only !== this.order && this.format !== this.order) this.conflicting ??= text
    else if (!this.order && day !== month) this.doubtful ??= text
    return this.order === 'month-first' ? monthFirst : dayFirst
  }
}

function inRange(time: number): number {
  return (time >= MIN_TIME && time < MAX_TIME) || time === UNREADABLE ? time : MISSING
}
