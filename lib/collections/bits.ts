/** How many bits of a 32-bit word are set. It adds them in pairs, then in fours, then in bytes. */
export function countOnes(word: number): number {
  word -= (word >>> 1) & 0x55555555
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333)
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24
}

/** Writes the numbers of the set bits in `length` words from `start`, in ascending order. */
export function listOnes(words: Int32Array, start: number, length: number, out: Int32Array): void {
  for (let at = 0, count = 0; at < length; at++) {
    for (let word = words[start + at]; word !== 0; word &= word - 1) {
      out[count++] = 32 * at + 31 - Math.clz32(word & -word)
    }
  }
}
