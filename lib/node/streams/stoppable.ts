import { addAbortSignal } from 'node:stream'
import { Transform } from 'readable-stream'
import { integerIn } from '../../validation.js'

export type Callback = (error?: Error | null) => void

export interface StreamOptions {
  signal?: AbortSignal
  /** How many objects each side of the stream buffers. Default 16. */
  highWaterMark?: number
}

/** A Transform of objects whose work under way can tell that it has been destroyed. */
export abstract class Stoppable extends Transform {
  private readonly stopper = new AbortController()

  constructor({ signal, highWaterMark }: StreamOptions) {
    super({
      objectMode: true,
      highWaterMark: integerIn('highWaterMark', highWaterMark, 0, 2 ** 30),
    })
    if (signal) addAbortSignal(signal, this)
  }

  /** Aborts when the stream is destroyed, whether by the option `signal` or otherwise. */
  protected get stopped(): AbortSignal {
    return this.stopper.signal
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.stopper.abort(error ?? undefined)
    done(error)
  }
}

/** Calls back outside the promise, so that what the next stage throws is not taken for a rejection. */
export function callBack(work: Promise<void>, done: Callback): void {
  work.then(
    () => process.nextTick(done),
    (error) => process.nextTick(done, error),
  )
}
