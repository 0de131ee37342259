import { Hasher } from '../../../collections/hash.js'
import { threadRun, type Run } from '../../../kernels/run.js'
import { HyperLogLog } from '../../../sketches/hyperloglog.js'
import { CELL_HASH, WINDOW_HASH } from './format.js'
import type { WindowLayout } from './layout.js'
import { locateRun } from './locate-run.js'

/** Distinct counts over the whole stream, including the windows that the sample does not keep. */
export class StreamCounts {
  /** The lattice cells that hold a point. They are a cover, so their count is an upper bound. */
  readonly cells: HyperLogLog
  /**
   * The pairs of a window and a lattice cell that share a point. This is the sum of `latticeCount`
   * over all windows, so the sample can be scaled up by it.
   */
  readonly windowCells: HyperLogLog
  /** The points themselves, which only a vertex cover needs. */
  readonly points: HyperLogLog | undefined
  private readonly windowHasher: Hasher
  private readonly cellHasher: Hasher

  constructor(private readonly layout: WindowLayout) {
    const { cellPrecision, pointPrecision, settings } = layout
    this.cells = new HyperLogLog(cellPrecision)
    this.windowCells = new HyperLogLog(layout.windowCellPrecision)
    this.points = pointPrecision ? new HyperLogLog(pointPrecision) : undefined
    this.windowHasher = new Hasher(settings.seed, WINDOW_HASH)
    this.cellHasher = new Hasher(settings.seed, CELL_HASH)
  }

  /** The counters in the order in which a snapshot has them. */
  get counters(): HyperLogLog[] {
    const { cells, windowCells, points } = this
    return points ? [cells, windowCells, points] : [cells, windowCells]
  }

  get bytes(): number {
    return this.counters.reduce((sum, counter) => sum + counter.bytes, 0)
  }

  priorityOf(key: readonly number[]): number {
    this.windowHasher.pair(key[0], key[1])
    return this.windowHasher.high >>> 0
  }

  /**
   * Counts up to `RUN_POINTS` points, and returns their run. The high half of a window's hash there is
   * its priority.
   */
  addRun(coords: Float64Array, start: number, count: number): Run {
    const { points, cellHasher } = this
    const run = threadRun()
    const { windowHashes, cellHashes } = run
    locateRun(this.layout, coords, start, count, run)
    this.windowHasher.pairs(run, run.columns, run.rows, windowHashes)
    cellHasher.pairs(run, run.cellColumns, run.cellRows, cellHashes)
    this.cells.addAll(run, cellHashes)
    // This turns each cell's hash into the hash of the pair of that cell and its window.
    xorHashes(run, cellHashes.highs, windowHashes.lows)
    xorHashes(run, cellHashes.lows, windowHashes.highs)
    this.windowCells.addAll(run, cellHashes)
    for (let i = start; points && i < start + count; i++) {
      cellHasher.point(coords[2 * i], coords[2 * i + 1])
      points.add(cellHasher.high, cellHasher.low)
    }
    return run
  }

  merge(other: StreamCounts): void {
    const theirs = other.counters
    this.counters.forEach((counter, k) => counter.merge(theirs[k]))
  }
}

function xorHashes({ kernels, count }: Run, into: Int32Array, other: Int32Array): void {
  if (kernels) return kernels.xorHashes(count, into.byteOffset, other.byteOffset)
  for (let k = 0; k < count; k++) into[k] ^= other[k]
}
