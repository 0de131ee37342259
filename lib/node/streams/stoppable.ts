/** The base of the package's streams of objects, and the options that they all take. */

import { addAbortSignal } from 'node:stream'
import { Transform } from 'readable-stream'
import { checkValues, integerIn, type OptionChecks } from '../../validation.js'

export type Callback = (error?: Error | null) => void

export interface StreamOptions {
  signal?: AbortSignal
  /** How many objects each side of the stream buffers. Default 16. */
  highWaterMark?: number
}

/** The signal is checked with the options of the sketch. */
export const STREAM_OPTIONS = {
  highWaterMark: (value) => integerIn('highWaterMark', value, 0, 2 ** 30),
} satisfies OptionChecks<Omit<StreamOptions, 'signal'>>

/** A Transform in object mode that can stop its asynchronous work when it is destroyed. */
export abstract class Stoppable extends Transform {
  private readonly stopper = new AbortController()

  constructor(options: StreamOptions) {
    const { highWaterMark } = checkValues(STREAM_OPTIONS, options)
    super({ objectMode: true, highWaterMark })
    if (options.signal) addAbortSignal(options.signal, this)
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

/**
 * Calls `done` when the work settles. It does so outside the promise chain, because `done` runs the
 * next stage, and an exception from there must not turn into an unhandled rejection.
 */
export function callBack(work: Promise<void>, done: Callback): void {
  work.then(
    () => process.nextTick(done),
    (error) => process.nextTick(done, error),
  )
}
