/**
 * A fractional packing for a window whose points are too dense to list the discs of. It gives a
 * weight to each cell of a raster, in three steps:
 *
 * 1. Optimise a mass for each cell, against discs on a coarse grid of centres (masses.ts).
 * 2. Cut the plane of centres into tiny squares, and for each add up the mass of every cell that a
 *    disc centred anywhere in the square could touch.
 * 3. Divide each mass by the largest overload of any disc that can reach its cell.
 *
 * The last two steps make the packing valid whatever the masses are.
 *
 * A disc near a border also holds weight from other windows. So its capacity of 1 is divided among
 * the windows near its centre by a fixed rule (see `shareAt`), and each window stays within its
 * share. The packings of adjacent windows then add up with no margin between them, and no window
 * needs to know another.
 */

import { groupBy } from '../../../collections/csr.js'
import type { Task } from '../../../runtime/scheduler.js'
import { optimiseMasses } from './masses.js'
import { shareAt, type Raster } from './raster.js'

/** Overloads are compared in blocks of this many squares a side. */
const BLOCK = 8
/** Masses are rounded to integers on this scale, so that their sums are exact. */
const UNIT = 2 ** 20

export interface RasterEffort {
  /** How many steps to optimise the masses for. */
  steps: number
  /** The squares of centres are about this fine, but from 1 to 4 of them span a cell. */
  centresPerRadius: number
}

/** Returns the weight of each cell. */
export function* rasterPacking(
  raster: Raster,
  { steps, centresPerRadius }: RasterEffort,
): Task<Float64Array> {
  const { cellColumns, cellRows, side, square } = raster
  const u = new Axis(raster.columns, side, raster.reachU, square, centresPerRadius)
  const v = new Axis(raster.rows, side, raster.reachV, square, centresPerRadius)
  // The check below sees a disc as about this much larger than it is.
  const margin = ((u.finer + 1) * u.step + (v.finer + 1) * v.step) / (square ? 4 : Math.PI)
  const masses = (yield* optimiseMasses(raster, margin, steps)).map((mass) =>
    mass < Infinity ? Math.floor(UNIT * Math.max(0, Math.min(1, mass))) : 0,
  )
  const overloads = yield* overloadByBlock(raster, masses, u, v)
  const worst = yield* worstWithinReach(overloads, u, v, square)
  return masses.map((mass, k) => {
    const overload = worst[v.blockOf(cellRows[k]) * u.blocks + u.blockOf(cellColumns[k])]
    // The last factor allows for the rounding of the shares and of this division.
    return mass > 0 ? mass / (overload * (1 + 1e-9)) : 0
  })
}

/** One direction of the squares of centres, which run on past the window as far as a disc reaches. */
class Axis {
  /** How many squares span one cell. It divides `BLOCK`, so a cell lies in one block. */
  readonly finer: number
  readonly step: number
  /** How many squares lie before the window. */
  readonly pad: number
  readonly centres: number
  readonly blocks: number
  /** The window's least share of a disc centred in each square. */
  readonly share: Float64Array

  constructor(
    readonly cells: number,
    side: number,
    readonly reach: number,
    square: boolean,
    centresPerRadius: number,
  ) {
    const wanted = Math.round(Math.log2((centresPerRadius * side) / cells))
    this.finer = 2 ** Math.min(Math.max(wanted, 0), 2)
    const inWindow = this.finer * cells
    this.step = side / inWindow
    this.pad = BLOCK * Math.ceil((reach / this.step + 2) / BLOCK)
    this.centres = inWindow + 2 * this.pad
    this.blocks = Math.ceil(this.centres / BLOCK)
    this.share = Float64Array.from({ length: this.centres }, (_, k) => {
      const inside = Math.min(k - this.pad, inWindow - 1 - (k - this.pad)) * this.step
      return shareAt(inside, reach, square)
    })
  }

  blockOf(cell: number): number {
    return Math.floor((this.finer * cell + this.pad) / BLOCK)
  }
}

/** How many whole steps of `unit` in u a disc can span across a gap in v. */
function span(gap: number, unit: number, u: Axis, v: Axis, square: boolean): number {
  const part = square ? 1 : Math.sqrt(Math.max(0, 1 - (gap / v.reach) ** 2))
  return Math.floor((part * u.reach) / unit)
}

/**
 * For each block of centres, the most mass that a disc there may hold, divided by the window's
 * share of that disc.
 */
function* overloadByBlock(
  { cellColumns, cellRows, square }: Raster,
  masses: Float64Array,
  u: Axis,
  v: Axis,
): Task<Float64Array> {
  const { first: starts, members: byRow } = yield* groupBy(cellRows, v.cells)
  const firstCentres = byRow.map((cell) => u.finer * cellColumns[cell] + u.pad)
  const rowMasses = Float64Array.from(byRow, (cell) => masses[cell])
  const overloads = new Float64Array(u.blocks * v.blocks)
  // The centres of one row that may reach a cell are a run. This marks the two ends of each run.
  const changes = new Float64Array(u.centres + 1)
  for (let centre = 0; centre < v.centres; centre++) {
    const here = centre - v.pad
    const firstRow = Math.max(0, Math.floor((here - v.pad) / v.finer) - 1)
    const lastRow = Math.min(v.cells - 1, Math.floor((here + v.pad) / v.finer))
    if (starts[firstRow] === starts[lastRow + 1]) continue
    changes.fill(0)
    for (let row = firstRow; row <= lastRow; row++) {
      const gap = Math.max(0, here - v.finer * (row + 1), v.finer * row - here - 1) * v.step
      if (gap > v.reach) continue
      const before = span(gap, u.step, u, v, square) + 1
      markRuns(
        firstCentres,
        rowMasses,
        starts[row],
        starts[row + 1],
        before,
        u.finer + before,
        changes,
      )
    }
    keepWorst(changes, u, v.share[centre], overloads, Math.floor(centre / BLOCK) * u.blocks)
    if (centre % 32 === 31) yield
  }
  return overloads
}

/** Adds each cell's mass to a difference array, over the run of centres that can reach that cell. */
function markRuns(
  firstCentres: Int32Array,
  masses: Float64Array,
  from: number,
  to: number,
  before: number,
  after: number,
  changes: Float64Array,
): void {
  for (let k = from; k < to; k++) {
    changes[firstCentres[k] - before] += masses[k]
    changes[firstCentres[k] + after] -= masses[k]
  }
}

/** Sums the marks of one row into the load of each centre, and keeps each block's worst. */
function keepWorst(
  changes: Float64Array,
  u: Axis,
  rowShare: number,
  overloads: Float64Array,
  firstBlock: number,
): void {
  for (let centre = 0, load = 0; centre < u.centres; centre++) {
    load += changes[centre]
    const block = firstBlock + ((centre / BLOCK) | 0)
    const share = rowShare * u.share[centre]
    if (load > overloads[block] * share) overloads[block] = load / share
  }
}

/** For each block, the worst overload of any disc that may reach into it. */
function* worstWithinReach(
  overloads: Float64Array,
  u: Axis,
  v: Axis,
  square: boolean,
): Task<Float64Array> {
  const worst = new Float64Array(overloads.length)
  // `along` has the worst overload within `width` blocks in the same row. A disc is wider in the rows
  // nearer to its centre, so going from the farthest row inwards, the width only has to grow.
  const along = overloads.slice()
  let width = 0
  for (let rows = Math.floor(v.reach / (BLOCK * v.step)) + 1; rows >= 0; rows--) {
    const gap = Math.max(0, rows - 1) * BLOCK * v.step
    for (; width <= span(gap, BLOCK * u.step, u, v, square); width++) widenByOne(along, u.blocks)
    const offset = rows * u.blocks
    for (let at = offset; at < worst.length; at++) {
      worst[at] = Math.max(worst[at], along[at - offset])
      worst[at - offset] = Math.max(worst[at - offset], along[at])
    }
    yield
  }
  return worst
}

/** Replaces each value by the largest of it and its two neighbours in the row. */
function widenByOne(values: Float64Array, rowLength: number): void {
  for (let start = 0; start < values.length; start += rowLength) {
    for (let at = start, left = 0; at < start + rowLength; at++) {
      const own = values[at]
      values[at] = Math.max(left, own, at + 1 < start + rowLength ? values[at + 1] : 0)
      left = own
    }
  }
}
