/** Sorts integers with a known number of bits in linear time, from the least significant digit up. */

import { withCapacity } from './growable.js'

/** Up to this many values, insertion sort is faster than setting up the digits' counts. */
const FEW_VALUES = 24
const MAX_DIGIT_BITS = 10

const starts = new Int32Array(2 ** MAX_DIGIT_BITS)
let front = new Int32Array(0)
let back = new Int32Array(0)

/**
 * Sorts `count` values from `start` on, which each have at most `bits` bits. The result is at the
 * front of the returned array, which has at least one spare element. The next call overwrites it.
 */
export function radixSorted(
  values: Int32Array,
  start: number,
  count: number,
  bits: number,
): Int32Array {
  front = withCapacity(front, count + 1)
  if (count <= FEW_VALUES) return insertionSort(values, start, count, front)
  back = withCapacity(back, count + 1)
  // A digit should have about as many possible values as there are values to sort.
  const passes = Math.ceil(bits / Math.min(MAX_DIGIT_BITS, 33 - Math.clz32(count)))
  const digitBits = Math.ceil(bits / passes)
  for (let pass = 0; pass < passes; pass++, start = 0) {
    const into = pass & 1 ? back : front
    sortByDigit(values, start, count, pass * digitBits, (1 << digitBits) - 1, into)
    values = into
  }
  return values
}

function insertionSort(from: Int32Array, start: number, count: number, to: Int32Array): Int32Array {
  for (let k = 0; k < count; k++) {
    const value = from[start + k]
    let at = k
    for (; at > 0 && to[at - 1] > value; at--) to[at] = to[at - 1]
    to[at] = value
  }
  return to
}

/** A stable counting sort by the digit `(value >> shift) & mask`. */
function sortByDigit(
  from: Int32Array,
  start: number,
  count: number,
  shift: number,
  mask: number,
  to: Int32Array,
): void {
  const end = start + count
  for (let digit = 0; digit <= mask; digit++) starts[digit] = 0
  for (let k = start; k < end; k++) starts[(from[k] >> shift) & mask]++
  for (let digit = 0, sum = 0; digit <= mask; digit++) {
    const size = starts[digit]
    starts[digit] = sum
    sum = (sum + size) | 0
  }
  for (let k = start; k < end; k++) to[starts[(from[k] >> shift) & mask]++] = from[k]
}
