// Searches in text, 16 bytes to an instruction. A search gives a mask, with a bit for each byte that
// matches, and counting the mask's trailing zeros finds the first.

export const LF: u8 = 10
export const CR: u8 = 13
export const SPACE: u8 = 32
export const QUOTE: u8 = 34
export const MINUS: u8 = 45

/** The mask of the 64 bytes at `at` that equal the byte that fills `bytes`. */
export function matches(at: usize, bytes: v128): u64 {
  return joinMasks(
    i8x16.eq(v128.load(at), bytes),
    i8x16.eq(v128.load(at, 16), bytes),
    i8x16.eq(v128.load(at, 32), bytes),
    i8x16.eq(v128.load(at, 48), bytes),
  )
}

export function joinMasks(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = u32(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16))
  const high = u32(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16))
  return u64(low) | (u64(high) << 32)
}

/** Marks the lanes that are at most those of `limits`. */
export function atMost(bytes: v128, limits: v128): v128 {
  return i8x16.eq(i8x16.min_u(bytes, limits), bytes)
}
