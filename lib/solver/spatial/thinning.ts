import { mix } from '../../collections/hash.js'
import type { Random } from '../../collections/random.js'
import type { Task } from '../../runtime/scheduler.js'
import { PAUSE_MASK } from '../work-meter.js'
import type { NeighbourIndex } from './neighbour-index.js'

/**
 * Thins out a list of items. It lays a grid of the given width over them, at a random offset, and
 * keeps the item with the least key in each cell. `keys[k]` belongs to `items[k]`, and a key of
 * Infinity leaves an item out. The items that are kept stay in their order.
 *
 * Cells are told apart by a 32-bit hash, so on rare occasions two of them count as one.
 */
export function* leastPerCell(
  { coords, meter }: NeighbourIndex,
  items: Int32Array,
  keys: Float32Array,
  width: number,
  random: Random,
): Task<Int32Array> {
  // A hash table with linear probing, at most half full, of each cell's best position in `items`.
  const mask = 2 ** (33 - Math.clz32(items.length)) - 1
  const cells = new Int32Array(mask + 1)
  const best = new Int32Array(mask + 1).fill(-1)
  const kept = new Uint8Array(items.length)
  const offset = random.fraction()
  const scale = 1 / width
  const visit = (from: number, to: number): void => {
    for (let k = from; k < to; k++) {
      if (keys[k] === Infinity) continue
      let cell = 0
      for (let at = 3 * items[k]; at < 3 * items[k] + 3; at++)
        cell = mix(cell ^ Math.floor(coords[at] * scale + offset)) | 0
      let slot = cell & mask
      while (best[slot] >= 0 && cells[slot] !== cell) slot = (slot + 1) & mask
      if (best[slot] >= 0) {
        if (keys[best[slot]] <= keys[k]) continue
        kept[best[slot]] = 0
      }
      cells[slot] = cell
      best[slot] = k
      kept[k] = 1
    }
  }
  for (let from = 0; from < items.length; from += PAUSE_MASK) {
    if (from > 0) yield
    visit(from, Math.min(items.length, from + PAUSE_MASK))
  }
  meter.steps += 6 * items.length
  const result = new Int32Array(items.length)
  let count = 0
  for (let k = 0; k < items.length; k++) if (kept[k]) result[count++] = items[k]
  return result.subarray(0, count)
}
