// `Run.selectBetween` and `Run.selectChanges` of ../run.ts, for four values at once.

import { SELECTED } from './memory'

/** For each mask of four bits, the numbers of its set bits, as a vector of 32-bit integers. */
const LANES = memory.data(16 * 16, 16)
for (let mask = 0; mask < 16; mask++) {
  for (let lane = 0, at = LANES + 16 * mask; lane < 4; lane++) {
    store<i32>(at, lane)
    at += 4 * ((mask >> lane) & 1)
  }
}

export function selectBetween(count: i32, values: usize, lowest: u32, highest: u32): i32 {
  const starts = i32x4.splat(lowest)
  const spans = i32x4.splat(highest - lowest)
  let kept = 0
  for (let k = 0; k < count; k += 4) {
    // A value below `lowest` wraps round to a large one.
    kept = keepLanes(i32x4.le_u(i32x4.sub(v128.load(values + 4 * k), starts), spans), k, kept)
  }
  return withoutExtra(kept, count)
}

export function selectChanges(count: i32, highs: usize, lows: usize, highest: u32): i32 {
  const limits = i32x4.splat(highest)
  // The first hash has none before it, so the unused word there is made to differ from it.
  store<i32>(lows - 4, ~load<i32>(lows))
  let kept = 0
  for (let k = 0; k < count; k += 4) {
    const repeats = v128.and(repeatsAt(highs + 4 * k), repeatsAt(lows + 4 * k))
    kept = keepLanes(v128.andnot(i32x4.le_u(v128.load(lows + 4 * k), limits), repeats), k, kept)
  }
  return withoutExtra(kept, count)
}

function repeatsAt(at: usize): v128 {
  return i32x4.eq(v128.load(at), v128.load(at - 4))
}

/** Appends the indices of the marked lanes, of which the first is `first`, and returns the new count. */
function keepLanes(marked: v128, first: i32, kept: i32): i32 {
  const mask = i32x4.bitmask(marked)
  v128.store(4 * kept, i32x4.add(i32x4.splat(first), v128.load(16 * mask, LANES)), SELECTED)
  return kept + popcnt(mask)
}

/** The last vector may have gone past the end of the values. */
function withoutExtra(kept: i32, count: i32): i32 {
  while (kept > 0 && load<i32>(4 * (kept - 1), SELECTED) >= count) kept--
  return kept
}
