/**
 * Adds points to a sketch without holding the event loop, however large a batch is and however
 * fast single points come. It stays synchronous until the scheduler's time slice is used up, because
 * a promise for each point would cost more than the point does.
 */

import { batchLength, isBatch, sliceBatch, type Point, type PointBatch } from '../points.js'
import { nextTurn, SLICE_MS, sliceIsOver } from '../runtime/scheduler.js'

/**
 * A batch is added in chunks, and the clock is read after each. These limit a chunk's length. A chunk
 * can be far slower than the one before, as when a state first turns its points into windows.
 */
const MIN_CHUNK_POINTS = 128
const MAX_CHUNK_POINTS = 1024

/** Adding a single point is too cheap to be worth a reading of the clock of its own. */
const POINTS_PER_CLOCK_READING = 512

/** A sketch, or anything else that takes points as a sketch does. */
export interface PointStore {
  /** How many points it has taken. */
  readonly records: number
  add(input: Point | PointBatch): unknown
}

export interface FeederOptions {
  /** Stops the feeder between the chunks of a batch. */
  signal?: AbortSignal
  /** Awaited when the store has `checkpointAt` records. It must move `checkpointAt` on. */
  onCheckpoint?(): Promise<void>
  /** Called if a batch was added whole without a pause, so that its memory can be reused. */
  onBatchAdded?(batch: PointBatch): void
}

export class PointFeeder {
  /** The number of records at which to await `onCheckpoint`, even in the middle of a batch. */
  checkpointAt = Infinity
  private pointsUntilClock = 1
  private chunkPoints = MIN_CHUNK_POINTS

  constructor(
    private readonly store: PointStore,
    private readonly options: FeederOptions,
  ) {}

  /** Returns a promise only if it has to pause. The caller must await that before it adds more. */
  add(input: Point | PointBatch): Promise<void> | undefined {
    return isBatch(input) ? this.addBatch(input) : this.addPoint(input)
  }

  private addPoint(point: Point): Promise<void> | undefined {
    this.store.add(point)
    if (--this.pointsUntilClock > 0 && this.store.records < this.checkpointAt) return
    this.pointsUntilClock = POINTS_PER_CLOCK_READING
    return this.pauseIfDue()
  }

  private addBatch(batch: PointBatch): Promise<void> | undefined {
    const count = batchLength(batch)
    // A batch that ends in part of a point goes in whole, so that the store's error describes it.
    if (!Number.isInteger(count)) return void this.store.add(batch)
    const added = this.addChunks(batch, 0)
    if (added === count) this.options.onBatchAdded?.(batch)
    const pause = this.pauseIfDue()
    return pause || added < count ? this.addRest(batch, added, pause) : undefined
  }

  private async addRest(batch: PointBatch, from: number, pause?: Promise<void>): Promise<void> {
    await pause
    while (from < batchLength(batch)) {
      this.options.signal?.throwIfAborted()
      from = this.addChunks(batch, from)
      await this.pauseIfDue()
    }
  }

  /** Adds points from index `from` until it is time to pause, and returns where it stopped. */
  private addChunks(batch: PointBatch, from: number): number {
    const { store } = this
    const count = batchLength(batch)
    do {
      const to = Math.min(count, from + this.chunkPoints, from + this.checkpointAt - store.records)
      const chunk = sliceBatch(batch, from, to)
      const started = performance.now()
      store.add(chunk)
      this.resizeChunks(to - from, performance.now() - started)
      from = to
    } while (from < count && store.records < this.checkpointAt && !sliceIsOver())
    return from
  }

  /**
   * A point costs from nanoseconds to a tenth of a millisecond, depending on the algorithm. So the
   * next chunk is sized to take half a time slice at the speed of the last one.
   */
  private resizeChunks(points: number, elapsedMs: number): void {
    // A browser's clock is coarse, and may show that no time has passed.
    const affordable = elapsedMs > 0 ? Math.floor((points * SLICE_MS) / 2 / elapsedMs) : Infinity
    const limit = Math.min(affordable, 2 * this.chunkPoints, MAX_CHUNK_POINTS)
    this.chunkPoints = Math.max(MIN_CHUNK_POINTS, limit)
  }

  private pauseIfDue(): Promise<void> | undefined {
    if (this.store.records < this.checkpointAt) return pauseIfSliceIsOver()
    return this.options.onCheckpoint?.().then(pauseIfSliceIsOver)
  }
}

function pauseIfSliceIsOver(): Promise<void> | undefined {
  return sliceIsOver() ? nextTurn() : undefined
}
