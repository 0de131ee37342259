/** How the settings divide space into windows and cells, and `maxBytes` among the state's parts. */

import { seedFraction } from '../../../collections/hash.js'
import { latticeFor, type Lattice } from '../../../geometry/lattice.js'
import { MAX_RADII, type Space, type Tiling } from '../../../geometry/space.js'
import { HyperLogLog } from '../../../sketches/hyperloglog.js'
import { KEEP_ALL } from '../../../sketches/window-sample.js'
import { ENVELOPE_BYTES, type FormatVersion } from '../../../snapshot/envelope.js'
import type { Job } from '../../../solver/job.js'
import type { AccuracyOptions } from '../../options.js'
import { spaceOf, type Settings } from '../../settings.js'
import {
  CELL_COUNTER,
  CELLS_PER_RADIUS,
  COARSE_CELLS_PER_RADIUS,
  FINE_FRACTION,
  TOP_WINDOW_CAP,
  WINDOW_CELL_EXTRA_PRECISION,
  COLUMN_MARGIN,
  COLUMN_OVERHANG,
  HEADER_BYTES,
  MAX_AXIS_BITS,
  MIN_CELLS_PER_RADIUS,
  POINT_BYTES,
  POINT_COUNTER,
  ROW_OVERHANG,
  WINDOW_SHARE,
} from './format.js'

/** A place on the ladder of ladder.ts, apart from the threshold of the sample. */
export interface Rung {
  /** The most that one window's grid cells may take. */
  maxWindowBytes: number
  /** The windows with a priority below this are fine. */
  fineThreshold: number
  /** The length of a cell's number in a coarse window. */
  coarseBits: number
}

const layouts = new WeakMap<Settings, WindowLayout>()

/**
 * There are two kinds of cell. Grid cells are tiny squares that say where a window's points are.
 * Lattice cells are hexagons (squares for L1 and L∞) that each fit in a disc, so the occupied ones
 * are a cover.
 */
export class WindowLayout {
  readonly space: Space
  readonly tiling: Tiling
  readonly lattice: Lattice
  /** What the solver is asked. A vertex cover is the complement of an independent set. */
  readonly problem: Job['problem']
  /** The length of a cell's number on a window's finest grid. */
  readonly finestBits: number
  /** The columns of that grid, and also its rows. */
  readonly resolution: number
  /** The first rung, and the last one before windows are dropped. */
  readonly topRung: Rung
  readonly bottomRung: Rung
  /** How many columns and rows of lattice cells one window can meet. */
  readonly latticeColumns: number
  readonly latticeRows: number
  /** The precisions of the counters in `StreamCounts`. */
  readonly cellPrecision: number
  readonly windowCellPrecision: number
  readonly pointPrecision: number | undefined
  /** With more distinct points than this, the state keeps windows instead. */
  readonly maxExactPoints: number
  /** What the counters leave for the windows. */
  readonly sampleBytes: number

  constructor(
    readonly settings: Settings & AccuracyOptions,
    readonly format: FormatVersion,
  ) {
    const { maxBytes, seed, problem } = settings
    const side = 2 * settings.windowSize!
    this.space = spaceOf(settings)
    this.tiling = this.space.tiling(side, seedFraction(seed, 0), seedFraction(seed, 1))
    this.lattice = latticeFor(this.space.shape)
    this.problem = problem === 'vertex-cover' ? 'independent-set' : problem
    this.finestBits = 2 * Math.min(MAX_AXIS_BITS, ceilLog2(side * CELLS_PER_RADIUS))
    this.resolution = 2 ** (this.finestBits / 2)
    const coarsestBitmapBytes = 4 ** ceilLog2(side * MIN_CELLS_PER_RADIUS) / 8
    const maxWindowBytes = Math.max(Math.floor(maxBytes * WINDOW_SHARE), coarsestBitmapBytes)
    if (format === 1) {
      const rung = { maxWindowBytes, fineThreshold: KEEP_ALL, coarseBits: this.finestBits }
      this.topRung = this.bottomRung = rung
    } else {
      const topCap = Math.min(Math.floor(maxBytes * TOP_WINDOW_CAP.share), TOP_WINDOW_CAP.maxBytes)
      this.topRung = {
        maxWindowBytes: Math.max(maxWindowBytes, topCap),
        fineThreshold: KEEP_ALL,
        coarseBits: 2 * ceilLog2(side * COARSE_CELLS_PER_RADIUS.top),
      }
      this.bottomRung = {
        maxWindowBytes,
        fineThreshold: KEEP_ALL * FINE_FRACTION,
        coarseBits: 2 * ceilLog2(side * COARSE_CELLS_PER_RADIUS.bottom),
      }
    }
    this.latticeColumns = Math.floor(side / this.lattice.width + COLUMN_OVERHANG) + 2
    this.latticeRows = Math.floor(side / this.lattice.height + 2 * ROW_OVERHANG) + 1

    this.cellPrecision = precisionOf(CELL_COUNTER, maxBytes)
    this.pointPrecision =
      problem === 'vertex-cover' ? precisionOf(POINT_COUNTER, maxBytes) : undefined
    this.windowCellPrecision = this.cellPrecision + WINDOW_CELL_EXTRA_PRECISION[format]
    const stateBytes = maxBytes - ENVELOPE_BYTES
    this.maxExactPoints = Math.floor((stateBytes - HEADER_BYTES[1]) / POINT_BYTES)
    const counterBytes = [this.cellPrecision, this.windowCellPrecision, this.pointPrecision].map(
      (precision) => (precision ? HyperLogLog.bytesFor(precision) : 0),
    )
    this.sampleBytes = counterBytes.reduce((a, b) => a - b, stateBytes - HEADER_BYTES[format])
  }

  /** The layout for these settings, which all the groups of a sketch share. */
  static of(settings: Settings, format: FormatVersion): WindowLayout {
    let layout = layouts.get(settings)
    if (layout?.format !== format)
      layouts.set(settings, (layout = new WindowLayout(settings, format)))
    return layout
  }

  /** No window meets more lattice cells than this. */
  get maxCellsPerWindow(): number {
    // `latticeColumns` allows for rows that start half a cell apart, which one row need not.
    const perRow = Math.floor(this.tiling.side / this.lattice.width + COLUMN_MARGIN) + 2
    return perRow * this.latticeRows
  }

  /**
   * The most lattice cells that one unit of the optimum accounts for. For a cover these are the
   * cells that a disc meets: a hexagon and its 6 neighbours, or 3 × 3 squares. In a graph they are
   * those within 2 of a chosen vertex: 19 hexagons, or 4 × 4 squares. On the sphere there is no
   * useful limit, because cells are narrow near the poles.
   */
  get maxCellsPerDisc(): number {
    if (this.settings.sphere) return Infinity
    const [disc, neighbourhood] = this.space.shape.kind === 'round' ? [7, 19] : [9, 16]
    return this.problem === 'cover' ? disc : neighbourhood
  }

  /** Whether a sketch accepts this coordinate. The solver relies on it, so loading checks it. */
  allowsCoordinate(value: number, axis: number): boolean {
    const { sphere, radius } = this.settings
    return Math.abs(value) <= (sphere ? [180, 90][axis] : radius * MAX_RADII)
  }

  /** Whether there is a window with this key. If there is, its own middle is located in it. */
  hasWindow(key: readonly number[]): boolean {
    const { tiling } = this
    const [middle, located] = [new Float64Array(2), new Float64Array(4)]
    tiling.pointAt(key, tiling.side / 2, tiling.side / 2, middle)
    tiling.locate(middle, 0, 1, located)
    return key.every((index, axis) => index === located[axis] && Math.abs(index) < 2 * MAX_RADII)
  }

  /** The first lattice column that a window in this column can meet. */
  firstLatticeColumn(column: number): number {
    return Math.floor((column * this.tiling.side) / this.lattice.width - COLUMN_MARGIN)
  }

  /** The first lattice row that a window in this row can meet. */
  firstLatticeRow(row: number): number {
    return Math.ceil((row * this.tiling.rowPitch) / this.lattice.height - ROW_OVERHANG)
  }
}

function precisionOf({ shareLog2, maxPrecision }: typeof CELL_COUNTER, maxBytes: number): number {
  return Math.min(maxPrecision, 31 - Math.clz32(maxBytes) + shareLog2)
}

function ceilLog2(value: number): number {
  return 32 - Math.clz32(value - 1)
}
