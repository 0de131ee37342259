import { interleave } from '../../../geometry/morton.js'
import { Arena } from '../../../collections/arena.js'
import type { ByteReader, ByteWriter } from '../../../collections/bytes.js'
import { CellSet } from '../../../sketches/cell-set.js'
import type { Summariser } from '../../../sketches/window-sample.js'
import type { WindowLayout } from './layout.js'
import { names, places } from './point-run.js'

/** A window's priority and key, its offsets, and the level and number of its cells. */
const FIXED_BYTES = 20 + 32 + 5

/** A lattice cell, with its centre on the window's chart. */
export interface LatticeCell {
  column: number
  row: number
  u: number
  v: number
}

/** What is kept of one window. */
export class Summary {
  /**
   * The range of the points' offsets within their finest cells. It is a single place for a lone
   * point and for a grid whose spacing is a whole number of cells, whose exact ties then survive.
   */
  leastU = 1
  mostU = 0
  leastV = 1
  mostV = 0
  /** A bit for each lattice cell that holds a point. A typed array would take twice the room. */
  private readonly touched: number[]
  private readonly firstColumn: number
  private readonly firstRow: number

  constructor(
    private readonly layout: WindowLayout,
    readonly key: readonly number[],
    readonly cells: CellSet,
  ) {
    this.touched = new Array<number>(
      Math.ceil((layout.latticeColumns * layout.latticeRows) / 32),
    ).fill(0)
    this.firstColumn = layout.firstColumn(key[0])
    this.firstRow = layout.firstRow(key[1])
  }

  get charge(): number {
    return FIXED_BYTES + 4 * this.touched.length + this.cells.charge
  }

  /** Takes the points `from` up to `to` of the run that was last located. */
  addRun(from: number, to: number): void {
    const { touched, cells, firstRow, firstColumn } = this
    const { latticeColumns, resolution, tiling } = this.layout
    const scale = resolution / tiling.side
    for (let k = from; k < to; k++) {
      const u = places[4 * k + 2] * scale
      const v = places[4 * k + 3] * scale
      const bit = (names[2 * k + 1] - firstRow) * latticeColumns + (names[2 * k] - firstColumn)
      touched[bit >>> 5] |= 1 << bit
      const i = Math.min(resolution - 1, u | 0) | 0
      const j = Math.min(resolution - 1, v | 0) | 0
      this.widen(u - i, v - j)
      cells.add(interleave(i, j))
    }
  }

  /** How many lattice cells hold a point. */
  get cellCount(): number {
    let count = 0
    for (let at = 0; at < this.touched.length; at++) {
      for (let word = this.touched[at]; word !== 0; word &= word - 1) count++
    }
    return count
  }

  latticeCells(): LatticeCell[] {
    const { lattice, latticeColumns, tiling } = this.layout
    const found: LatticeCell[] = []
    for (let at = 0; at < this.touched.length; at++) {
      for (let word = this.touched[at]; word !== 0; word &= word - 1) {
        const bit = 32 * at + 31 - Math.clz32(word & -word)
        const column = this.firstColumn + (bit % latticeColumns)
        const row = this.firstRow + Math.floor(bit / latticeColumns)
        const u = lattice.centreU(column, row) - this.key[0] * tiling.side
        found.push({ column, row, u, v: row * lattice.height - this.key[1] * tiling.rowPitch })
      }
    }
    return found
  }

  merge(other: Summary): void {
    this.cells.merge(other.cells)
    this.absorb(other)
  }

  clone(arena: Arena): Summary {
    const copy = new Summary(this.layout, this.key, this.cells.clone(arena))
    copy.absorb(this)
    return copy
  }

  write(out: ByteWriter): void {
    for (const offset of [this.leastU, this.leastV, this.mostU, this.mostV]) out.f64(offset)
    for (const word of this.touched) out.u32(word)
    this.cells.write(out)
  }

  read(input: ByteReader): this {
    this.widen(input.f64(), input.f64())
    this.widen(input.f64(), input.f64())
    const inside = Math.min(this.leastU, this.leastV) >= 0 && Math.max(this.mostU, this.mostV) <= 1
    input.check(inside, 'a point lies outside its cell')
    for (let at = 0; at < this.touched.length; at++) this.touched[at] = input.u32() | 0
    this.cells.read(input)
    return this
  }

  private absorb(other: Summary): void {
    this.widen(other.leastU, other.leastV)
    this.widen(other.mostU, other.mostV)
    for (let at = 0; at < this.touched.length; at++) this.touched[at] |= other.touched[at]
  }

  private widen(u: number, v: number): void {
    if (u < this.leastU) this.leastU = u
    if (u > this.mostU) this.mostU = u
    if (v < this.leastV) this.leastV = v
    if (v > this.mostV) this.mostV = v
  }
}

/**
 * A wide stream starts with tens of thousands of windows and ends with few. V8 sets its next
 * collection by that peak, and so would keep the dead ones, and all that follows them, to the end.
 * It does start one when 64 MiB of buffers appear. This one is never touched, and takes no memory.
 */
function promptCollection(): void {
  void new ArrayBuffer(2 ** 26)
}

export function summariser(layout: WindowLayout): Summariser<Summary> {
  // A cell that is charged about 2 bytes takes about 2 words of a table.
  const arena = new Arena(0, 1.25 * layout.sampleBytes)
  // About a quarter of the most windows that fit, and never under 5 MB of garbage.
  const evictions = Math.max(8192, layout.sampleBytes >>> 9)
  let evicted = 0
  const create = (key: readonly number[]): Summary =>
    new Summary(layout, key, new CellSet(layout.finest, layout.share, arena))
  return {
    create,
    release(summary) {
      summary.cells.release()
      if (++evicted % evictions === 0) promptCollection()
    },
    merge: (into, from) => into.merge(from),
    charge: (summary) => summary.charge,
    write: (summary, out) => summary.write(out),
    read: (input, key) => create(key).read(input),
  }
}
