/** Lists and sets of integers in typed arrays. Hot loops read their `values` directly. */

import { withCapacity } from './growable.js'

/** A list of integers that grows, in a typed array. */
export class IntList {
  values = new Int32Array(16)
  length = 0

  push(value: number): void {
    if (this.length === this.values.length) this.reserve(2 * this.length)
    this.values[this.length++] = value
  }

  reserve(capacity: number): void {
    if (capacity > this.values.length) this.values = withCapacity(this.values, capacity)
  }

  view(): Int32Array {
    return this.values.subarray(0, this.length)
  }
}

/** A subset of the integers below a bound, with constant-time changes and random picks. */
export class IndexSet {
  readonly values: Int32Array
  length = 0
  private readonly position: Int32Array

  constructor(bound: number) {
    this.values = new Int32Array(bound)
    this.position = new Int32Array(bound)
  }

  /** The value must be absent. */
  add(value: number): void {
    this.position[value] = this.length
    this.values[this.length++] = value
  }

  /** The value must be present. */
  delete(value: number): void {
    const last = this.values[--this.length]
    this.values[this.position[value]] = last
    this.position[last] = this.position[value]
  }
}

/** The integers below `length` for which `keep` holds, in ascending order. */
export function where(length: number, keep: (index: number) => unknown): Int32Array {
  const indices = new Int32Array(length)
  let count = 0
  for (let i = 0; i < length; i++) if (keep(i)) indices[count++] = i
  return indices.subarray(0, count)
}

/** The values at these indices, in their order. It is several times as fast as `indices.map`. */
export function gather<T extends Int32Array | Float64Array>(values: T, indices: Int32Array): T {
  const picked = new (values.constructor as new (length: number) => T)(indices.length)
  for (let k = 0; k < indices.length; k++) picked[k] = values[indices[k]]
  return picked
}
