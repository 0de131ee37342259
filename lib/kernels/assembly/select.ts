// `Run.selectUpTo` of ../run.ts, for four values at once.

import { SELECTED } from './memory'

/** For each mask of four bits, the numbers of its set bits, as a vector of 32-bit integers. */
const LANES = memory.data(16 * 16, 16)
for (let mask = 0; mask < 16; mask++) {
  for (let lane = 0, at = LANES + 16 * mask; lane < 4; lane++) {
    store<i32>(at, lane)
    at += 4 * ((mask >> lane) & 1)
  }
}

export function selectUpTo(count: i32, values: usize, highest: u32): i32 {
  const limits = i32x4.splat(highest)
  const fours = i32x4.splat(4)
  let firsts = i32x4.splat(0)
  let kept = 0
  for (let k = 0; k < count; k += 4) {
    const mask = i32x4.bitmask(i32x4.le_u(v128.load(values + 4 * k), limits))
    v128.store(4 * kept, i32x4.add(firsts, v128.load(16 * mask, LANES)), SELECTED)
    kept += popcnt(mask)
    firsts = i32x4.add(firsts, fours)
  }
  // The last vector may have gone past the end of the values.
  while (kept > 0 && load<i32>(4 * (kept - 1), SELECTED) >= count) kept--
  return kept
}
