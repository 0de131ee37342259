import { setImmediate as nextTurn } from 'node:timers/promises'
import { CoverBuilder } from '../../api/cover.js'
import { checkNames, type SketchOptions } from '../../api/options.js'
import {
  isBatch,
  type GeoPoint,
  type PlanePoint,
  type Point,
  type PointBatch,
} from '../../points.js'
import type { EstimatingTransform } from './estimator.js'
import type { StreamOptions } from './stoppable.js'
import { StoringStream } from './storing.js'

export interface CoverOptions
  extends
    Pick<SketchOptions, 'radius' | 'metric' | 'effort' | 'windowSize' | 'seed'>,
    StreamOptions {
  /** The cap on the state. Past it the stream fails, since a cover cannot sample. Default 256 MiB. */
  maxBytes?: number | string
}

/** Points or batches in; one `'estimate'` event and then a centre for each disc out. */
export type CoverTransform = EstimatingTransform

type Shaper = (x: number, y: number) => Point

/** Centres pushed between turns of the event loop, for a reader that never pushes back. */
const RUN_CENTRES = 4096

/** A builder that notes the shape of its first point. */
class ShapedBuilder extends CoverBuilder {
  shaper?: Shaper

  override add(input: Point | PointBatch): void {
    super.add(input)
    if (!this.shaper && this.records > 0) this.shaper = shaperFor(input, this.settings.sphere)
  }
}

function shaperFor(input: Point | PointBatch, sphere: boolean): Shaper {
  if (Array.isArray(input) || ArrayBuffer.isView(input)) return (x, y) => [x, y]
  const { x, lon } = input as Partial<PlanePoint & GeoPoint>
  const geographic = isBatch(input)
    ? input.geographic
    : lon !== undefined && (sphere || x === undefined)
  return geographic ? (lon, lat) => ({ lon, lat }) : (x, y) => ({ x, y })
}

class CoverStream extends StoringStream implements CoverTransform {
  private wake?: () => void
  /** Whether the reader has asked for more since the last push. */
  private wanted = false
  /** Settles once the last centre is pushed. It is set only while some are still to go. */
  private sending?: Promise<void>

  constructor(
    private readonly builder: ShapedBuilder,
    options: CoverOptions,
  ) {
    super(builder, options)
    this.stopped.addEventListener('abort', () => this.wake?.())
  }

  override _read(): void {
    this.wanted = true
    this.wake?.()
  }

  /** Transform ends the output as soon as `conclude` returns, which may be before the last centre. */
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
    const { centres, estimate } = await builder.solve({ signal })
    signal.throwIfAborted()
    this.emit('estimate', { ...estimate, points: builder.records, final: true })
    const sending = (this.sending = this.send(centres).finally(() => (this.sending = undefined)))
    // Code that awaited the estimate gets one turn of the event loop in which to start reading.
    await Promise.race([sending, nextTurn()])
    if (this.readableFlowing !== null) await sending
  }

  private async send(centres: Float64Array): Promise<void> {
    const { builder } = this
    for (let disc = 0; 2 * disc < centres.length && !this.destroyed; disc++) {
      this.wanted = false
      const room = this.push(builder.shaper!(centres[2 * disc], centres[2 * disc + 1]))
      if (!room && !this.wanted && !this.destroyed) {
        await new Promise<void>((resolve) => (this.wake = resolve))
      }
      if (disc % RUN_CENTRES === RUN_CENTRES - 1) await nextTurn()
    }
  }
}

/**
 * Places discs that cover every point. After the last point it emits an `'estimate'` event, whose
 * `upper` is the number of discs, and then their centres, shaped like the first point.
 *
 * @example
 * const cover = udcCover({ radius: '25km' })
 * cover.on('estimate', ({ lower, upper }) => console.log(`${upper} discs; ${lower} are needed`))
 * await pipeline(createReadStream('airports.csv'), parse(), cover, async (centres) => {
 *   for await (const centre of centres) console.log(centre)
 * })
 */
export function udcCover(options: CoverOptions = {}): CoverTransform {
  checkNames(options)
  return new CoverStream(new ShapedBuilder(options), options)
}
