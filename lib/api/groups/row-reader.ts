/** Checks points and batches, and turns them into rows of a key, a time and coordinates. */

import { withCapacity } from '../../collections/growable.js'
import { show, UdcError } from '../../errors.js'
import { isBatch, type Point, type PointBatch } from '../../points.js'
import { PointValidator } from '../point-validator.js'
import { TimeReader, UNREADABLE, type DateOrder } from '../time/time-reader.js'
import type { TimeZone } from '../time/zone.js'
import { keyOf, valuesOf } from './fields.js'
import { smallestOf, type GroupSettings } from './options.js'
import type { Rows } from './table.js'

const SET_ORDER = 'set the option timeFormat (--time-format) to day-first or month-first'

/** What a reader has counted and learnt, as plain data. */
export interface RowTally extends Pick<RowReader, 'records' | 'missing' | 'without'> {
  order: DateOrder | undefined
}

export class RowReader {
  /** The records that had no key, or no time. One that had neither counts in both. */
  readonly without = { by: 0, time: 0 }
  /** The records that lacked either, and so are in no group. */
  missing = 0
  /** The records that other threads have read for this sketch. */
  private otherRecords = 0
  /** Whether a date that can be read in two ways is an error as soon as it comes. */
  refusesDoubt = false
  /** Whether single points have come. A parser sends batches to a stage whose columns it keeps. */
  hadPoints = false
  readonly times: TimeReader
  private readonly monthFirst: TimeReader
  private readonly validator: PointValidator
  /** The last input. Its arrays are reused, and its coordinates may be the caller's. */
  private readonly rows: Rows = {
    coords: new Float64Array(0),
    keys: [],
    times: new Float64Array(1),
    length: 0,
  }
  private timeValues: unknown[] = []

  constructor(
    private readonly settings: GroupSettings,
    zone: TimeZone,
  ) {
    this.times = new TimeReader(zone, settings.timeFormat)
    this.monthFirst = new TimeReader(zone, 'month-first')
    this.validator = new PointValidator(smallestOf(settings.radii), (coords, _from, to) => {
      this.rows.coords = coords
      this.rows.length = to
    })
  }

  get records(): number {
    return this.validator.records + this.otherRecords
  }

  /** Whether some dates could be day first or month first, and none has shown which. */
  get inDoubt(): boolean {
    return this.times.doubtful !== undefined && this.times.order === undefined
  }

  get tally(): RowTally {
    const { records, missing, without, times } = this
    return { records, missing, without, order: times.order }
  }

  /** Adds the tally of another thread, unless that read its dates in the other order. */
  addTally({ records, missing, without, order }: RowTally): boolean {
    const { times } = this
    if (order && times.order && order !== times.order) return false
    times.reset(times.order ?? order, times.doubtful)
    this.otherRecords += records
    this.missing += missing
    this.without.by += without.by
    this.without.time += without.time
    return true
  }

  /** If it throws, the reader is as it was. The rows are valid until the next call. */
  read(input: Point | PointBatch): Rows {
    const { rows, validator, times } = this
    const { by, time } = this.settings
    const { order, doubtful } = times
    const keys = by === undefined ? undefined : valuesOf(input, 'by', String(by))
    try {
      if (time !== undefined) this.readTimes(valuesOf(input, 'time', String(time)))
      rows.length = 0
      validator.add(input)
      validator.flush()
    } catch (error) {
      times.reset(order, doubtful)
      throw error
    }
    this.hadPoints ||= !isBatch(input)
    if (time === undefined) rows.times = withCapacity(rows.times, rows.length)
    for (let i = 0; i < rows.length; i++) {
      const key = (rows.keys[i] = keys ? keyOf(keys[i]) : '')
      if (key === undefined || !Number.isFinite(rows.times[i])) this.countMissing(i)
    }
    return rows
  }

  /** The last rows again, with the dates that are in doubt read month first. */
  readMonthFirst(): Rows {
    const times = Float64Array.from(this.timeValues, (value) => this.monthFirst.read(value))
    return { ...this.rows, times }
  }

  doubtError(consequence?: string): UdcError {
    const { doubtful: value } = this.times
    const message =
      `cannot tell whether dates such as ${show(value)} have the day or the month first` +
      `${consequence ? `, and ${consequence}` : ''}; ${SET_ORDER}`
    return new UdcError('UDC_AMBIGUOUS_INPUT', message, { option: 'timeFormat', value })
  }

  private readTimes(values: unknown[]): void {
    const reader = this.times
    const { order } = reader
    const times = (this.rows.times = withCapacity(this.rows.times, values.length))
    for (let i = 0; i < values.length; i++) {
      times[i] = reader.read(values[i])
      if (times[i] !== UNREADABLE) continue
      // Skipping a date of the other order would let whichever date came first decide for all.
      if (this.settings.onInvalid !== 'skip' || reader.conflicting !== undefined) {
        throw this.unreadable(values[i], this.records + i + 1)
      }
    }
    this.timeValues = values
    // The dates before the one that settled the order were read day first.
    if (reader.order !== order && reader.order === 'month-first') this.readTimes(values)
    if (this.refusesDoubt && this.inDoubt) throw this.doubtError()
  }

  private countMissing(index: number): void {
    this.missing++
    if (this.rows.keys[index] === undefined) this.without.by++
    if (!Number.isFinite(this.rows.times[index])) this.without.time++
  }

  private unreadable(value: unknown, record: number): UdcError {
    const { time, timeFormat } = this.settings
    const { order, conflicting } = this.times
    const place = `record ${record}: ${show(value)} in ${show(time)}`
    const details = { record, value, column: time }
    if (conflicting !== undefined) {
      const message = `${place} is not ${order}, as earlier dates are; ${SET_ORDER}`
      return new UdcError('UDC_AMBIGUOUS_INPUT', message, { ...details, option: 'timeFormat' })
    }
    const message =
      `${place} cannot be read as a time${timeFormat ? ` with timeFormat '${timeFormat}'` : ''}. ` +
      'Such records can be skipped by setting the option onInvalid (--on-invalid) to skip'
    return new UdcError('UDC_INVALID_POINT', message, details)
  }
}
