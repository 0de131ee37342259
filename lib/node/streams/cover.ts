/** `udcCover` and `udcRadius`: the streams that turn points into the centres of discs. */

import { CENTRES_PER_STEP, placerFor } from '../../api/cover.js'
import type { CoverOptions as CoreCoverOptions } from '../../api/cover.js'
import type { CoverEstimate as CoreCoverEstimate, Placement, Placer } from '../../api/placement.js'
import {
  RadiusBuilder,
  type RadiusOptions as CoreRadiusOptions,
} from '../../api/siting/radius-builder.js'
import type { Point } from '../../points.js'
import { nextTurn, sliceIsOver } from '../../runtime/scheduler.js'
import type { Estimate, EstimatingTransform } from './estimator.js'
import { STREAM_OPTIONS, type StreamOptions } from './stoppable.js'
import { StoringStream } from './storing.js'

export interface CoverOptions extends CoreCoverOptions, StreamOptions {}

export interface RadiusOptions extends CoreRadiusOptions, StreamOptions {}

export interface CoverEstimate extends CoreCoverEstimate, Pick<Estimate, 'points' | 'final'> {}

/** It takes points or batches. It emits one `'estimate'` event, and then gives each disc's centre. */
export type CoverTransform = EstimatingTransform<CoverEstimate>

class CoverStream extends StoringStream implements CoverTransform {
  /** Set while `send` waits for the reader. */
  private resumeSending?: () => void
  /** Whether the reader has asked for more since the last push. */
  private readRequested = false
  /** Settles once the last centre is pushed. It is set only while some are still to go. */
  private sending?: Promise<void>

  constructor(
    private readonly builder: Placer,
    options: StreamOptions,
  ) {
    super(builder, options)
    this.stopped.addEventListener('abort', () => this.resumeSending?.())
  }

  override _read(): void {
    this.readRequested = true
    this.resumeSending?.()
  }

  /**
   * Transform ends the output with `push(null)` as soon as `conclude` returns. That may be before the
   * last centre has gone, so the end is held back until then.
   */
  override push(centre: Point | null): boolean {
    if (centre !== null || !this.sending) return super.push(centre)
    this.sending.then(
      () => this.destroyed || super.push(null),
      (error) => this.destroy(error),
    )
    return false
  }

  /**
   * With a reader, the writable side finishes after the last centre. Without one it must finish
   * sooner, or a pipeline that ends here never would. The centres then wait for a later reader.
   */
  protected override async conclude(): Promise<void> {
    const { builder, stopped: signal } = this
    const placed = await builder.solve({ signal })
    signal.throwIfAborted()
    this.emit('estimate', { ...placed.estimate, points: builder.records, final: true })
    const sending = (this.sending = this.send(placed).finally(() => (this.sending = undefined)))
    // Code that awaited the estimate gets one turn of the event loop in which to start reading.
    await Promise.race([sending, nextTurn()])
    if (this.readableFlowing !== null) await sending
  }

  private async send(placed: Placement): Promise<void> {
    const { shape, settings } = this.builder
    for (let disc = 0; 2 * disc < placed.centres.length && !this.destroyed; disc++) {
      this.readRequested = false
      const hasRoom = this.push(shape.centreAt(placed, disc, settings.sphere))
      if (!hasRoom && !this.readRequested && !this.destroyed) {
        await new Promise<void>((resolve) => (this.resumeSending = resolve))
      }
      // A reader that never applies backpressure would otherwise keep the event loop waiting.
      if ((disc + 1) % CENTRES_PER_STEP === 0 && sliceIsOver()) await nextTurn()
    }
  }
}

/**
 * Places discs that cover every point, or as much weight as the options ask for. After the last point
 * it emits an `'estimate'` event, whose `upper` is the number of discs, and then their centres, shaped
 * like the first point.
 *
 * @example
 * const cover = udcCover({ radius: '25km' })
 * cover.on('estimate', ({ lower, upper }) => console.log(`${upper} discs; ${lower} are needed`))
 * await pipeline(createReadStream('airports.csv'), parse(), cover, async (centres) => {
 *   for await (const centre of centres) console.log(centre)
 * })
 */
export function udcCover(options: CoverOptions = {}): CoverTransform {
  return new CoverStream(placerFor(options, STREAM_OPTIONS), options)
}

/**
 * Finds the smallest radius at which so many discs cover every point. After the last point it emits an
 * `'estimate'` event whose `lower` and `upper` are radii, in metres on the sphere. It then gives the
 * centres that achieve `upper`.
 *
 * @example
 * const search = udcRadius({ discs: 20 })
 * search.on('estimate', ({ lower, upper }) => console.log(`from ${lower} to ${upper} m`))
 * await pipeline(createReadStream('homes.csv'), parse(), search, async (centres) => {
 *   for await (const centre of centres) console.log(centre)
 * })
 */
export function udcRadius(options: RadiusOptions): CoverTransform {
  return new CoverStream(new RadiusBuilder(options ?? {}, STREAM_OPTIONS), options)
}
