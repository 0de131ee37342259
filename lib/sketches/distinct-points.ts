/** Removes duplicates from a list of points in any number of dimensions, and sorts one. */

import { mix } from '../collections/hash.js'

/** A hash table with linear probing, which all calls share. An entry is a point's index plus one. */
let table = new Int32Array(0)

/**
 * Moves the distinct ones of the first `count` points to the front, and returns how many they are.
 * Points are compared by their bits, so the list must not hold −0.
 */
export function removeDuplicates(coords: Float64Array, count: number, dimensions: number): number {
  const size = 2 ** (33 - Math.clz32(count))
  if (table.length < size) table = new Int32Array(size)
  else table.fill(0, 0, size)
  const [slots, mask, width] = [table, size - 1, 2 * dimensions]
  const words = new Int32Array(coords.buffer, coords.byteOffset, count * width)
  let kept = 0
  points: for (let at = 0; at < words.length; at += width) {
    let hash = 0
    for (let k = 0; k < width; k += 2) {
      hash = mix(Math.imul(hash ^ words[at + k], 0x9e3779b1) ^ words[at + k + 1])
    }
    let slot = hash & mask
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const other = (slots[slot] - 1) * width
      let k = 0
      while (k < width && words[other + k] === words[at + k]) k++
      if (k === width) continue points
    }
    const to = kept * width
    if (to < at) for (let k = 0; k < width; k++) words[to + k] = words[at + k]
    slots[slot] = ++kept
  }
  return kept
}

/** Where each of the first `count` points starts in `coords`, in the order of their coordinates. */
export function ascendingStarts(coords: Float64Array, count: number, dimensions: number): number[] {
  const starts = Array.from({ length: count }, (_, i) => i * dimensions)
  return starts.sort((a, b) => {
    let axis = 0
    while (axis < dimensions - 1 && coords[a + axis] === coords[b + axis]) axis++
    return coords[a + axis] - coords[b + axis]
  })
}
