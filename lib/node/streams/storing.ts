import { setImmediate as nextTurn } from 'node:timers/promises'
import { batchLength, isBatch, sliceBatch, type Point, type PointBatch } from '../../points.js'
import { ACCEPTS_BATCHES, giveBack } from './batches.js'
import { callBack, Stoppable, type Callback, type StreamOptions } from './stoppable.js'

/** How long a stage takes points before the event loop gets its turn. */
const HOLD_MS = 12
/** The clock is read after each slice of a batch, and after each run of single points. */
const SLICE_POINTS = { least: 128, most: 4096 }
const RUN_POINTS = 512

/** What the stream fills: a sketch, or anything that takes points as a sketch does. */
export interface PointStore {
  readonly records: number
  add(input: Point | PointBatch): unknown
}

/**
 * A Transform that puts its points in a store and has its say in `conclude`. It never holds the
 * event loop, however large a batch or eager a source, and writing never waits for a reader.
 */
export abstract class StoringStream extends Stoppable {
  readonly [ACCEPTS_BATCHES] = true
  /** The count of records at which `checkpoint` is awaited next, even inside a batch. */
  protected checkpointAt = Infinity
  /** When this stage began to work in the present turn of the event loop. */
  private busySince?: number
  private untilClock = 1
  /** A point costs from nanoseconds to a tenth of a millisecond, so slices are sized by the clock. */
  private slicePoints = SLICE_POINTS.least

  constructor(
    private readonly store: PointStore,
    options: StreamOptions,
  ) {
    super(options)
  }

  /** Pushes what the stage has to say after the last point. */
  protected abstract conclude(): Promise<void>

  /** Must move `checkpointAt` on. */
  protected async checkpoint(): Promise<void> {}

  // In place of `_transform`, whose caller holds back the next write until the output is read.
  override _write(input: Point | PointBatch, _encoding: string, done: Callback): void {
    let rest: Promise<void> | undefined
    try {
      rest = isBatch(input) ? this.takeBatch(input) : this.takePoint(input)
    } catch (error) {
      return done(error as Error)
    }
    if (rest) callBack(rest, done)
    else done()
  }

  override _flush(done: Callback): void {
    callBack(this.conclude(), done)
  }

  private takePoint(point: Point): Promise<void> | undefined {
    this.store.add(point)
    if (--this.untilClock > 0 && this.store.records < this.checkpointAt) return
    this.untilClock = RUN_POINTS
    return this.interruption()
  }

  /** Stays synchronous, and returns nothing, unless it has to wait on the way. */
  private takeBatch(batch: PointBatch): Promise<void> | undefined {
    const count = batchLength(batch)
    // A ragged batch goes in whole, for the store to refuse.
    if (!Number.isInteger(count)) return void this.store.add(batch)
    const from = this.addSlices(batch, 0)
    if (from === count) giveBack(batch)
    const pause = this.interruption()
    return pause || from < count ? this.takeRest(batch, from, pause) : undefined
  }

  private async takeRest(batch: PointBatch, from: number, pause?: Promise<void>): Promise<void> {
    for (await pause; from < batchLength(batch); await this.interruption()) {
      this.stopped.throwIfAborted()
      from = this.addSlices(batch, from)
    }
  }

  /** Adds points from index `from` until it is time to pause, and returns where it stopped. */
  private addSlices(batch: PointBatch, from: number): number {
    const { store } = this
    const count = batchLength(batch)
    do {
      const to = Math.min(count, from + this.slicePoints, from + this.checkpointAt - store.records)
      const slice = sliceBatch(batch, from, to)
      const started = performance.now()
      store.add(slice)
      const affordable = Math.floor(((to - from) * HOLD_MS) / 2 / (performance.now() - started))
      this.slicePoints = Math.max(
        SLICE_POINTS.least,
        Math.min(affordable, 2 * this.slicePoints, SLICE_POINTS.most),
      )
      from = to
    } while (from < count && store.records < this.checkpointAt && !this.overdue())
    return from
  }

  private interruption(): Promise<void> | undefined {
    if (this.store.records < this.checkpointAt) return this.overdue() ? nextTurn() : undefined
    return this.checkpoint().then(() => (this.overdue() ? nextTurn() : undefined))
  }

  private overdue(): boolean {
    if (this.busySince !== undefined) return performance.now() - this.busySince > HOLD_MS
    this.busySince = performance.now()
    setImmediate(() => (this.busySince = undefined))
    return false
  }
}
