/**
 * Turns windows into the solver's items. Each block of grid cells gives one item, a position with a
 * slack that contains all of the block's points. A cover must contain the whole of every item.
 *
 * Each block also gives one possible witness: a single one of its cells, which is known to hold a point and
 * has far less slack. Lower bounds rest on the witnesses.
 */

import { COLUMN_BITS, columnOf, ROW_BITS, rowOf } from '../../../geometry/morton.js'
import { TOLERANCE, type Frame } from '../../../geometry/space.js'
import type { Task } from '../../../runtime/scheduler.js'
import type { Items } from '../../../solver/job.js'
import { allocateItems } from '../../../solver/spatial/neighbour-index.js'
import type { WindowLayout } from '../state/layout.js'
import { countItems, type WindowBlocks } from './blocks.js'

/** Says whether a witness with this slack, at (u, v) in this window, may count towards `lower`. */
export type WitnessFilter = (key: readonly number[], u: number, v: number, slack: number) => boolean

/** The solver's lower bounds allow for discs that are a few tolerances too large. */
const SOLVER_TOLERANCE = 5 * TOLERANCE

/** Covers the rounding in the arithmetic of a window's own chart, whose values are below 64. */
const CHART_ROUNDING = 1e-13

/** Where a window's points lie within their grid cells, in units of the finest cells. */
interface CellBox {
  key: readonly number[]
  /** How many bits the window's cells have lost by being joined. */
  lostBits: number
  /** The corner and the size of the box that holds one cell's points. */
  minU: number
  minV: number
  width: number
  height: number
}

export class WindowItems {
  readonly items: Items
  /** A witness that the filter refused has infinite slack. */
  readonly witnesses: Items
  /** The u and v of each item in its window. */
  readonly chartCoords: Float32Array
  private readonly frame: Frame
  private readonly point = new Float64Array(2)
  private count = 0
  /** The middle of the box that was last given to `setCells`. */
  private u = NaN
  private v = NaN

  private constructor(
    private readonly layout: WindowLayout,
    windows: WindowBlocks[],
    private readonly filter: WitnessFilter,
  ) {
    const total = countItems(windows)
    this.items = allocateItems(total)
    // Where every block is one cell, items and witnesses have the same positions.
    const joined = windows.some(({ shift }) => shift > 0)
    this.witnesses = joined
      ? allocateItems(total)
      : { coords: this.items.coords, slack: new Float64Array(total) }
    this.chartCoords = new Float32Array(2 * total)
    this.frame = layout.space.frame(0, 0)
  }

  static *of(
    layout: WindowLayout,
    windows: WindowBlocks[],
    filter: WitnessFilter,
  ): Task<WindowItems> {
    const result = new WindowItems(layout, windows, filter)
    for (const window of windows) {
      result.addWindow(window)
      if (windows.length > 1) yield
    }
    return result
  }

  private addWindow({ summary, shift }: WindowBlocks): void {
    const { items, witnesses } = this
    const { key } = summary
    const [minU, minV, maxU, maxV] = summary.offsets
    const cells = summary.gridCells()
    const lostBits = this.layout.finestBits - summary.gridBits
    const width = 2 ** Math.ceil(lostBits / 2) - 1 + maxU - minU
    const height = 2 ** Math.floor(lostBits / 2) - 1 + maxV - minV
    const box: CellBox = { key, lostBits, minU, minV, width, height }
    const joined = witnesses.coords !== items.coords
    for (let start = 0, end: number; start < cells.length; start = end, this.count++) {
      const block = cells[start] >> shift
      for (end = start + 1; end < cells.length && cells[end] >> shift === block;) end++
      // Always taking a block's first cell would line the witnesses up on a grid.
      const witness =
        cells[end === start + 1 ? start : start + (this.count % (end - start))] << lostBits
      this.setCells(witnesses, box, columnOf(witness), rowOf(witness), 0, 0)
      const slack = witnesses.slack[this.count]
      const allowed = this.filter(key, this.u, this.v, slack + SOLVER_TOLERANCE)
      if (!allowed) witnesses.slack[this.count] = Infinity
      if (joined) this.setBlock(box, cells, start, end)
      else items.slack[this.count] = slack
      this.chartCoords[2 * this.count] = this.u
      this.chartCoords[2 * this.count + 1] = this.v
    }
  }

  /** Makes the present item stand for the cells from `start` up to `end`. */
  private setBlock(box: CellBox, cells: Int32Array, start: number, end: number): void {
    // The bits of one axis keep their order while they are still spread out in a Morton code.
    let left = COLUMN_BITS
    let right = 0
    let bottom = ROW_BITS
    let top = 0
    for (let k = start; k < end; k++) {
      const cell = cells[k] << box.lostBits
      left = Math.min(left, cell & COLUMN_BITS)
      right = Math.max(right, cell & COLUMN_BITS)
      bottom = Math.min(bottom, cell & ROW_BITS)
      top = Math.max(top, cell & ROW_BITS)
    }
    const column = columnOf(left)
    const row = rowOf(bottom)
    this.setCells(this.items, box, column, row, columnOf(right) - column, rowOf(top) - row)
  }

  /** Makes the present item stand for columns i to i + `across` and rows j to j + `up`. */
  private setCells(
    into: Items,
    box: CellBox,
    i: number,
    j: number,
    across: number,
    up: number,
  ): void {
    const { space, tiling, resolution } = this.layout
    const { point } = this
    const { kind, curvature } = space.shape
    const unit = tiling.side / resolution
    const halfWidth = ((across + box.width) * unit) / 2
    const halfHeight = ((up + box.height) * unit) / 2
    this.u = (i + box.minU + (across + box.width) / 2) * unit
    this.v = (j + box.minV + (up + box.height) / 2) * unit
    tiling.pointAt(box.key, this.u, this.v, point)
    const embedding = this.frame.embed(point[0], point[1], into.coords, 3 * this.count)
    // On the sphere the solver's unit is a chord, which is a little shorter than the radius.
    const toCorner =
      kind === 'square'
        ? Math.max(halfWidth, halfHeight)
        : Math.sqrt(halfWidth * halfWidth + halfHeight * halfHeight) * (1 + curvature * curvature)
    // There are three roundings: on the way to the chart, on the way back, and of a printed centre.
    const rounding = 3 * space.roundingError(point[0], point[1])
    into.slack[this.count] = toCorner + embedding + rounding + CHART_ROUNDING
  }
}
