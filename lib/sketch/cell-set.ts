import type { ByteReader, ByteWriter } from './bytes.js'
import { codeBytes, readCells, writeCells } from './cell-code.js'
import { mix } from './hash.js'

/**
 * The occupied cells of a grid, at the finest level whose code fits a share of the budget. A level
 * that once overflowed would overflow at the end too, so arrival order leaves no trace.
 */
export class CellSet {
  /** The length of a cell's number at the present level. */
  bits: number
  size = 0
  /** An open-addressed table of each cell plus one, or a bitmap once that is no larger. */
  private words: Int32Array = new Int32Array(16)
  private bitmap = false

  /** `finest` is at most 30, and `share` at least 8 bytes. */
  constructor(
    readonly finest: number,
    private readonly share: number,
  ) {
    this.bits = finest
  }

  /** Never falls: a coarsened set is charged its whole share. */
  get charge(): number {
    return this.bits === this.finest ? codeBytes(this.size, this.bits) : this.share
  }

  /** Takes a cell of the finest level. */
  add(cell: number): void {
    this.insert(cell >>> (this.finest - this.bits))
    // No cell takes more than 5 bytes.
    while (5 * this.size > this.share && codeBytes(this.size, this.bits) > this.share)
      this.coarsen(1)
  }

  merge(other: CellSet): void {
    if (other.bits < this.bits) this.coarsen(this.bits - other.bits)
    for (const cell of other.list()) this.add(cell << (this.finest - other.bits))
  }

  /** The cells of the present level, in ascending order. */
  sorted(): Int32Array {
    return this.bitmap ? this.list() : this.list().sort()
  }

  clone(): CellSet {
    return Object.assign(new CellSet(this.finest, this.share), this, { words: this.words.slice() })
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

  private insert(cell: number): void {
    const { words } = this
    if (this.bitmap) {
      this.size += ~(words[cell >>> 5] >>> cell) & 1
      words[cell >>> 5] |= 1 << cell
      return
    }
    const mask = words.length - 1
    // Salted by the size, or copying a table into a smaller one in order would fill it in clumps.
    let slot = mix(cell + mask) & mask
    for (; words[slot] !== 0; slot = (slot + 1) & mask) if (words[slot] === cell + 1) return
    words[slot] = cell + 1
    if (4 * ++this.size > 3 * words.length) this.grow()
  }

  private grow(): void {
    const { words } = this
    this.allocate(words.length * (words.length < 256 ? 4 : 2))
    for (let at = 0; at < words.length; at++) if (words[at] !== 0) this.insert(words[at] - 1)
  }

  private list(): Int32Array {
    const { words } = this
    const cells = new Int32Array(this.size)
    let count = 0
    for (let at = 0; at < words.length; at++) {
      if (!this.bitmap) {
        if (words[at] !== 0) cells[count++] = words[at] - 1
        continue
      }
      for (let word = words[at]; word !== 0; word &= word - 1) {
        cells[count++] = 32 * at + 31 - Math.clz32(word & -word)
      }
    }
    return cells
  }

  private coarsen(levels: number): void {
    const cells = this.list()
    this.bits -= levels
    this.refill(cells, levels)
  }

  private refill(cells: Int32Array, shift: number): void {
    this.allocate(2 ** Math.max(2, 32 - Math.clz32(Math.ceil((4 * cells.length) / 3))))
    for (let k = 0; k < cells.length; k++) this.insert(cells[k] >>> shift)
  }

  private allocate(slots: number): void {
    const bitmapWords = ((1 << this.bits) + 31) >>> 5
    this.bitmap = bitmapWords <= slots
    this.words = new Int32Array(Math.min(slots, bitmapWords))
    this.size = 0
  }
}
