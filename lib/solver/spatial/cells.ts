/** Groups places by the cell of a grid that they lie in. On the sphere a cell is a cube. */

import { withCapacity } from '../../collections/growable.js'
import { mix } from '../../collections/hash.js'
import { squaredLength, type Shape } from '../../geometry/space.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Items } from '../job.js'
import { PAUSE_MASK } from '../work-meter.js'

export interface Cells {
  /** For each place, the number of its cell. Cells are numbered in the order of their first places. */
  labels: Int32Array
  /** For each cell, its first place. */
  firsts: Int32Array
}

/** Returns nothing as soon as it has found more than `limit` cells. A width of 0 finds duplicates. */
export function cellsOf(coords: Float64Array, width: number): Task<Cells>
export function cellsOf(coords: Float64Array, width: number, limit: number): Task<Cells | undefined>
export function* cellsOf(
  coords: Float64Array,
  width: number,
  limit = Infinity,
): Task<Cells | undefined> {
  const labels = new Int32Array(coords.length / 3)
  const table = new CellTable(coords, width, Math.min(labels.length, limit + PAUSE_MASK))
  for (let from = 0; from < labels.length; from += PAUSE_MASK) {
    table.label(from, Math.min(labels.length, from + PAUSE_MASK), labels)
    if (table.count > limit) return undefined
    yield
  }
  return { labels, firsts: table.firsts.slice(0, table.count) }
}

/** For each cell, the distance from its place in `centres` within which all its points lie. */
export function* slackAround(
  shape: Shape,
  centres: Float64Array,
  { coords, slack }: Items,
  labels: Int32Array,
): Task<Float64Array> {
  const result = new Float64Array(centres.length / 3)
  for (let item = 0; item < labels.length; item++) {
    const cell = labels[item]
    const dx = coords[3 * item] - centres[3 * cell]
    const dy = coords[3 * item + 1] - centres[3 * cell + 1]
    const dz = coords[3 * item + 2] - centres[3 * cell + 2]
    result[cell] = Math.max(result[cell], Math.sqrt(squaredLength(shape, dx, dy, dz)) + slack[item])
    if ((item & PAUSE_MASK) === PAUSE_MASK) yield
  }
  return result
}

/** With no width to start from, the first grid has this many cells along the extent of the places. */
const FIRST_CELLS_ACROSS = 2 ** 20

/**
 * The cells of the finest grid that has at most `limit` of them, and whose width is a power of two. If
 * `least` is above 0, it must be such a power, and no finer grid is tried.
 */
export function* cellsWithin(
  coords: Float64Array,
  limit: number,
  least = 0,
): Task<Cells & { width: number }> {
  for (let width = least || (yield* widthTooFine(coords, limit)); ; width *= 2) {
    const cells = yield* cellsOf(coords, width, limit)
    if (cells) return { ...cells, width }
  }
}

/** A width that gives more than `limit` cells, or the finest that the coordinates can tell apart. */
function* widthTooFine(coords: Float64Array, limit: number): Task<number> {
  let extent = 2 ** -900
  for (let at = 0; at < coords.length; at++)
    extent = Math.max(extent, Math.abs(coords[at] - coords[at % 3]))
  const first = 2 ** Math.floor(Math.log2(extent / FIRST_CELLS_ACROSS))
  // One distant place can put all the others in a single cell.
  let width = first
  while (width > first * 2 ** -40 && (yield* cellsOf(coords, width, limit))) width /= 256
  return width
}

/** A hash table of cells with linear probing. It is at most half full. */
class CellTable {
  count = 0
  firsts = new Int32Array(64)
  private readonly slots: Int32Array
  /** The three coordinates of a cell, and their bits for hashing. */
  private readonly key = new Float64Array(3)
  private readonly keyBits = new Int32Array(this.key.buffer)

  constructor(
    private readonly coords: Float64Array,
    private readonly width: number,
    capacity: number,
  ) {
    this.slots = new Int32Array(2 ** (33 - Math.clz32(capacity))).fill(-1)
  }

  label(from: number, to: number, labels: Int32Array): void {
    const { slots, key, keyBits } = this
    const mask = slots.length - 1
    for (let place = from; place < to; place++) {
      let hash = 0
      for (let axis = 0; axis < 3; axis++) {
        key[axis] = this.along(place, axis)
        hash = mix(hash ^ keyBits[2 * axis] ^ Math.imul(keyBits[2 * axis + 1], 0x9e3779b1))
      }
      let slot = hash & mask
      while (slots[slot] >= 0 && !this.hasKey(this.firsts[slots[slot]])) slot = (slot + 1) & mask
      if (slots[slot] < 0) {
        this.firsts = withCapacity(this.firsts, this.count + 1)
        this.firsts[this.count] = place
        slots[slot] = this.count++
      }
      labels[place] = slots[slot]
    }
  }

  private hasKey(place: number): boolean {
    for (let axis = 0; axis < 3; axis++)
      if (this.along(place, axis) !== this.key[axis]) return false
    return true
  }

  /** Adding 0 turns −0 into 0, whose bits differ. */
  private along(place: number, axis: number): number {
    const value = this.coords[3 * place + axis]
    return (this.width > 0 ? Math.floor(value / this.width) : value) + 0
  }
}
