import type { ByteReader, ByteWriter } from '../../sketch/bytes.js'
import { DistinctCounter } from '../../sketch/distinct.js'
import { Hasher } from '../../sketch/hash.js'
import { WindowSample } from '../../sketch/window-sample.js'
import type { Layout } from './layout.js'
import { summariser, type Summary } from './summary.js'

const CHUNK = 512
/** Column, row, u and v of each point of a chunk. */
const places = new Float64Array(4 * CHUNK)

/** The state once the points no longer fit: a sample of windows, and counts of the whole stream. */
export class Windowed {
  readonly sample: WindowSample<Summary>
  /** The lattice cells that hold a point. They are a cover. */
  readonly cells: DistinctCounter
  /** The same, counted once for each window in which they do. This is the windows' sum. */
  readonly pieces: DistinctCounter
  /** The distinct points, for a vertex cover. */
  readonly points: DistinctCounter | undefined
  private readonly windowHash: Hasher
  private readonly cellHash: Hasher
  private readonly key = new Float64Array(2)

  constructor(private readonly layout: Layout) {
    const { sampleBytes, cellPrecision, pointPrecision, settings } = layout
    this.sample = new WindowSample(summariser(layout), sampleBytes, 2)
    this.cells = new DistinctCounter(cellPrecision)
    this.pieces = new DistinctCounter(cellPrecision)
    this.points = pointPrecision ? new DistinctCounter(pointPrecision) : undefined
    this.windowHash = new Hasher(settings.seed, 0)
    this.cellHash = new Hasher(settings.seed, 1)
  }

  get bytes(): number {
    return this.counters().reduce((sum, counter) => sum + counter.bytes, 12 + this.sample.charge)
  }

  add(coords: Float64Array, from: number, to: number): void {
    for (let start = from; start < to; start += CHUNK) {
      const end = Math.min(to, start + CHUNK)
      this.layout.tiling.locate(coords, start, end, places)
      this.addPlaces(end - start)
    }
    const { points, cellHash } = this
    for (let i = from; points && i < to; i++) {
      cellHash.point(coords[2 * i], coords[2 * i + 1])
      points.add(cellHash.high, cellHash.low)
    }
  }

  merge(other: Windowed): void {
    this.sample.merge(other.sample)
    const theirs = other.counters()
    this.counters().forEach((counter, k) => counter.merge(theirs[k]))
  }

  write(out: ByteWriter): void {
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

  private counters(): DistinctCounter[] {
    return this.points ? [this.cells, this.pieces, this.points] : [this.cells, this.pieces]
  }

  private addPlaces(count: number): void {
    const { windowHash, cellHash, cells, pieces, sample } = this
    const { lattice } = this.layout
    const { side, pitch } = this.layout.tiling
    for (let at = 0; at < 4 * count; at += 4) {
      const column = places[at]
      const row = places[at + 1]
      lattice.locate(column * side + places[at + 2], row * pitch + places[at + 3])
      cellHash.pair(lattice.column, lattice.row)
      windowHash.pair(column, row)
      cells.add(cellHash.high, cellHash.low)
      pieces.add(cellHash.high ^ windowHash.low, cellHash.low ^ windowHash.high)
      if (windowHash.high >>> 0 < sample.threshold) this.keep(at)
    }
  }

  private keep(at: number): void {
    const { key, sample } = this
    const { lattice } = this.layout
    key[0] = places[at]
    key[1] = places[at + 1]
    const window = sample.open(this.windowHash.high >>> 0, key)
    if (window.summary.add(places[at + 2], places[at + 3], lattice.column, lattice.row)) {
      sample.recharge(window)
    }
  }
}
