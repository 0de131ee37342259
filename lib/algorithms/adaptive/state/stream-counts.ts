import { Hasher } from '../../../collections/hash.js'
import { HyperLogLog } from '../../../sketches/hyperloglog.js'
import { CELL_HASH, WINDOW_HASH } from './format.js'
import type { WindowLayout } from './layout.js'
import { PointRun, RUN_POINTS } from './point-run.js'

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
  /** The hashes of the last run's windows, two words each. The first word is the priority. */
  readonly windowHashes = new Int32Array(2 * RUN_POINTS)
  private readonly cellHashes = new Int32Array(2 * RUN_POINTS)
  private readonly run: PointRun
  private readonly windowHasher: Hasher
  private readonly cellHasher: Hasher

  constructor(layout: WindowLayout) {
    const { cellPrecision, pointPrecision, settings } = layout
    this.cells = new HyperLogLog(cellPrecision)
    this.windowCells = new HyperLogLog(layout.windowCellPrecision)
    this.points = pointPrecision ? new HyperLogLog(pointPrecision) : undefined
    this.run = new PointRun(layout)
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

  /** Counts up to `RUN_POINTS` points, and leaves their `windowHashes`. */
  addRun(coords: Float64Array, start: number, count: number): void {
    const { run, points, cellHasher, cellHashes, windowHashes } = this
    run.locate(coords, start, count)
    this.windowHasher.pairs(run.windowCoords, 4, count, windowHashes)
    cellHasher.pairs(run.cellIds, 2, count, cellHashes)
    this.cells.addAll(cellHashes, count)
    combineHashes(cellHashes, windowHashes, count)
    this.windowCells.addAll(cellHashes, count)
    for (let i = start; points && i < start + count; i++) {
      cellHasher.point(coords[2 * i], coords[2 * i + 1])
      points.add(cellHasher.high, cellHasher.low)
    }
  }

  merge(other: StreamCounts): void {
    const theirs = other.counters
    this.counters.forEach((counter, k) => counter.merge(theirs[k]))
  }
}

/** Turns each cell's hash into the hash of the pair of that cell and its window. */
function combineHashes(cellHashes: Int32Array, windowHashes: Int32Array, count: number): void {
  for (let at = 0; at < 2 * count; at += 2) {
    cellHashes[at] ^= windowHashes[at + 1]
    cellHashes[at + 1] ^= windowHashes[at]
  }
}
