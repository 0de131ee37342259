import type { ByteReader, ByteWriter } from '../../../collections/bytes.js'
import { HyperLogLog } from '../../../sketches/hyperloglog.js'
import { Hasher } from '../../../collections/hash.js'
import { WindowSample } from '../../../sketches/window-sample.js'
import type { Task } from '../../../runtime/scheduler.js'
import { Backlog } from './backlog.js'
import type { WindowLayout } from './layout.js'
import { locateRun, names, places, RUN } from './point-run.js'
import { summariser, type Summary } from './summary.js'

/** The hashes of the last run's windows and lattice cells. */
const windowHashes = new Int32Array(2 * RUN)
const cellHashes = new Int32Array(2 * RUN)

/** How many of the points that it was started with go in with each new one. */
const CATCH_UP = 2

/** So many windows are cheap enough for each thread to keep its own. */
const FEW_WINDOWS = 1024

export interface Settled {
  sample: WindowSample<Summary>
  /** The lattice cells that hold a point. They are a cover. */
  cells: HyperLogLog
  /** The same, counted once for each window in which they do. This is the windows' sum. */
  pieces: HyperLogLog
  /** The distinct points, for a vertex cover. */
  points: HyperLogLog | undefined
}

/** The state once the points no longer fit: a sample of windows, and counts of the whole stream. */
export class Windowed {
  private readonly sample: WindowSample<Summary>
  private readonly backlog: Backlog
  private readonly cells: HyperLogLog
  private readonly pieces: HyperLogLog
  private readonly points: HyperLogLog | undefined
  private readonly windowHash: Hasher
  private readonly cellHash: Hasher

  /** The first points go in a few at a time, as all at once they would hold the event loop. */
  constructor(
    private readonly layout: WindowLayout,
    private owed: Float64Array,
  ) {
    const { sampleBytes, cellPrecision, pointPrecision, settings } = layout
    this.sample = new WindowSample(summariser(layout), sampleBytes, 2)
    this.backlog = new Backlog(layout, this.sample)
    this.cells = new HyperLogLog(cellPrecision)
    this.pieces = new HyperLogLog(cellPrecision)
    this.points = pointPrecision ? new HyperLogLog(pointPrecision) : undefined
    this.windowHash = new Hasher(settings.seed, 0)
    this.cellHash = new Hasher(settings.seed, 1)
  }

  get bytes(): number {
    this.settle()
    return this.counters().reduce((sum, counter) => sum + counter.bytes, 12 + this.sample.charge)
  }

  /** Whether a window has been sampled away yet. It may lag behind until `settle`. */
  get sampled(): boolean {
    return !this.sample.complete
  }

  add(coords: Float64Array, from: number, to: number): void {
    this.addNow(coords, from, to)
    this.catchUp(CATCH_UP * (to - from))
  }

  get bar(): number | undefined {
    const { sample, owed } = this
    const few =
      sample.complete && owed.length === 0 && sample.size > 0 && sample.size <= FEW_WINDOWS
    return few ? undefined : sample.threshold
  }

  sift(coords: Float64Array, from: number, to: number, bar: number, out: Float64Array): number {
    let length = 0
    for (let start = from; start < to; start += RUN) {
      const count = Math.min(RUN, to - start)
      this.countRun(coords, start, count)
      for (let i = 0; i < count; i++) {
        if (windowHashes[2 * i] >>> 0 >= bar) continue
        out[length++] = coords[2 * (start + i)]
        out[length++] = coords[2 * (start + i) + 1]
      }
    }
    return length / 2
  }

  *digest(): Task<void> {
    while (this.owed.length > 0) {
      this.catchUp(RUN)
      yield
    }
    while (!this.backlog.empty) {
      this.backlog.step()
      yield
    }
  }

  /** Takes in every point that is on its way, and shows the result. */
  settle(): Settled {
    const task = this.digest()
    while (!task.next().done) continue
    const { sample, cells, pieces, points } = this
    return { sample, cells, pieces, points }
  }

  merge(other: Windowed): void {
    this.settle()
    this.sample.merge(other.settle().sample)
    const theirs = other.counters()
    this.counters().forEach((counter, k) => counter.merge(theirs[k]))
  }

  write(out: ByteWriter): void {
    this.settle()
    for (const counter of this.counters()) counter.write(out)
    this.sample.write(out)
  }

  read(input: ByteReader): void {
    for (const counter of this.counters()) counter.read(input)
    this.sample.read(input)
    for (const { key, priority, summary } of this.sample.windows()) {
      this.windowHash.pair(key[0], key[1])
      const named = this.windowHash.high >>> 0 === priority && this.layout.hasWindow(key)
      input.check(named && summary.cellCount > 0, 'a window is misnamed or empty')
    }
  }

  private counters(): HyperLogLog[] {
    return this.points ? [this.cells, this.pieces, this.points] : [this.cells, this.pieces]
  }

  private catchUp(most: number): void {
    const { owed } = this
    if (owed.length === 0) return
    const count = Math.min(most, owed.length / 2)
    this.owed = 2 * count < owed.length ? owed.subarray(2 * count) : new Float64Array(0)
    this.addNow(owed, 0, count)
  }

  private addNow(coords: Float64Array, from: number, to: number): void {
    for (let start = from; start < to; start += RUN) {
      const count = Math.min(RUN, to - start)
      this.countRun(coords, start, count)
      this.backlog.offer(coords, start, count, windowHashes)
    }
  }

  /** Feeds the counters, and leaves the run's `windowHashes`. */
  private countRun(coords: Float64Array, start: number, count: number): void {
    const { layout, points, cellHash } = this
    locateRun(layout, coords, start, count)
    this.windowHash.pairs(places, 4, count, windowHashes)
    cellHash.pairs(names, 2, count, cellHashes)
    this.cells.addAll(cellHashes, count)
    hashPieces(count)
    this.pieces.addAll(cellHashes, count)
    for (let i = start; points && i < start + count; i++) {
      cellHash.point(coords[2 * i], coords[2 * i + 1])
      points.add(cellHash.high, cellHash.low)
    }
  }
}

/** Turns the hash of each cell into that of its piece in one window. */
function hashPieces(count: number): void {
  for (let at = 0; at < 2 * count; at += 2) {
    cellHashes[at] ^= windowHashes[at + 1]
    cellHashes[at + 1] ^= windowHashes[at]
  }
}
