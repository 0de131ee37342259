import { latticeFor, type Lattice } from '../../../geometry/lattice.js'
import { MAX_RADII, type Space, type Tiling } from '../../../geometry/space.js'
import { HyperLogLog } from '../../../sketches/hyperloglog.js'
import { seedFraction } from '../../../collections/hash.js'
import { ENVELOPE_BYTES } from '../../../snapshot/envelope.js'
import type { Job } from '../../../solver/job.js'
import type { AccuracyOptions } from '../../options.js'
import { spaceOf, type Settings } from '../../settings.js'

/** The finest cells are 1/512 of a radius wide. Finer ones would shrink the sample for no gain. */
const CELLS_A_RADIUS = 512

/** The state holds at least about this many windows, however crowded they are. */
const SHARES = 128

/** The tag of the regime and the sample's own header. */
const HEADER_BYTES = 16

/** How the settings divide space into windows and cells, and `maxBytes` among the parts. */
export class WindowLayout {
  readonly space: Space
  readonly tiling: Tiling
  readonly lattice: Lattice
  /** What the solvers are asked. A vertex cover is what an independent set leaves. */
  readonly problem: Job['problem']
  /** The length of a cell's number on a window's finest grid, and that grid's columns. */
  readonly finest: number
  readonly resolution: number
  /** The most that a window's cells may take. */
  readonly share: number
  /** The block of lattice cells that a window can meet. */
  readonly latticeColumns: number
  readonly latticeRows: number
  /** Of the two counters of lattice cells, and of the counter of points if there is one. */
  readonly cellPrecision: number
  readonly pointPrecision: number | undefined
  readonly mostExactPoints: number
  readonly sampleBytes: number

  constructor(readonly settings: Settings & AccuracyOptions) {
    const { maxBytes, seed, problem } = settings
    const side = 2 * settings.windowSize!
    this.space = spaceOf(settings)
    this.tiling = this.space.tiling(side, seedFraction(seed, 0), seedFraction(seed, 1))
    this.lattice = latticeFor(this.space.shape)
    this.problem = problem === 'vertex-cover' ? 'independent-set' : problem
    this.finest = 2 * Math.min(15, ceilLog2(side * CELLS_A_RADIUS))
    this.resolution = 2 ** (this.finest / 2)
    // At least a bitmap of cells a quarter of a radius wide.
    this.share = Math.max(Math.floor(maxBytes / SHARES), 4 ** ceilLog2(4 * side) / 8)
    this.latticeColumns = Math.floor(side / this.lattice.width + 0.52) + 2
    this.latticeRows = Math.floor(side / this.lattice.height + 1.36) + 1

    const log2Bytes = 31 - Math.clz32(maxBytes)
    this.cellPrecision = Math.min(20, log2Bytes - 6)
    this.pointPrecision = problem === 'vertex-cover' ? Math.min(22, log2Bytes - 2) : undefined
    const room = maxBytes - ENVELOPE_BYTES - HEADER_BYTES
    this.mostExactPoints = Math.floor(room / 16)
    const counters = [this.cellPrecision, this.cellPrecision, this.pointPrecision]
    this.sampleBytes = counters.reduce<number>(
      (left, precision) => left - (precision ? HyperLogLog.bytesFor(precision) : 0),
      room,
    )
  }

  /** No window meets more lattice cells than this. */
  get mostCells(): number {
    // Hexagons' rows start half a cell apart, so each may miss one column of the block.
    const columns = Math.floor(this.tiling.side / this.lattice.width + 0.01) + 2
    return columns * this.latticeRows
  }

  /**
   * The most lattice cells that one unit of the optimum accounts for: those that a disc meets, or
   * in a graph a disc of radius 2 around a chosen vertex. Near a pole there is no useful limit.
   */
  get cellsADisc(): number {
    if (this.settings.sphere) return Infinity
    const [disc, neighbourhood] = this.space.shape.kind === 'round' ? [7, 19] : [9, 16]
    return this.problem === 'cover' ? disc : neighbourhood
  }

  /** Whether a sketch takes such a coordinate. The solvers rely on it, so loading checks it too. */
  allows(value: number, axis: number): boolean {
    const { sphere, radius } = this.settings
    return Math.abs(value) <= (sphere ? [180, 90][axis] : radius * MAX_RADII)
  }

  /** Whether there is a window with this key: if so, its middle lies in it. */
  hasWindow(key: readonly number[]): boolean {
    const { tiling } = this
    const [middle, place] = [new Float64Array(2), new Float64Array(4)]
    tiling.pointAt(key, tiling.side / 2, tiling.side / 2, middle)
    tiling.locate(middle, 0, 1, place)
    return key.every((index, axis) => index === place[axis] && Math.abs(index) < 2 * MAX_RADII)
  }

  /** The first lattice column and row that a window in this column, or this row, can meet. */
  firstColumn(column: number): number {
    return Math.floor((column * this.tiling.side) / this.lattice.width - 0.01)
  }

  firstRow(row: number): number {
    return Math.ceil((row * this.tiling.rowPitch) / this.lattice.height - 0.68)
  }
}

function ceilLog2(value: number): number {
  return 32 - Math.clz32(value - 1)
}
