/**
 * Sets of occupied grid cells, one for each numbered slot, that can be coarsened to fit a size.
 *
 * A cell's number is a Morton code (see geometry/morton.ts), so dropping its last bit joins cells
 * in pairs. `fit` takes a set to the finest level at which its code is short enough. A level that
 * is too large for some of the points is too large for all of them, so the final level does not
 * depend on the order of arrival, or on how often `fit` was called.
 *
 * In memory a set is an open-addressed hash table, or a bitmap once that is no larger.
 */

import { Arena } from '../collections/arena.js'
import { listOnes } from '../collections/bits.js'
import { withCapacity } from '../collections/growable.js'
import { mix } from '../collections/hash.js'
import { codeBytes } from './cell-code.js'

const MIN_TABLE_WORDS = 4

// The fields of a slot's record.
const SIZE = 0
/** The length of a cell's number at the set's present level. */
const BITS = 1
const FIELDS = 2

export class CellSets {
  private records = new Int32Array(0)
  /** Holds a set's cells while it moves to a new table. */
  private scratch = new Int32Array(0)

  constructor(private readonly arena: Arena = new Arena()) {}

  /** Puts an empty set in a slot, at the level whose numbers have `bits` bits, which is at most 30. */
  open(slot: number, bits: number): void {
    this.start(slot, bits, 0, MIN_TABLE_WORDS)
  }

  free(slot: number): void {
    this.arena.free(slot)
  }

  sizeOf(slot: number): number {
    return this.records[FIELDS * slot + SIZE]
  }

  bitsOf(slot: number): number {
    return this.records[FIELDS * slot + BITS]
  }

  /** Adds the cells `from` up to `to` of a list, whose numbers have `bits` bits. The set's may have fewer. */
  addAll(slot: number, cells: Int32Array, from: number, to: number, bits: number): void {
    const shift = bits - this.bitsOf(slot)
    while (from < to && !this.isBitmap(slot)) {
      from = this.addToTable(slot, cells, from, to, shift)
      if (4 * this.sizeOf(slot) > 3 * this.arena.lengthOf(slot)) this.grow(slot)
    }
    if (from < to) this.addToBitmap(slot, cells, from, to, shift)
  }

  /**
   * Coarsens a set until its numbers have at most `maxBits` bits and its code takes at most
   * `maxBytes`, which must be 8 or more.
   */
  fit(slot: number, maxBits: number, maxBytes: number): void {
    if (this.bitsOf(slot) > maxBits) this.coarsen(slot, maxBits)
    while (codeBytes(this.sizeOf(slot), this.bitsOf(slot)) > maxBytes) {
      this.coarsen(slot, this.bitsOf(slot) - 1)
    }
  }

  /** Replaces a set by these cells, whose numbers have `bits` bits. */
  replace(slot: number, cells: Int32Array, bits: number): void {
    this.rebuild(slot, cells, bits, 0)
  }

  /** Adds the cells of a set that belongs to another `CellSets`. */
  merge(slot: number, other: CellSets, otherSlot: number): void {
    const bits = other.bitsOf(otherSlot)
    if (bits < this.bitsOf(slot)) this.coarsen(slot, bits)
    this.addAll(slot, other.unordered(otherSlot), 0, other.sizeOf(otherSlot), bits)
  }

  /** The cells of the set's present level, in ascending order. */
  sorted(slot: number): Int32Array {
    return this.isBitmap(slot) ? this.unordered(slot).slice() : this.unordered(slot).toSorted()
  }

  /** The capacity that a copy of this set takes up in an arena. */
  wordsOf(slot: number): number {
    return Arena.wordsFor(this.arena.lengthOf(slot))
  }

  /** Puts a copy of another's set in a slot. It is far faster than `open` and `merge`. */
  copy(slot: number, other: CellSets, otherSlot: number): void {
    const { words, starts } = other.arena
    const length = other.arena.lengthOf(otherSlot)
    const start = this.start(slot, other.bitsOf(otherSlot), other.sizeOf(otherSlot), length)
    this.arena.words.set(words.subarray(starts[otherSlot], starts[otherSlot] + length), start)
  }

  /** The set's cells, in an array that the next call overwrites. */
  unordered(slot: number): Int32Array {
    const { words, starts } = this.arena
    const start = starts[slot]
    const length = this.arena.lengthOf(slot)
    const cells = (this.scratch = withCapacity(this.scratch, this.sizeOf(slot) + 1))
    if (this.isBitmap(slot)) {
      listOnes(words, start, length, cells)
    } else {
      for (let at = start, count = 0; at < start + length; at++) {
        // Every word is written and only those in use are kept, which avoids a random branch.
        cells[count] = words[at] - 1
        count += (words[at] | -words[at]) >>> 31
      }
    }
    return cells.subarray(0, this.sizeOf(slot))
  }

  /** Gives a slot a record and a block of zeros, and returns the block's start. */
  private start(slot: number, bits: number, size: number, words: number): number {
    const records = (this.records = withCapacity(this.records, FIELDS * (slot + 1)))
    records[FIELDS * slot + SIZE] = size
    records[FIELDS * slot + BITS] = bits
    return this.arena.allocate(slot, words)
  }

  private isBitmap(slot: number): boolean {
    return this.arena.lengthOf(slot) >= bitmapWords(this.bitsOf(slot))
  }

  private addToBitmap(
    slot: number,
    cells: Int32Array,
    from: number,
    to: number,
    shift: number,
  ): void {
    const { words, starts } = this.arena
    const start = starts[slot]
    let added = 0
    for (let k = from; k < to; k++) {
      const cell = cells[k] >> shift
      const at = (start + (cell >> 5)) | 0
      added = (added + (~(words[at] >> cell) & 1)) | 0
      words[at] |= 1 << cell
    }
    this.records[FIELDS * slot + SIZE] += added
  }

  /**
   * Adds cells until the table is over three quarters full, and returns where it stopped. A table
   * holds each cell plus one, and 0 for none.
   */
  private addToTable(
    slot: number,
    cells: Int32Array,
    from: number,
    to: number,
    shift: number,
  ): number {
    const { words, starts } = this.arena
    const start = starts[slot]
    const mask = this.arena.lengthOf(slot) - 1
    const maxSize = (3 * (mask + 1)) >> 2
    const hashShift = Math.clz32(mask)
    // The hash depends on the table's length. Otherwise, copying a table in order into a smaller
    // one would fill that in long runs, which makes linear probing slow.
    const multiplier = mix(mask) | 1
    let size = this.sizeOf(slot)
    for (; from < to && size <= maxSize; from++) {
      const entry = ((cells[from] >> shift) + 1) | 0
      const mixed = Math.imul(entry, 0x9e3779b1)
      let at = Math.imul(mixed ^ (mixed >>> 15), multiplier) >>> hashShift
      let found = words[(start + at) | 0]
      // One test of both conditions is easier for the processor to predict than two.
      while ((Number(found === 0) | Number(found === entry)) === 0) {
        at = (at + 1) & mask
        found = words[(start + at) | 0]
      }
      words[(start + at) | 0] = entry
      size += Number(found === 0)
    }
    this.records[FIELDS * slot + SIZE] = size
    return from
  }

  private grow(slot: number): void {
    this.rebuild(slot, this.unordered(slot), this.bitsOf(slot), 0)
  }

  private coarsen(slot: number, bits: number): void {
    this.rebuild(slot, this.unordered(slot), bits, this.bitsOf(slot) - bits)
  }

  /** Replaces a set by these cells, shifted right to be numbers of `bits` bits. */
  private rebuild(slot: number, cells: Int32Array, bits: number, shift: number): void {
    const needed = 2 ** Math.max(2, 32 - Math.clz32(Math.ceil((4 * cells.length) / 3)))
    // Small tables grow fourfold, because moving one costs more than the memory that it wastes.
    const tableWords = needed < 256 ? 2 * needed : needed
    this.start(slot, bits, 0, Math.min(tableWords, bitmapWords(bits)))
    this.addAll(slot, cells, 0, cells.length, bits + shift)
  }
}

function bitmapWords(bits: number): number {
  return ((1 << bits) + 31) >>> 5
}
