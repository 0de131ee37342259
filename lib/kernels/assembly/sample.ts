import { POINTS } from './memory'

/**
 * Moves the points of a run whose priorities are at most `highest` to its front, together with those
 * priorities, and returns how many there are.
 */
export function keepSampled(count: i32, priorities: usize, highest: u32): i32 {
  let kept = 0
  for (let k = 0; k < count; k++) {
    // Every point is written and only a kept one advances the count, which avoids a random branch.
    const priority = load<u32>(priorities + 4 * k)
    v128.store(16 * kept, v128.load(16 * k, POINTS), POINTS)
    store<u32>(priorities + 4 * kept, priority)
    kept += i32(priority <= highest)
  }
  return kept
}
