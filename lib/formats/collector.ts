// Every format adds its points to a collector, which is the one place where batches are built.

import { withCapacity } from '../collections/growable.js'
import { MAX_RADII } from '../geometry/space.js'
import type { PointBatch } from '../points.js'
import { errorAt, type Fault } from './fault.js'
import { fitsDegrees } from './geometry/systems.js'
import { KeptColumns } from './kept.js'
import { adjust } from './numbers/adjustments.js'
import { readCoordinate, type Notation } from './numbers/parse-number.js'
import { readWeight } from './numbers/weights.js'
import type { Column, ReadSettings } from './settings.js'

/** Gathers the points of the next batch, and counts the rows that gave no point. */
export class Collector {
  /** The fast paths call `reserve`, write here directly, and then advance `length`. */
  coords = new Float64Array(64)
  /** How many values of `coords` are filled. */
  length = 0
  /** The line on which the current record starts, if lines are counted. */
  line: number | undefined
  /** What errors call a line. */
  lineName: 'line' | 'row' = 'line'
  /** Rows skipped because a coordinate is missing. */
  missing = 0
  /** Rows skipped under `onInvalid: 'skip'`. */
  invalid = 0
  /** Why the first invalid row was skipped. */
  firstFault: Fault | undefined
  /** Ranges are checked after a batch's rows, so this is kept apart, or chunking would show in it. */
  firstOutOfRange: Fault | undefined
  /** It is absent unless columns are kept. */
  readonly kept: KeptColumns | undefined
  /** The fast paths cannot check a weight, so with one every row must end in `endRow` or `endRecord`. */
  readonly allowsFastPaths: boolean
  /** How the last row wrote its numbers. */
  private notation: Notation = { geographic: false }

  constructor(readonly settings: ReadSettings) {
    this.kept = settings.keep && new KeptColumns(settings)
    this.allowsFastPaths = settings.target?.weight === undefined
  }

  /** Makes room for `count` more coordinates, and returns the array that has it. */
  reserve(count: number): Float64Array {
    this.coords = withCapacity(this.coords, this.length + count)
    return this.coords
  }

  /**
   * Adds the point that the first `dimensions` values make, or counts it as missing. If a value is
   * no number, it adds nothing and returns the fault.
   */
  add(values: readonly unknown[], columns: readonly Column[], notation: Notation): Fault | void {
    const { dimensions } = this.settings
    const coords = this.reserve(dimensions)
    let missing = false
    this.notation = notation
    for (let axis = 0; axis < dimensions; axis++) {
      let value = readCoordinate(values[axis], notation, axis)
      if (notation.adjustments && typeof value === 'number') {
        value = adjust(value, axis, notation.adjustments[axis], values, notation)
      }
      if (typeof value === 'number') coords[this.length + axis] = value
      else if (value === null) missing = true
      else return { ...value, column: columns[axis] ?? columns[0] }
    }
    if (missing) this.missing++
    else this.length += dimensions
  }

  /** Ends a row of a table. `valueOf` gives its value in each kept column, by their order. */
  endRow(valueOf: (index: number) => unknown): void {
    if (!this.kept) return
    const count = this.pointsOfRow()
    this.kept.addRow(valueOf, count)
    this.checkWeight(this.kept, count)
  }

  /** Ends a record that names its own fields. */
  endRecord(record: Readonly<Record<string, unknown>>): void {
    if (!this.kept) return
    const count = this.pointsOfRow()
    this.kept.addRecord(record, count)
    this.checkWeight(this.kept, count)
  }

  /** Turns the weight of the last `count` points into a number, or rejects their row. */
  private checkWeight(kept: KeptColumns, count: number): void {
    const column = this.settings.target?.weight
    if (column === undefined || count === 0) return
    const values = kept.valuesOf(String(column))
    const weight = readWeight(values[kept.length - 1], this.notation)
    if (typeof weight === 'number')
      return void values.fill(weight, kept.length - count, kept.length)
    this.truncate(this.length - count * this.settings.dimensions)
    this.reject({ ...weight, column })
  }

  /** How many points the row that is ending gave. Under `wholeRows` each row gives at least one. */
  private pointsOfRow(): number {
    const { dimensions, wholeRows } = this.settings
    const count = this.length / dimensions - this.kept!.length
    if (count > 0 || !wholeRows) return count
    this.reserve(dimensions).fill(NaN, this.length, (this.length += dimensions))
    return 1
  }

  /** Drops the points that were added since `length` had this value. */
  truncate(length: number): void {
    this.length = length
    this.kept?.truncate(length / this.settings.dimensions)
  }

  /**
   * Under `onInvalid: 'skip'`, drops and counts the points that the target would refuse. It is one
   * pass over a whole batch, so that the fast paths need no check of their own. Without a target,
   * only longitudes and latitudes have a known range.
   */
  dropOutOfRange(geographic: boolean): void {
    const { onInvalid, target, dimensions, wholeRows } = this.settings
    const inDegrees = dimensions === 2 && (target?.sphere ?? geographic)
    if (onInvalid !== 'skip' || !(target || inDegrees)) return
    const { coords } = this
    const limit = (target?.radius ?? Infinity) * MAX_RADII
    // Nearly every batch is wholly in range, so a tighter loop finds the first point that is not.
    let kept = inDegrees ? countInDegrees(coords, this.length) : 0
    for (let at = kept; at < this.length; at += dimensions) {
      let fits = !inDegrees || fitsDegrees(coords[at], coords[at + 1])
      for (let i = at; i < at + dimensions; i++) fits &&= Math.abs(coords[i]) <= limit
      // NaN marks a row that has been counted already.
      if (!fits && !Number.isNaN(coords[at])) {
        this.firstOutOfRange ??= outOfRange([...coords.subarray(at, at + dimensions)], inDegrees)
        this.invalid++
        if (!wholeRows) continue
        coords.fill(NaN, at, at + dimensions)
      }
      if (kept < at) this.movePoint(at, kept)
      kept += dimensions
    }
    this.truncate(kept)
  }

  /** Overwrites the point at one offset of `coords` with the point at another. */
  private movePoint(from: number, to: number): void {
    const { coords, settings } = this
    for (let axis = 0; axis < settings.dimensions; axis++) coords[to + axis] = coords[from + axis]
    this.kept?.move(from / settings.dimensions, to / settings.dimensions)
  }

  /** Empties the collector into a batch, whose coordinates the next points will overwrite. */
  takeBatch(geographic: boolean): PointBatch {
    const coords = this.coords.subarray(0, this.length)
    const batch: PointBatch = { coords, dimensions: this.settings.dimensions, geographic }
    if (this.kept) batch.kept = this.kept.take()
    this.length = 0
    return batch
  }

  /** Throws the error for an invalid row, or counts the row if `onInvalid` is `'skip'`. */
  reject(fault: Fault): void {
    if (this.settings.onInvalid !== 'skip') this.fail(fault)
    this.firstFault ??= fault
    this.invalid++
  }

  /** Throws the error for a fault, whatever `onInvalid` says. */
  fail(fault: Fault): never {
    throw errorAt(fault, this.settings.file, this.line, this.lineName)
  }
}

/** How many values at the start of `coords` make points that are in the range of degrees. */
function countInDegrees(coords: Float64Array, length: number): number {
  let at = 0
  while (at < length && fitsDegrees(coords[at], coords[at + 1])) at += 2
  return at
}

function outOfRange(value: number[], inDegrees: boolean): Fault {
  const what = inDegrees ? 'is not a longitude and latitude' : 'is too large for the radius'
  return { code: 'UDC_INVALID_POINT', problem: `(${value.join(', ')}) ${what}`, value }
}
