/**
 * The sampled windows, and what is kept of each:
 *
 * - its occupied grid cells, which locate its points closely enough for the solver;
 * - a bitmap of its occupied lattice cells, which are a cover of it;
 * - if it is fine, the range of its points' offsets within their finest grid cells. For a lone point
 *   that range is a single place, and so it is for points on a grid whose spacing is a whole number
 *   of cells. The solver then knows them exactly, and distances that are exactly 2 stay so.
 *
 * The table only stores them. ladder.ts decides which windows it keeps, and in how much detail.
 * Everything is in typed arrays indexed by slot, so a window that is dropped leaves no garbage.
 */

import { Arena } from '../../../collections/arena.js'
import { countOnes, listOnes } from '../../../collections/bits.js'
import { withCapacity } from '../../../collections/growable.js'
import type { Run } from '../../../kernels/run.js'
import { CellSets } from '../../../sketches/cell-sets.js'
import { NO_SLOT, WindowSample } from '../../../sketches/window-sample.js'
import type { WindowLayout } from './layout.js'

/** A grid cell costs 1 to 3 bytes of the budget, and takes about 2 words with its room to grow. */
const WORDS_PER_BYTE = 1.25

/** The owner of a table hears of each window that enters it, fills up or leaves it. */
export interface TableObserver {
  /** It must open the slot's set of grid cells, at the level that the window is to have. */
  opened(slot: number): void
  /** It must make room in the slot's set of grid cells. */
  filled(slot: number): void
  dropped(slot: number): void
}

export class WindowTable {
  readonly sample = new WindowSample(2, (slot) => this.release(slot))
  readonly gridCells: CellSets
  /** The words in one window's bitmap of lattice cells, which has a bit for each that it can meet. */
  readonly latticeWords: number
  /** The length of the number of a bit in that bitmap. */
  readonly latticeCellBits: number
  private latticeBits = new Int32Array(0)
  /** For each slot: the least u and v offsets and then the greatest, from 0 to 1. */
  private offsets = new Float64Array(0)
  private readonly key = new Float64Array(2)

  constructor(
    readonly layout: WindowLayout,
    private readonly observer?: TableObserver,
    arena = new Arena(0, WORDS_PER_BYTE * layout.sampleBytes),
  ) {
    this.gridCells = new CellSets(arena)
    this.latticeWords = Math.ceil((layout.latticeColumns * layout.latticeRows) / 32)
    this.latticeCellBits = 32 - Math.clz32(layout.latticeColumns * layout.latticeRows - 1)
  }

  /** A view of a window's bitmap of lattice cells. It is valid until the next window is added. */
  latticeBitsOf(slot: number): Int32Array {
    return this.latticeBits.subarray(this.latticeWords * slot, this.latticeWords * (slot + 1))
  }

  /** How many lattice cells hold a point of a window. */
  latticeCountOf(slot: number): number {
    let count = 0
    for (let at = this.latticeWords * slot; at < this.latticeWords * (slot + 1); at++) {
      count += countOnes(this.latticeBits[at])
    }
    return count
  }

  /** The numbers of the bits that are set in that bitmap, in ascending order. */
  latticeCellsOf(slot: number): Int32Array {
    const cells = new Int32Array(this.latticeCountOf(slot))
    listOnes(this.latticeBits, this.latticeWords * slot, this.latticeWords, cells)
    return cells
  }

  /** A view of a window's least u, least v, greatest u and greatest v. */
  offsetsOf(slot: number): Float64Array {
    return this.offsets.subarray(4 * slot, 4 * slot + 4)
  }

  /** Adds the points `from` up to `to` of a run, which all lie in one window. Returns its slot. */
  addRun(priority: number, run: Run, from: number, to: number): number {
    const { layout, key } = this
    const { latticeColumns } = layout
    const { cellColumns, cellRows } = run
    key[0] = run.columns[from]
    key[1] = run.rows[from]
    const slot = this.findOrOpen(priority, key)
    const { latticeBits } = this
    const firstWord = this.latticeWords * slot
    const firstColumn = layout.firstLatticeColumn(key[0])
    const firstRow = layout.firstLatticeRow(key[1])
    for (let k = from; k < to; k++) {
      const bit = ((cellRows[k] - firstRow) * latticeColumns + (cellColumns[k] - firstColumn)) | 0
      latticeBits[firstWord + (bit >> 5)] |= 1 << bit
    }
    while ((from = this.gridCells.append(slot, run.gridCells, from, to, layout.finestBits)) < to) {
      this.observer!.filled(slot)
    }
    return slot
  }

  /** Adds the points of one window of another table, and returns its slot in this one. */
  mergeWindow(other: WindowTable, otherSlot: number): number {
    const slot = this.findOrOpen(other.sample.priorityOf(otherSlot), other.sample.keyOf(otherSlot))
    this.gridCells.merge(slot, other.gridCells, otherSlot)
    this.mergeLatticeAndOffsets(slot, other, otherSlot)
    return slot
  }

  /** A table of its own with these windows, in slots 0, 1, 2 and so on. */
  copyOf(slots: Int32Array): WindowTable {
    const words = slots.reduce((sum, slot) => sum + this.gridCells.wordsOf(slot), 0)
    const copy = new WindowTable(this.layout, undefined, new Arena(words))
    copy.reserve(slots.length)
    for (const from of slots) {
      const slot = copy.sample.insert(this.sample.priorityOf(from), this.sample.keyOf(from))
      copy.prepare(slot)
      copy.gridCells.copy(slot, this.gridCells, from)
      copy.mergeLatticeAndOffsets(slot, this, from)
    }
    return copy
  }

  /** Prepares the slot of a window that is new to the sample. */
  prepare(slot: number): void {
    this.reserve(slot + 1)
    this.latticeBits.fill(0, this.latticeWords * slot, this.latticeWords * (slot + 1))
    this.offsets.fill(1, 4 * slot, 4 * slot + 2).fill(0, 4 * slot + 2, 4 * slot + 4)
    this.observer?.opened(slot)
  }

  widenOffsets(slot: number, u: number, v: number): void {
    const { offsets } = this
    const at = 4 * slot
    if (u < offsets[at]) offsets[at] = u
    if (v < offsets[at + 1]) offsets[at + 1] = v
    if (u > offsets[at + 2]) offsets[at + 2] = u
    if (v > offsets[at + 3]) offsets[at + 3] = v
  }

  private findOrOpen(priority: number, key: ArrayLike<number>): number {
    const found = this.sample.find(priority, key)
    if (found !== NO_SLOT) return found
    const slot = this.sample.insert(priority, key)
    this.prepare(slot)
    return slot
  }

  private reserve(slots: number): void {
    this.latticeBits = withCapacity(this.latticeBits, this.latticeWords * slots)
    this.offsets = withCapacity(this.offsets, 4 * slots)
  }

  private release(slot: number): void {
    this.observer?.dropped(slot)
    this.gridCells.free(slot)
  }

  private mergeLatticeAndOffsets(slot: number, other: WindowTable, otherSlot: number): void {
    const { latticeWords, latticeBits } = this
    for (let k = 0; k < latticeWords; k++) {
      latticeBits[latticeWords * slot + k] |= other.latticeBits[latticeWords * otherSlot + k]
    }
    for (let at = 4 * otherSlot; at < 4 * otherSlot + 4; at += 2) {
      this.widenOffsets(slot, other.offsets[at], other.offsets[at + 1])
    }
  }
}
