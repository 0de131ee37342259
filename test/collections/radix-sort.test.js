import fc from 'fast-check'
import { expect, test } from 'vitest'
import { radixSorted } from '../../lib/collections/radix-sort.js'
import { randomFrom, seeds, times } from '../support/inputs.js'

test('it sorts a part of an array as the built-in sort does, and leaves the array alone', () => {
  const holds = (bits, count, seed) => {
    const random = randomFrom(seed)
    const values = Int32Array.from(times(count + 5, () => Math.floor(2 ** bits * random())))
    const before = String(values)
    const sorted = radixSorted(values, 3, count, bits)
    expect(String(sorted.subarray(0, count))).toBe(String(values.slice(3, 3 + count).sort()))
    expect(sorted.length).toBeGreaterThan(count)
    expect(String(values)).toBe(before)
  }
  const counts = fc.oneof(fc.nat(40), fc.nat(3000))
  fc.assert(fc.property(fc.integer({ min: 1, max: 30 }), counts, seeds, holds))
})
