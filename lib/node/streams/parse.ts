import { Transform } from 'readable-stream'
import { checkNames } from '../../api/options.js'
import { invalidOption } from '../../errors.js'
import type { Columns } from '../../formats/layout.js'
import type { ReadOptions } from '../../formats/options.js'
import { PointReader } from '../../formats/reader.js'
import { batchLength, copyBatch, pointAt, sliceBatch, type PointBatch } from '../../points.js'
import { ACCEPTS_BATCHES, lend } from './batches.js'

export interface ParseOptions extends ReadOptions {
  /** Always emit batches, or never. By default only this package's own stages get them. */
  batch?: boolean
  signal?: AbortSignal
}

const OPTIONS =
  'x y columns dimensions format delimiter decimal encoding onInvalid file batch signal'.split(' ')

/** Characters of a long string that are encoded at a time. */
const TEXT_STEP = 2 ** 16

type Callback = (error?: Error | null) => void

/** The Transform that `parse()` returns. Its `'columns'` event gives the {@link Columns} it took. */
export class Parser extends Transform {
  private reader: PointReader
  private readonly batch: boolean | undefined
  private fresh = true
  /** The file that is piped in, which errors name unless told another name. */
  private sourcePath: string | undefined
  /** Half of a surrogate pair, from the end of the last string. */
  private halfCharacter = ''
  /**
   * Points wait here, outside the stream's buffer, so that their shape is chosen only when it is
   * known who gets them.
   */
  private held: PointBatch | undefined
  private spare: Float64Array | undefined
  /** How many of them have gone. */
  private sent = 0
  /** Lets the reader go on once `held` has gone. */
  private release: (() => void) | undefined
  /** Raises an error once the points before it have been read. */
  private raise: (() => void) | undefined

  constructor(private readonly options: ParseOptions = {}) {
    super({ readableObjectMode: true, decodeStrings: false, ...checkSignal(options?.signal) })
    this.reader = this.createReader(options)
    this.batch = options.batch
    if (this.batch !== undefined && typeof this.batch !== 'boolean') {
      throw invalidOption('batch', 'true or false', this.batch)
    }
    this.once('pipe', ({ path }: { path?: unknown }) => {
      if (typeof path === 'string') this.sourcePath = path
    })
  }

  /** Rows that gave no point: `missing + invalid`. */
  get skipped(): number {
    return this.reader.skipped
  }

  /** Rows skipped because a coordinate is missing. */
  get missing(): number {
    return this.reader.missing
  }

  /** Rows skipped under `onInvalid: 'skip'`. */
  get invalid(): number {
    return this.reader.invalid
  }

  override _transform(chunk: Buffer | string, encoding: BufferEncoding, done: Callback): void {
    const isText = typeof chunk === 'string' && /^utf-?8$/i.test(encoding)
    if (this.fresh) {
      const { file = this.sourcePath, encoding: label } = this.options
      // Strings have been decoded already.
      this.reader = this.createReader({ ...this.options, file, encoding: isText ? 'utf8' : label })
    }
    this.fresh = false
    this.run(done, () => {
      if (typeof chunk !== 'string') return this.reader.write(chunk)
      return isText ? this.writeText(chunk) : this.reader.write(Buffer.from(chunk, encoding))
    })
  }

  override _flush(done: Callback): void {
    this.run(done, () => this.reader.end())
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.held = undefined
    this.release?.()
    done(error)
  }

  override read(size?: number): ReturnType<Transform['read']> {
    const item: unknown = super.read(size)
    this.deliver()
    if (this.raise && this.readableLength === 0) process.nextTick(this.raise)
    return item
  }

  private createReader(options: ReadOptions): PointReader {
    return new PointReader(options, {
      reuse: true,
      onBatch: (batch) => this.hold(batch),
      onLayout: ({ columns, dimensions, geographic }) => {
        this.emit('columns', { columns: [...columns], dimensions, geographic } satisfies Columns)
      },
    })
  }

  private async writeText(chunk: string): Promise<void> {
    for (let at = 0; at < chunk.length; at += TEXT_STEP) {
      const text = this.halfCharacter + chunk.slice(at, at + TEXT_STEP)
      this.halfCharacter = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : ''
      await this.reader.write(Buffer.from(text.slice(0, text.length - this.halfCharacter.length)))
    }
  }

  private run(done: Callback, work: () => Promise<void>): void {
    // Start outside any read(): a push from within one is buffered even while the stream flows.
    Promise.resolve()
      .then(work)
      .then(
        () => process.nextTick(done),
        (error: Error) => {
          this.raise = () => {
            if (!this.raise) return
            this.raise = undefined
            done(error)
          }
          const unread = this.readableLength > 0 && this.readableFlowing !== null
          if (!unread || this.destroyed) process.nextTick(this.raise)
        },
      )
  }

  private hold(batch: PointBatch): Promise<void> | undefined {
    if (this.destroyed) throw new Error('The stream was destroyed')
    this.held = batch
    this.sent = 0
    this.deliver()
    return this.held && new Promise((resolve) => (this.release = resolve))
  }

  private deliver(): void {
    const batch = this.held
    if (!batch) return
    if (this.batch ?? this.feedsOnlyStages()) {
      // Unless batches were asked for, push one only if it goes straight through.
      const room = this.readableLength === 0 && (this.batch || this.readableFlowing)
      if (!room) return
      const rest = this.copyRest(batch)
      this.finishHeld()
      this.push(rest)
      return
    }
    const count = batchLength(batch)
    let room = this.readableLength < this.readableHighWaterMark
    while (room && this.held === batch) {
      const point = pointAt(batch, this.sent++)
      if (this.sent === count) this.finishHeld()
      room = this.push(point)
    }
  }

  /** Fresh memory for every batch would cost a tenth of the time, so a stage may give it back. */
  private copyRest(batch: PointBatch): PointBatch {
    const rest = sliceBatch(batch, this.sent)
    if (this.batch || this.listenerCount('data') !== 1) return copyBatch(rest)
    const { spare } = this
    const { length } = rest.coords
    const room = spare && spare.length >= length ? spare : new Float64Array(2 * length)
    this.spare = undefined
    const copy = copyBatch(rest, room)
    lend(copy, () => (this.spare = room))
    return copy
  }

  private finishHeld(): void {
    this.held = undefined
    this.release?.()
    this.release = undefined
  }

  /** Each pipe adds one 'data' listener. Any other listener, or an iterator, expects points. */
  private feedsOnlyStages(): boolean {
    const pipes = this._readableState.pipes as unknown as { [ACCEPTS_BATCHES]?: boolean }[]
    return (
      pipes.length > 0 &&
      this.listenerCount('data') === pipes.length &&
      this.listenerCount('readable') === 0 &&
      pipes.every((stage) => stage[ACCEPTS_BATCHES] === true)
    )
  }
}

function checkSignal(signal: AbortSignal | undefined): { signal?: AbortSignal } {
  if (signal === undefined || typeof signal?.aborted === 'boolean') return { signal }
  throw invalidOption('signal', 'an AbortSignal', signal)
}

/**
 * Reads points from bytes or strings of CSV, NDJSON, JSON or GeoJSON, plain or gzipped. The format
 * and the columns are recognised from the content. Points come out as `{ lon, lat }` where the input
 * says so, else as `{ x, y }`, or as arrays if `dimensions` is not 2.
 *
 * @example
 * const parser = parse({ onInvalid: 'skip' })
 * await pipeline(fs.createReadStream('stops.csv'), parser, udcEstimator({ radius: '500m' }), sink)
 * console.log(`${parser.skipped} rows were no points`)
 */
export function parse(options: ParseOptions = {}): Parser {
  checkNames(options, OPTIONS)
  return new Parser(options)
}
