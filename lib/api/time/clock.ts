/** Reads the commonest spellings of a time by their character codes, for speed. calendar.ts has the rules. */

import { msOfDay } from './calendar.js'
import { DAY_MS } from './zone.js'

const [PLUS, DASH, POINT, COLON, SPACE, M, T, Z] = [...'+-.: MTZ'].map((mark) => mark.charCodeAt(0))
/** The hour at which each starts. */
const HALVES_OF_DAY = new Map(Object.entries({ ' AM': 0, ' PM': 12 }))

/** Where the date ends if a time of day follows it, and otherwise −1. `likely` is tried first. */
export function endOfDate(text: string, likely: number): number {
  const isEnd = (at: number): boolean =>
    at < text.length && (text.charCodeAt(at) === T || text.charCodeAt(at) === SPACE)
  if (likely > 0 && isEnd(likely)) return likely
  for (let at = 6; at <= 11; at++) if (isEnd(at)) return at
  return -1
}

/**
 * The fast path for a time of day such as `9:05 PM` or `09:05:30.123+02:00`, from `at` to the end of a
 * text. It accepts only what `splitTime` reads in the same way.
 */
export class ClockReader {
  msOfDay = 0
  /** It is NaN if the text names no zone. */
  offset = NaN

  /** Returns whether it could read the text. */
  read(text: string, at: number): boolean {
    let { length } = text
    const half = text.charCodeAt(length - 1) === M && HALVES_OF_DAY.get(text.slice(-3))
    if (typeof half === 'number') length -= 3
    if (at + 4 > length) return false
    const isShort = text.charCodeAt(at + 1) === COLON
    let hour = isShort ? digitAt(text, at) : twoDigits(text, at)
    if (typeof half === 'number') hour = hour <= 12 ? (hour % 12) + half : NaN
    at += isShort ? 1 : 2
    if (at + 3 > length || text.charCodeAt(at) !== COLON) return false
    const minute = twoDigits(text, at + 1)
    const hasSeconds = (at += 3) + 3 <= length && text.charCodeAt(at) === COLON
    let ms = msOfDay(hour, minute, hasSeconds ? twoDigits(text, at + 1) : 0)
    if (hasSeconds && (at += 3) + 1 < length && text.charCodeAt(at) === POINT) {
      if (Number.isNaN(digitAt(text, at + 1))) return false
      for (let unit = 100; ++at < length && digitAt(text, at) >= 0; unit = (unit / 10) | 0) {
        ms += unit * digitAt(text, at)
      }
    }
    this.msOfDay = ms
    this.offset = at === length ? NaN : readZone(text, at)
    return ms >= 0 && (at === length || !Number.isNaN(this.offset))
  }
}

/** The offset of `Z`, `+02` or `+02:00` at the end of a text, or else NaN. */
function readZone(text: string, at: number): number {
  const left = text.length - at
  const sign = text.charCodeAt(at)
  if (sign === Z) return left === 1 ? 0 : NaN
  if (left !== 3 && (left !== 6 || text.charCodeAt(at + 3) !== COLON)) return NaN
  const offset = msOfDay(twoDigits(text, at + 1), left === 6 ? twoDigits(text, at + 4) : 0, 0)
  return offset === DAY_MS ? NaN : sign === PLUS ? offset : sign === DASH ? -offset : NaN
}

/** The value of a text that is all digits, or else NaN. */
export function digitsOf(text: string): number {
  let value = 0
  for (let at = 0; at < text.length && value >= 0; at++) value = 10 * value + digitAt(text, at)
  return value
}

function twoDigits(text: string, at: number): number {
  return 10 * digitAt(text, at) + digitAt(text, at + 1)
}

function digitAt(text: string, at: number): number {
  const digit = text.charCodeAt(at) - 48
  return digit >= 0 && digit <= 9 ? digit : NaN
}
