// Writes the times of binary formats as ISO 8601 text, so that a time is the same kind of value in
// every format. Unlike a `Date`, text keeps microseconds, and can leave the time zone unsaid.

const SECONDS_PER_DAY = 86_400
const TWO_DIGITS = Array.from({ length: 60 }, (_, n) => String(n).padStart(2, '0'))
const TICKS_PER_SECOND = Array.from({ length: 10 }, (_, digits) => 10n ** BigInt(digits))

/** Consecutive rows usually share their day, and formatting a day is the slow part. */
let last = { days: 0, text: '1970-01-01' }

/** The date so many days after 1970-01-01. One that no calendar reaches is given as its number. */
export function isoDate(days: number): string {
  if (days !== last.days) {
    const date = new Date(days * SECONDS_PER_DAY * 1000)
    last = { days, text: Number.isNaN(+date) ? String(days) : date.toISOString().split('T')[0] }
  }
  return last.text
}

/** The time of day. A tick is a unit of the last of `digits` decimal places of a second. */
export function isoTime(ticks: bigint, digits: number): string {
  const perSecond = TICKS_PER_SECOND[digits]
  return clockTime(Number(ticks / perSecond), Number(ticks % perSecond), digits)
}

/** The date and time so many ticks after the start of 1970, without a zone. */
export function isoTimestamp(ticks: bigint, digits: number): string {
  const perSecond = TICKS_PER_SECOND[digits]
  let seconds = Number(ticks / perSecond)
  let fraction = Number(ticks % perSecond)
  if (fraction < 0) [seconds, fraction] = [seconds - 1, fraction + 10 ** digits]
  const days = Math.floor(seconds / SECONDS_PER_DAY)
  return `${isoDate(days)}T${clockTime(seconds - days * SECONDS_PER_DAY, fraction, digits)}`
}

function clockTime(seconds: number, fraction: number, digits: number): string {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60]
  const time = `${TWO_DIGITS[hours] ?? hours}:${TWO_DIGITS[minutes]}:${TWO_DIGITS[seconds % 60]}`
  if (fraction === 0) return time
  const decimals = String(fraction).padStart(digits, '0')
  return `${time}.${decimals.replace(/(?:000)+$/, '')}`
}
