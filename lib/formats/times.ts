// Writes the times of binary formats as ISO 8601 text, so that a time is the same kind of value in
// every format. Unlike a `Date`, text keeps microseconds, and can leave the time zone unsaid.

const MINUTES_PER_DAY = 1440
const TWO_DIGITS = Array.from({ length: 60 }, (_, n) => String(n).padStart(2, '0'))
const TICKS_PER_SECOND = Array.from({ length: 10 }, (_, digits) => 10n ** BigInt(digits))

/** Consecutive rows usually share their day and often their minute, so the last are remembered. */
let lastMinute = { minutes: 0, text: '1970-01-01T00:00:' }
let lastDay = { days: 0, text: '1970-01-01' }

/** The date so many days after 1970-01-01. One that no calendar reaches is given as its number. */
export function isoDate(days: number): string {
  if (days !== lastDay.days) {
    const date = new Date(days * MINUTES_PER_DAY * 60_000)
    lastDay = { days, text: Number.isNaN(+date) ? String(days) : date.toISOString().split('T')[0] }
  }
  return lastDay.text
}

/** The time of day. A tick is a unit of the last of `digits` decimal places of a second. */
export function isoTime(ticks: bigint, digits: number): string {
  const [seconds, fraction] = splitTicks(ticks, digits)
  return minuteOfDay(Math.floor(seconds / 60)) + secondOfMinute(seconds % 60, fraction, digits)
}

/** The date and time so many ticks after the start of 1970, without a zone. */
export function isoTimestamp(ticks: bigint, digits: number): string {
  const [seconds, fraction] = splitTicks(ticks, digits)
  const minutes = Math.floor(seconds / 60)
  if (minutes !== lastMinute.minutes) {
    const days = Math.floor(minutes / MINUTES_PER_DAY)
    const text = `${isoDate(days)}T${minuteOfDay(minutes - days * MINUTES_PER_DAY)}`
    lastMinute = { minutes, text }
  }
  return lastMinute.text + secondOfMinute(seconds - 60 * minutes, fraction, digits)
}

/** The whole seconds, rounded down, and the ticks that are left over. */
function splitTicks(ticks: bigint, digits: number): [seconds: number, fraction: number] {
  const perSecond = TICKS_PER_SECOND[digits]
  const [seconds, fraction] = [Number(ticks / perSecond), Number(ticks % perSecond)]
  return fraction < 0 ? [seconds - 1, fraction + 10 ** digits] : [seconds, fraction]
}

function minuteOfDay(minutes: number): string {
  const hours = Math.floor(minutes / 60)
  return `${TWO_DIGITS[hours] ?? hours}:${TWO_DIGITS[minutes % 60]}:`
}

function secondOfMinute(seconds: number, fraction: number, digits: number): string {
  if (fraction === 0) return TWO_DIGITS[seconds]
  for (; fraction % 1000 === 0; digits -= 3) fraction /= 1000
  return `${TWO_DIGITS[seconds]}.${String(fraction).padStart(digits, '0')}`
}
