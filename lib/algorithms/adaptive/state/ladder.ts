/**
 * Keeps the table of windows within its budget, by giving up detail before it gives up windows.
 *
 * There is a fixed sequence of ever smaller states, the ladder. Each rung can be worked out from
 * the one above, and the table is always on the highest rung that fits. A window's priority is the
 * hash of its key, and the windows with high priorities are the first to lose out. From the top:
 *
 *   1. The cap on one window's bytes is halved, until it is 1/128 of the state. A window that is
 *      over the cap has its cells joined until it fits.
 *   2. Windows turn coarse, from the highest priority down, until an eighth of them are still fine. A
 *      fine window has cells 1/512 of a radius wide, and a coarse one has cells 1/64 wide.
 *   3. The coarse cells become 1/32 wide, and then 1/16.
 *   4. Windows are dropped, from the highest priority down: the coarse ones, and then fine ones.
 *
 * On each rung a window's cost can only rise as it gains points. So a rung that is too large for
 * some of the points is too large for all of them, and the final rung does not depend on their
 * order. Two tables merge on the lower of their rungs.
 *
 * Snapshot format 1 has a ladder of step 4 alone. Merging such a table into one of format 2 gives
 * the lower of the two values for each limit, which together may match no rung. The same steps lead
 * down from there.
 *
 * To save time, new points do not change a window's cost until its set of cells runs out of room or
 * the costs are made exact. Until then it is too low, which can only delay a step down, and never
 * cause one.
 */

import { signedVarintBytes } from '../../../collections/bytes.js'
import { withCapacity } from '../../../collections/growable.js'
import { MaxHeap } from '../../../collections/max-heap.js'
import type { Run } from '../../../kernels/run.js'
import type { Task } from '../../../runtime/scheduler.js'
import { codeBytes } from '../../../sketches/cell-code.js'
import { quadtreeBytes } from '../../../sketches/quadtree-code.js'
import { KEEP_ALL } from '../../../sketches/window-sample.js'
import {
  FORMAT_1_WINDOW_BYTES,
  FORMAT_2_WINDOW_BYTES,
  MIN_WINDOW_BYTES,
  OFFSET_BYTES,
} from './format.js'
import type { Rung, WindowLayout } from './layout.js'
import { WindowTable } from './window-table.js'

/** The cost of a window that is waiting for `updateSomeStale`. */
const STALE = 0

/** How many cells are brought up to date between two pauses. */
const CELLS_PER_STEP = 20_000

/** Visiting a slot takes about as long as updating this many cells. */
const CELLS_PER_SLOT = 16

export class Ladder {
  readonly table: WindowTable
  readonly rung: Rung
  /** The sum of the windows' costs. It is exact after `makeExact`. */
  byteCost = 0
  private byteCosts = new Int32Array(0)
  /** 1 for each slot that has gained points since its last `update`. */
  private gained = new Uint8Array(0)
  /** Whether any window has gained points since the costs were last exact. */
  private changed = false
  /** The stale windows are all in slots below this. */
  private staleSlots = 0
  private readonly finePriorities = new MaxHeap()

  constructor(private readonly layout: WindowLayout) {
    this.rung = { ...layout.topRung }
    this.table = new WindowTable(layout, {
      opened: (slot) => this.opened(slot),
      filled: (slot) => this.update(slot),
      dropped: (slot) => this.setCost(slot, 0),
    })
  }

  isFine(slot: number): boolean {
    return this.table.sample.priorityOf(slot) < this.rung.fineThreshold
  }

  /** The length of a cell's number in this window, unless the cap has made it shorter. */
  maxBitsOf(slot: number): number {
    return this.isFine(slot) ? this.layout.finestBits : this.rung.coarseBits
  }

  /**
   * Adds the points `from` up to `to` of a run, which all lie in one window with this priority. The
   * table may then be over its budget, until `updateSomeStale`.
   */
  addRun(priority: number, run: Run, from: number, to: number): void {
    if (priority >= this.table.sample.threshold) return
    const slot = this.table.addRun(priority, run, from, to)
    this.gained[slot] = 1
    this.changed = true
    if (priority >= this.rung.fineThreshold) return
    for (let k = from; k < to; k++) this.table.widenOffsets(slot, run.uOffsets[k], run.vOffsets[k])
  }

  /** The other ladder's costs must be exact. */
  merge(other: Ladder): void {
    const { sample } = this.table
    this.lowerTo(other.rung, other.table.sample.threshold)
    for (const slot of other.table.sample.slots()) {
      if (other.table.sample.priorityOf(slot) >= sample.threshold) break
      this.update(this.table.mergeWindow(other.table, slot))
      this.updateSomeStale()
    }
  }

  /** Lowers each limit to the given one, if that is lower. */
  lowerTo({ maxWindowBytes, fineThreshold, coarseBits }: Rung, threshold: number): void {
    const { rung } = this
    this.table.sample.lowerThreshold(threshold)
    if (maxWindowBytes < rung.maxWindowBytes || coarseBits < rung.coarseBits) {
      rung.maxWindowBytes = Math.min(rung.maxWindowBytes, maxWindowBytes)
      rung.coarseBits = Math.min(rung.coarseBits, coarseBits)
      this.markStale((slot) => !this.isFine(slot) || this.byteCosts[slot] > rung.maxWindowBytes)
    }
    this.lowerFineThreshold(Math.min(fineThreshold, threshold))
  }

  /** Updates a few of the stale windows, and steps down again if it must. */
  updateSomeStale(): void {
    const { sample, gridCells } = this.table
    for (let cells = 0; this.staleSlots > 0 && cells < CELLS_PER_STEP; cells += CELLS_PER_SLOT) {
      const slot = --this.staleSlots
      if (!sample.has(slot) || this.byteCosts[slot] !== STALE) continue
      cells += gridCells.sizeOf(slot)
      this.update(slot)
    }
    this.fitBudget()
  }

  /** Brings every window to the present rung. Costs may still be low after this. */
  *updateAllStale(): Task<void> {
    for (this.updateSomeStale(); this.staleSlots > 0; this.updateSomeStale()) yield
  }

  /** Makes every cost exact, which puts the table on its true rung. */
  *makeExact(): Task<void> {
    const { changed } = this
    if (changed) this.markStale((slot) => this.gained[slot] === 1)
    this.changed = false
    yield* this.updateAllStale()
    // A solve or a snapshot usually follows, and needs the memory more than the table does.
    if (changed) this.table.gridCells.trim()
  }

  /** Whether a coarse window's cells are shorter as a quadtree. */
  usesQuadtree(slot: number): boolean {
    const { gridCells } = this.table
    const bits = gridCells.bitsOf(slot)
    if (this.isFine(slot) || bits < this.rung.coarseBits) return false
    return quadtreeBytes(gridCells.cellsOf(slot), bits) < codeBytes(gridCells.sizeOf(slot), bits)
  }

  /** The bytes that the fine windows cost. */
  get fineByteCost(): number {
    const slots = this.table.sample.slots()
    return slots.reduce((sum, slot) => sum + (this.isFine(slot) ? this.byteCosts[slot] : 0), 0)
  }

  /** Fits a window's cells to the present rung and works out its cost. */
  update(slot: number): void {
    const { rung } = this
    const { gridCells } = this.table
    const fine = this.isFine(slot)
    const maxBits = this.maxBitsOf(slot)
    gridCells.fit(slot, maxBits, rung.maxWindowBytes)
    this.gained[slot] = 0
    const size = gridCells.sizeOf(slot)
    // A window that the cap has coarsened costs the whole cap. Its true size falls each time that it
    // coarsens, and a cost must never fall.
    let cellBytes = rung.maxWindowBytes
    if (gridCells.bitsOf(slot) === maxBits) {
      cellBytes = codeBytes(size, maxBits)
      if (!fine) cellBytes = Math.min(cellBytes, quadtreeBytes(gridCells.cellsOf(slot), maxBits))
    }
    this.setCost(slot, this.windowBytes(slot, fine, cellBytes))
  }

  /** At least what the snapshot takes for a window whose grid cells take `cellBytes`. */
  private windowBytes(slot: number, fine: boolean, cellBytes: number): number {
    const { table } = this
    if (this.layout.format === 1) return FORMAT_1_WINDOW_BYTES + 4 * table.latticeWords + cellBytes
    const keyBytes =
      signedVarintBytes(table.sample.keyAt(slot, 0)) +
      signedVarintBytes(table.sample.keyAt(slot, 1))
    const latticeBytes = codeBytes(table.latticeCountOf(slot), table.latticeCellBits)
    const fixedBytes = FORMAT_2_WINDOW_BYTES + (fine ? OFFSET_BYTES : 0)
    return Math.max(MIN_WINDOW_BYTES, fixedBytes + keyBytes + latticeBytes + cellBytes)
  }

  /** Updating many windows at once would hold the event loop, so `updateSomeStale` does it in steps. */
  private markStale(isAffected: (slot: number) => boolean): void {
    this.staleSlots = this.table.sample.slotLimit
    for (let slot = 0; slot < this.staleSlots; slot++)
      if (isAffected(slot)) this.setCost(slot, STALE)
  }

  private fitBudget(): void {
    while (this.byteCost > this.layout.sampleBytes) this.stepDown()
  }

  private stepDown(): void {
    const { rung } = this
    const { sample } = this.table
    const { bottomRung } = this.layout
    if (rung.maxWindowBytes > bottomRung.maxWindowBytes) {
      const maxWindowBytes = Math.max(bottomRung.maxWindowBytes, rung.maxWindowBytes >>> 1)
      this.lowerTo({ ...rung, maxWindowBytes }, KEEP_ALL)
    } else if (rung.fineThreshold > bottomRung.fineThreshold) {
      this.lowerFineThreshold(Math.max(bottomRung.fineThreshold, this.finePriorities.top))
    } else if (rung.coarseBits > bottomRung.coarseBits) {
      this.lowerTo({ ...rung, coarseBits: rung.coarseBits - 2 }, KEEP_ALL)
    } else {
      sample.dropLast()
      this.lowerFineThreshold(sample.threshold)
    }
  }

  private lowerFineThreshold(threshold: number): void {
    const { finePriorities, rung } = this
    rung.fineThreshold = Math.min(rung.fineThreshold, threshold)
    while (finePriorities.top >= threshold) {
      for (const slot of this.table.sample.slotsWith(finePriorities.pop())) this.update(slot)
    }
  }

  private opened(slot: number): void {
    this.byteCosts = withCapacity(this.byteCosts, slot + 1)
    this.gained = withCapacity(this.gained, slot + 1)
    const { sample, gridCells } = this.table
    if (this.isFine(slot)) this.finePriorities.push(sample.priorityOf(slot))
    gridCells.open(slot, this.maxBitsOf(slot))
    this.setCost(slot, this.windowBytes(slot, this.isFine(slot), 0))
  }

  private setCost(slot: number, cost: number): void {
    this.byteCost += cost - this.byteCosts[slot]
    this.byteCosts[slot] = cost
  }
}
