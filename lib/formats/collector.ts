import { errorAt, type Fault } from './fault.js'
import type { Column, ReadSettings } from './options.js'
import { readCoordinate, type Notation } from './numbers/parse-number.js'

/** Gathers the points that a scanner finds, and counts the rows that are none. */
export class Collector {
  coords = new Float64Array(64)
  /** How much of `coords` is filled. */
  length = 0
  /** The line on which the current record starts, if lines are counted. */
  line: number | undefined
  missing = 0
  invalid = 0
  /** Why the first invalid row was skipped. */
  firstFault: Fault | undefined

  constructor(readonly settings: ReadSettings) {}

  /** Makes room for `count` more coordinates. */
  reserve(count: number): Float64Array {
    if (this.length + count > this.coords.length) {
      const grown = new Float64Array(2 * (this.length + count))
      grown.set(this.coords.subarray(0, this.length))
      this.coords = grown
    }
    return this.coords
  }

  /** Adds the point that the first `dimensions` values make, or counts it as missing. */
  add(values: readonly unknown[], columns: readonly Column[], notation: Notation): Fault | void {
    const { dimensions } = this.settings
    const coords = this.reserve(dimensions)
    let missing = false
    for (let axis = 0; axis < dimensions; axis++) {
      const value = readCoordinate(values[axis], notation)
      if (typeof value === 'number') coords[this.length + axis] = value
      else if (value === null) missing = true
      else return { ...value, column: columns[axis] ?? columns[0] }
    }
    if (missing) this.missing++
    else this.length += dimensions
  }

  /** Stops at an invalid row, or counts it if told to skip. */
  reject(fault: Fault): void {
    if (this.settings.onInvalid !== 'skip') this.fail(fault)
    this.firstFault ??= fault
    this.invalid++
  }

  /** Stops, whatever `onInvalid` says. */
  fail(fault: Fault): never {
    throw errorAt(fault, this.settings.file, this.line)
  }
}

/** Turns the bytes of one format into points. */
export interface Scanner {
  /** Whether it must be given whole lines only. */
  readonly byLines: boolean
  /**
   * Reads the complete records from `at` to `end`, and returns where the unfinished one starts.
   * Those bytes come again, with more after them, unless this is the `last` call.
   */
  scan(bytes: Buffer, view: DataView, at: number, end: number, last: boolean): number
}
