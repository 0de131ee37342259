import { Arena, type Block } from '../collections/arena.js'
import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import { codeBytes, readCells, writeCells } from './cell-code.js'
import { mix } from '../collections/hash.js'

const FIRST_SLOTS = 4

/** Holds a set's cells while it moves to a new table. */
let scratch = new Int32Array(0)

/**
 * The occupied cells of a grid, at the finest level whose code fits a share of the budget. A level
 * that once overflowed would overflow at the end too, so arrival order leaves no trace.
 */
export class CellSet {
  /** The length of a cell's number at the present level. */
  bits: number
  size = 0
  /** An open-addressed table of each cell plus one, or a bitmap once that is no larger. */
  private block: Block
  private bitmap = false
  /** Up to this size the code surely fits the share. */
  private safeSize = 0

  /** `finest` is at most 30, and `share` at least 8 bytes. */
  constructor(
    readonly finest: number,
    private readonly share: number,
    private readonly arena: Arena = new Arena(),
  ) {
    this.bits = finest
    this.block = arena.allocate(FIRST_SLOTS)
  }

  /** Never falls: a coarsened set is charged its whole share. */
  get charge(): number {
    return this.bits === this.finest ? codeBytes(this.size, this.bits) : this.share
  }

  /** Takes a cell of the finest level. */
  add(cell: number): void {
    this.insert(cell >>> (this.finest - this.bits))
    if (this.size > this.safeSize) this.fit()
  }

  merge(other: CellSet): void {
    if (other.bits < this.bits) this.coarsen(this.bits - other.bits)
    for (const cell of other.list().slice()) this.add(cell << (this.finest - other.bits))
  }

  /** The cells of the present level, in ascending order. */
  sorted(): Int32Array {
    return this.bitmap ? this.list().slice() : this.list().toSorted()
  }

  /** The words that a clone takes of an arena. */
  get room(): number {
    return FIRST_SLOTS + this.block.length
  }

  clone(arena: Arena = new Arena()): CellSet {
    const { start, length } = this.block
    const copy = new CellSet(this.finest, this.share, arena)
    copy.release()
    copy.block = arena.allocate(length)
    arena.words.set(this.arena.words.subarray(start, start + length), copy.block.start)
    copy.bits = this.bits
    copy.size = this.size
    copy.bitmap = this.bitmap
    return copy
  }

  /** Gives its room back to the arena. */
  release(): void {
    this.block.free = true
  }

  write(out: ByteWriter): void {
    out.u8(this.bits)
    out.u32(this.size)
    writeCells(this.sorted(), this.bits, out)
  }

  /** Fills an empty set. */
  read(input: ByteReader): void {
    const bits = (this.bits = input.u8())
    const size = input.u32()
    const reachable = bits === this.finest || (bits < this.finest && 2 ** bits > 4 * this.share)
    const fits = size > 0 && size <= 2 ** bits && codeBytes(size, bits) <= this.share
    input.check(reachable && fits, 'a window has a grid that its options do not allow')
    this.refill(readCells(size, bits, input), 0)
  }

  private fit(): void {
    while (codeBytes(this.size, this.bits) > this.share) this.coarsen(1)
    // One more cell never takes more than 5 bytes.
    this.safeSize = this.size + Math.floor((this.share - codeBytes(this.size, this.bits)) / 5)
  }

  private insert(cell: number): void {
    const { words } = this.arena
    const { start, length } = this.block
    if (this.bitmap) {
      this.size += ~(words[start + (cell >>> 5)] >>> cell) & 1
      words[start + (cell >>> 5)] |= 1 << cell
      return
    }
    const mask = length - 1
    // Salted by the size, or copying a table into a smaller one in order would fill it in clumps.
    let slot = mix(cell + mask) & mask
    for (; words[start + slot] !== 0; slot = (slot + 1) & mask) {
      if (words[start + slot] === cell + 1) return
    }
    words[start + slot] = cell + 1
    if (4 * ++this.size > 3 * length) this.refill(this.list(), 0)
  }

  /** A view that the next call, on any set, overwrites. */
  private list(): Int32Array {
    const { words } = this.arena
    const { start, length } = this.block
    if (scratch.length <= this.size) scratch = new Int32Array(2 * this.size + 1)
    const cells = scratch
    let count = 0
    for (let at = 0; at < length; at++) {
      let word = words[start + at]
      if (!this.bitmap) {
        cells[count] = word - 1
        count += (word | -word) >>> 31
        continue
      }
      for (; word !== 0; word &= word - 1) cells[count++] = 32 * at + 31 - Math.clz32(word & -word)
    }
    return cells.subarray(0, count)
  }

  private coarsen(levels: number): void {
    const cells = this.list()
    this.bits -= levels
    this.safeSize = 0
    this.refill(cells, levels)
  }

  private refill(cells: Int32Array, shift: number): void {
    const least = 2 ** Math.max(2, 32 - Math.clz32(Math.ceil((4 * cells.length) / 3)))
    // Small tables grow fourfold, as moving one costs more than its room.
    const slots = least < 256 ? 2 * least : least
    const bitmapWords = ((1 << this.bits) + 31) >>> 5
    this.release()
    this.block = this.arena.allocate(Math.min(slots, bitmapWords))
    this.bitmap = bitmapWords <= slots
    this.size = 0
    for (let k = 0; k < cells.length; k++) this.insert(cells[k] >>> shift)
  }
}
