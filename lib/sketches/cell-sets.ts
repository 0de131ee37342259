/**
 * Sets of occupied grid cells, one for each numbered slot, that can be coarsened to fit a size.
 *
 * A cell's number is a Morton code (see geometry/morton.ts), so dropping its last bit joins cells
 * in pairs. `fit` takes a set to the finest level at which its code is short enough. A level that
 * is too large for some of the points is too large for all of them, so the final level does not
 * depend on the order of arrival, or on how often `fit` was called.
 *
 * In memory a set is a sorted list, and new cells are only appended to it. They are sorted in when
 * the list is full or is read, which costs far fewer cache misses than a hash table would.
 *
 *     | sorted and distinct | appended | free |
 *     0                  SORTED      FILL    LIMIT
 *
 * A set whose list would take more memory than a bitmap is a bitmap instead. It too counts as full
 * once it has `LIMIT` cells, so that its owner hears of its growth in the same way.
 */

import { Arena } from '../collections/arena.js'
import { listOnes } from '../collections/bits.js'
import { withCapacity } from '../collections/growable.js'
import { radixSorted } from '../collections/radix-sort.js'
import { joinCells } from '../geometry/morton.js'
import { codeBytes } from './cell-code.js'

/** A new set has room for so many cells. Many sets never get more. */
const FIRST_LIMIT = 4

/** When a set grows, its spare capacity is this share of its size, and at least `min` cells. */
const ROOM = { share: 0.5, min: 16 }

// The fields of a slot's record.
const SORTED = 0
const FILL = 1
const LIMIT = 2
/** The length of a cell's number at the set's present level. */
const BITS = 3
const FIELDS = 4

/** Holds a set's cells while they are read or moved. */
let scratch = new Int32Array(0)

export class CellSets {
  private records = new Int32Array(0)

  constructor(private readonly arena: Arena = new Arena()) {}

  /** Puts an empty set in a slot, at the level whose numbers have `bits` bits, which is at most 30. */
  open(slot: number, bits: number): void {
    this.start(slot, bits, 0, FIRST_LIMIT)
  }

  free(slot: number): void {
    this.arena.free(slot)
  }

  /** Releases the arena's unused memory. */
  trim(): void {
    this.arena.trim()
  }

  sizeOf(slot: number): number {
    this.sortAppended(slot)
    return this.records[FIELDS * slot + FILL]
  }

  bitsOf(slot: number): number {
    return this.records[FIELDS * slot + BITS]
  }

  /** The set's cells in ascending order. The next call on any `CellSets` may overwrite them. */
  cellsOf(slot: number): Int32Array {
    const size = this.sizeOf(slot)
    const { words, starts } = this.arena
    if (!this.isBitmap(slot)) return words.subarray(starts[slot], starts[slot] + size)
    scratch = withCapacity(scratch, size)
    listOnes(words, starts[slot], this.arena.lengthOf(slot), scratch)
    return scratch.subarray(0, size)
  }

  /**
   * Adds the cells `from` up to `to` of a list, whose numbers have `bits` bits. The set's may have
   * fewer. It returns where it stopped, which is early if the set is full. `fit` makes room.
   */
  append(slot: number, cells: Int32Array, from: number, to: number, bits: number): number {
    const { records } = this
    const { words, starts } = this.arena
    const start = starts[slot]
    const shift = bits - this.bitsOf(slot)
    const limit = records[FIELDS * slot + LIMIT]
    let fill = records[FIELDS * slot + FILL]
    if (this.isBitmap(slot)) {
      for (; from < to && fill < limit; from++) {
        const cell = cells[from] >> shift
        fill += ~(words[start + (cell >> 5)] >> cell) & 1
        words[start + (cell >> 5)] |= 1 << cell
      }
    } else {
      // The points of a track often repeat the last cell.
      for (let last = -1; from < to && fill < limit; from++) {
        const cell = (words[start + fill] = cells[from] >> shift)
        fill += Number(cell !== last)
        last = cell
      }
    }
    records[FIELDS * slot + FILL] = fill
    return from
  }

  /**
   * Coarsens a set until its numbers have at most `maxBits` bits and its code takes at most
   * `maxBytes`, which must be 8 or more. The set then has room for more cells.
   */
  fit(slot: number, maxBits: number, maxBytes: number): void {
    const wasFull = this.records[FIELDS * slot + FILL] === this.records[FIELDS * slot + LIMIT]
    if (this.bitsOf(slot) > maxBits) this.coarsen(slot, maxBits)
    while (codeBytes(this.sizeOf(slot), this.bitsOf(slot)) > maxBytes) {
      this.coarsen(slot, this.bitsOf(slot) - 1)
    }
    const size = this.sizeOf(slot)
    const room = this.records[FIELDS * slot + LIMIT] - size
    // A few cells that keep repeating would otherwise fill a short list again and again.
    if (room > (ROOM.share / 2) * size && (!wasFull || room > FIRST_LIMIT)) return
    const limit = limitFor(Math.max(size, FIRST_LIMIT))
    const bits = this.bitsOf(slot)
    const wasList = !this.isBitmap(slot)
    if (wasList && limit > bitmapWords(bits)) {
      return this.store(slot, this.takeCells(slot, bits), bits, limit)
    }
    if (wasList) this.arena.grow(slot, limit)
    this.records[FIELDS * slot + LIMIT] = limit
  }

  /** Replaces a set by these cells, whose numbers have `bits` bits. They must be ascending. */
  replace(slot: number, cells: Int32Array, bits: number): void {
    scratch = withCapacity(scratch, cells.length)
    scratch.set(cells)
    this.store(slot, cells.length, bits)
  }

  /** Adds the cells of a set that belongs to another `CellSets`. */
  merge(slot: number, other: CellSets, otherSlot: number): void {
    const bits = Math.min(this.bitsOf(slot), other.bitsOf(otherSlot))
    const theirCount = other.takeCells(otherSlot, bits)
    const theirs = scratch.slice(0, theirCount + 1)
    const ourCount = this.takeCells(slot, bits)
    const ours = scratch.slice(0, ourCount)
    scratch = withCapacity(scratch, ourCount + theirCount)
    this.store(slot, unite(ours, 0, ourCount, theirs, theirCount, scratch), bits)
  }

  /** The capacity that a copy of this set takes up in an arena. */
  wordsOf(slot: number): number {
    return Arena.wordsFor(Math.min(this.sizeOf(slot), bitmapWords(this.bitsOf(slot))))
  }

  /** Puts a copy of another's set in a slot. The copy has no spare capacity. */
  copy(slot: number, other: CellSets, otherSlot: number): void {
    const [size, bits] = [other.sizeOf(otherSlot), other.bitsOf(otherSlot)]
    const start = this.start(slot, bits, size, size)
    const { words, starts } = other.arena
    const from = starts[otherSlot]
    const content = this.isBitmap(slot)
      ? words.subarray(from, from + bitmapWords(bits))
      : other.cellsOf(otherSlot)
    this.arena.words.set(content, start)
  }

  /** Gives a slot a record and a block of zeros, and returns the block's start. */
  private start(slot: number, bits: number, size: number, limit: number): number {
    const records = (this.records = withCapacity(this.records, FIELDS * (slot + 1)))
    records[FIELDS * slot + SORTED] = records[FIELDS * slot + FILL] = size
    records[FIELDS * slot + LIMIT] = limit
    records[FIELDS * slot + BITS] = bits
    return this.arena.allocate(slot, Math.min(limit, bitmapWords(bits)))
  }

  private isBitmap(slot: number): boolean {
    return this.records[FIELDS * slot + LIMIT] > bitmapWords(this.bitsOf(slot))
  }

  /** Sorts the appended cells of a list in among the others. The set's limit stays as it is. */
  private sortAppended(slot: number): void {
    const { records } = this
    const sorted = records[FIELDS * slot + SORTED]
    const count = records[FIELDS * slot + FILL] - sorted
    if (count === 0 || this.isBitmap(slot)) return
    const { words, starts } = this.arena
    const start = starts[slot]
    const appended = radixSorted(words, start + sorted, count, this.bitsOf(slot))
    scratch = withCapacity(scratch, sorted + count)
    const size = unite(words, start, sorted, appended, count, scratch)
    copyWords(scratch, size, words, start)
    records[FIELDS * slot + SORTED] = records[FIELDS * slot + FILL] = size
  }

  private coarsen(slot: number, bits: number): void {
    this.store(slot, this.takeCells(slot, bits), bits)
  }

  /** Puts a set's cells in `scratch`, joined to be numbers of `bits` bits, and returns their count. */
  private takeCells(slot: number, bits: number): number {
    scratch = withCapacity(scratch, this.sizeOf(slot) + 1)
    return joinCells(this.cellsOf(slot), this.bitsOf(slot) - bits, scratch)
  }

  /** Replaces a set by the first `size` cells of `scratch`, and leaves room for more. */
  private store(slot: number, size: number, bits: number, limit = limitFor(size)): void {
    const start = this.start(slot, bits, size, limit)
    const { words } = this.arena
    if (!this.isBitmap(slot)) return copyWords(scratch, size, words, start)
    for (let k = 0; k < size; k++) words[start + (scratch[k] >> 5)] |= 1 << scratch[k]
  }
}

function limitFor(size: number): number {
  return size < FIRST_LIMIT ? FIRST_LIMIT : size + Math.max(ROOM.min, Math.ceil(ROOM.share * size))
}

function bitmapWords(bits: number): number {
  return ((1 << bits) + 31) >> 5
}

/** Most lists are so short that making a view of one would take longer than this loop. */
function copyWords(from: Int32Array, count: number, to: Int32Array, start: number): void {
  for (let k = 0; k < count; k++) to[start + k] = from[k]
}

/**
 * Writes the distinct values of two ascending lists, and returns how many there are. The second list
 * must have a spare element at its end.
 */
function unite(
  first: Int32Array,
  start: number,
  firstCount: number,
  second: Int32Array,
  secondCount: number,
  out: Int32Array,
): number {
  // This sentinel is above every cell, so the loop need not test for the end of the second list.
  second[secondCount] = 1 << 30
  let [count, last, next] = [0, -1, 0]
  for (let at = start; at < start + firstCount;) {
    const gap = second[next] - first[at]
    // It is −1 if the second list's cell is the lesser, and otherwise 0. A branch would be random.
    const takeSecond = gap >> 31
    const cell = (out[count] = first[at] + (gap & takeSecond))
    count += Number(cell !== last)
    last = cell
    next -= takeSecond
    at += 1 + takeSecond
  }
  for (; next < secondCount; next++) {
    if (second[next] !== last) last = out[count++] = second[next]
  }
  return count
}
