/** The base of the streams that take in all of their points before they give their result. */

import { PointFeeder, type PointStore } from '../../api/feeder.js'
import type { Target } from '../../formats/settings.js'
import type { Point, PointBatch } from '../../points.js'
import { ACCEPTS_BATCHES, giveBack } from './batches.js'
import { callBack, Stoppable, type Callback, type StreamOptions } from './stoppable.js'
import { TARGET } from './target.js'

/** A Transform that adds its points to a store. Writing to it waits only for `checkpoint`. */
export abstract class StoringStream extends Stoppable {
  readonly [ACCEPTS_BATCHES] = true
  readonly [TARGET]: Target
  protected readonly feeder: PointFeeder

  constructor(store: PointStore & { settings: Target }, options: StreamOptions) {
    super(options)
    this[TARGET] = store.settings
    this.feeder = new PointFeeder(store, {
      signal: this.stopped,
      onCheckpoint: () => this.checkpoint(),
      onBatchAdded: giveBack,
    })
  }

  /** Pushes the stream's result, after the last point. */
  protected abstract conclude(): Promise<void>

  /** Runs when the store has `feeder.checkpointAt` records, and must move that number on. */
  protected async checkpoint(): Promise<void> {}

  // Transform's own `_write` would hold back the next write until the output has been read.
  override _write(input: Point | PointBatch, _encoding: string, done: Callback): void {
    let pause: Promise<void> | undefined
    try {
      pause = this.feeder.add(input)
    } catch (error) {
      return done(error as Error)
    }
    if (pause) callBack(pause, done)
    else done()
  }

  override _flush(done: Callback): void {
    callBack(this.conclude(), done)
  }
}
