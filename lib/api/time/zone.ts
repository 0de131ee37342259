/**
 * Converts between instants and the local time of a zone, with the rules that `Intl` has. Both are
 * milliseconds since the epoch; a local time is counted as if its zone were UTC.
 */

export const MINUTE_MS = 60_000
export const HOUR_MS = 60 * MINUTE_MS
export const DAY_MS = 24 * HOUR_MS

/** Asking `Intl` takes microseconds, so the offsets of up to this many days are remembered. */
const MAX_CACHED_DAYS = 50_000

/** The offsets during one day of UTC. No zone has changed its clocks twice in a day. */
interface DayOffsets {
  before: number
  changesAt: number
  after: number
}

export class TimeZone {
  /** One spelling for all the names of the zone. */
  readonly name: string
  private readonly fixedOffset: number = 0
  private readonly format?: Intl.DateTimeFormat
  private readonly days = new Map<number, DayOffsets>()

  /** Takes an IANA name or an offset such as `+05:30`. It throws a RangeError for anything else. */
  constructor(name: string) {
    // Loading the rules takes `Intl` some 20 ms, which UTC does not need.
    if (/^(?:UTC|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i.test(name)) {
      this.fixedOffset = parseOffset(name)
      this.name = this.fixedOffset === 0 ? 'UTC' : name
      return
    }
    this.format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' })
    this.name = this.format.resolvedOptions().timeZone
  }

  /** How far local time is ahead of UTC at an instant. */
  offsetAt(instant: number): number {
    if (!this.format) return this.fixedOffset
    const day = Math.floor(instant / DAY_MS)
    const { before, changesAt, after } = this.days.get(day) ?? this.lookUp(day)
    return instant < changesAt ? before : after
  }

  /**
   * The instant of a local time. One that happens twice is the earlier of the two, and one that the
   * clocks skip has the offset from before the change, as with JavaScript's own `Date`.
   */
  instantOf(local: number): number {
    if (!this.format) return local - this.fixedOffset
    const before = this.offsetAt(local - DAY_MS)
    if (this.offsetAt(local - before) === before) return local - before
    const after = this.offsetAt(local + DAY_MS)
    return this.offsetAt(local - after) === after ? local - after : local - before
  }

  private lookUp(day: number): DayOffsets {
    const ask = (instant: number): number => parseOffset(this.format!.format(instant))
    let [low, high] = [day * DAY_MS, (day + 1) * DAY_MS]
    const [before, after] = [ask(low), ask(high)]
    while (before !== after && high - low > 1) {
      const middle = Math.floor((low + high) / 2)
      if (ask(middle) === before) low = middle
      else high = middle
    }
    const offsets = { before, changesAt: high, after }
    if (this.days.size === MAX_CACHED_DAYS) this.days.clear()
    this.days.set(day, offsets)
    return offsets
  }
}

/** The offset at the end of a text, such as `+02`, `-0330` or `+00:09:21`, or 0 if it has none. */
export function parseOffset(text: string): number {
  const match = /([+\-−])(\d\d?)(?::?(\d\d))?(?::(\d\d))?$/.exec(text)
  if (!match) return 0
  const [, sign, hours, minutes = 0, seconds = 0] = match
  return (sign === '+' ? 1 : -1) * (+hours * HOUR_MS + +minutes * MINUTE_MS + +seconds * 1000)
}
