import { mix } from '../../collections/hash.js'
import { gather, where } from '../../collections/lists.js'
import type { Random } from '../../collections/random.js'
import { inRanges, type Task } from '../../runtime/scheduler.js'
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
  const grid = new LeastKeys(coords, items, keys, 1 / width, random.fraction())
  yield* inRanges(items.length, (from, to) => grid.offer(from, to))
  meter.steps += 6 * items.length
  return grid.keptItems()
}

/** A hash table with linear probing, at most half full, of each cell's best position in `items`. */
class LeastKeys {
  private readonly cells: Int32Array
  private readonly best: Int32Array
  private readonly kept: Uint8Array

  constructor(
    private readonly coords: Float64Array,
    private readonly items: Int32Array,
    private readonly keys: Float32Array,
    private readonly scale: number,
    private readonly offset: number,
  ) {
    this.cells = new Int32Array(2 ** (33 - Math.clz32(items.length)))
    this.best = new Int32Array(this.cells.length).fill(-1)
    this.kept = new Uint8Array(items.length)
  }

  offer(from: number, to: number): void {
    const { coords, items, keys, scale, offset, cells, best, kept } = this
    const mask = cells.length - 1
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

  keptItems(): Int32Array {
    const { items, kept } = this
    return gather(
      items,
      where(items.length, (k) => kept[k]),
    )
  }
}
