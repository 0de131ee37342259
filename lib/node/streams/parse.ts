/** `parse`: the stream around `PointReader`, which turns bytes into points or batches. */

import { ReadStream } from 'node:fs'
import { Transform } from 'readable-stream'
import {
  GROUP_OPTIONS,
  resolveRadii,
  smallestOf,
  type GroupedOptions,
} from '../../api/groups/options.js'
import { checkNames } from '../../api/options.js'
import { PLAN_OPTIONS } from '../../api/siting/options.js'
import { invalidOption } from '../../errors.js'
import { warningAt } from '../../formats/fault.js'
import type { Columns } from '../../formats/layout.js'
import type { KeepOptions, ReaderOptions, ReadOptions } from '../../formats/options.js'
import { PointReader } from '../../formats/reader.js'
import { batchLength, copyBatch, pointAt, sliceBatch, type PointBatch } from '../../points.js'
import { acceptsBatches, lend } from './batches.js'
import { destinationsOf, isPipedOnlyTo } from './pipes.js'
import type { Callback } from './stoppable.js'
import { commonTarget, neededColumns } from './target.js'

export interface ParseOptions extends ReadOptions, KeepOptions {
  /** Always emit batches, or never. By default only this package's own stages get them. */
  batch?: boolean
  signal?: AbortSignal
}

/** The names of the options. `PointReader` checks the values of those that it takes. */
const PARSE_OPTIONS: Record<keyof ParseOptions, true> = {
  x: true,
  y: true,
  columns: true,
  dimensions: true,
  format: true,
  delimiter: true,
  quote: true,
  records: true,
  sheet: true,
  keep: true,
  decimal: true,
  encoding: true,
  onInvalid: true,
  file: true,
  batch: true,
  signal: true,
}

/** The options of a sketch are accepted too, so that one object can serve a whole pipeline. */
export function checkParseNames(options: ParseOptions): void {
  checkNames(
    options,
    { ...GROUP_OPTIONS, ...PLAN_OPTIONS, ...PARSE_OPTIONS },
    Object.keys(PARSE_OPTIONS),
  )
}

/** A long string is encoded this many characters at a time, so that it is never copied whole. */
const CHARACTERS_PER_CHUNK = 2 ** 16

const FILE_CHUNK_BYTES = { default: 2 ** 16, wanted: 2 ** 18 }

/**
 * The Transform that `parse()` returns. Its `'columns'` event gives the {@link Columns} it took, and
 * its `'warning'` event a `UdcError` if that choice rests on a guess.
 */
export class Parser extends Transform {
  private reader: PointReader
  private readonly batch: boolean | undefined
  private beforeFirstChunk = true
  /** The path of the file that is piped in. Errors name it, unless the option `file` is given. */
  private sourcePath: string | undefined
  /** Half of a surrogate pair, from the end of the last string. */
  private halfCharacter = ''
  /**
   * Points wait here, outside the stream's buffer, so that their shape is chosen only when it is
   * known who gets them.
   */
  private held: PointBatch | undefined
  /** How many points of `held` have been pushed. */
  private sent = 0
  /** Memory that the next stage has given back, for the next batch to use. */
  private spare: Float64Array | undefined
  /** Lets the `PointReader` go on once all of `held` has been pushed. */
  private resumeReader: (() => void) | undefined
  /** Raises an error once the points before it have been read. */
  private raiseError: (() => void) | undefined

  constructor(private readonly options: ParseOptions = {}) {
    super({ readableObjectMode: true, decodeStrings: false, ...checkSignal(options?.signal) })
    this.reader = this.createReader(this.withTarget(options))
    this.batch = options.batch
    if (this.batch !== undefined && typeof this.batch !== 'boolean') {
      throw invalidOption('batch', 'true or false', this.batch)
    }
    this.once('pipe', (source: { path?: unknown }) => {
      if (typeof source.path === 'string') this.sourcePath = source.path
      if (source instanceof ReadStream) askForLargeChunks(source)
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
    if (this.beforeFirstChunk) {
      const { file = this.sourcePath, encoding: label } = this.options
      // Only now is it known which file is piped in, where the points go, and whether the chunks are
      // strings. Those have been decoded already, so the option `encoding` does not apply to them.
      const options = { ...this.options, file, encoding: isText ? 'utf8' : label }
      this.reader = this.createReader(this.withTarget(options))
    }
    this.beforeFirstChunk = false
    this.run(done, () => {
      if (typeof chunk !== 'string') return this.feed(this.reader, chunk)
      return isText ? this.writeText(chunk) : this.reader.write(Buffer.from(chunk, encoding))
    })
  }

  override _flush(done: Callback): void {
    this.run(done, () => this.reader.end())
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.held = undefined
    this.resumeReader?.()
    done(error)
  }

  override read(size?: number): ReturnType<Transform['read']> {
    const item: unknown = super.read(size)
    this.deliver()
    if (this.raiseError && this.readableLength === 0) process.nextTick(this.raiseError)
    return item
  }

  /** @internal */
  protected feed(reader: PointReader, chunk: Buffer): Promise<unknown> {
    return reader.write(chunk)
  }

  /** Where the points go is known from the stages that follow, and from this stream's own options. */
  private withTarget(options: ParseOptions): ReaderOptions {
    const { radius, metric, by, time }: GroupedOptions = options
    const destinations = destinationsOf(this)
    const given = radius === undefined ? undefined : { radius, metric }
    const target = commonTarget(destinations) ?? (given && smallestOf(resolveRadii(given)))
    const columns = [...neededColumns(destinations), by ?? [], time ?? []].flat()
    const keep = options.keep === false || options.keep === undefined ? [] : options.keep
    return { ...options, target, keep: Array.isArray(keep) ? [...keep, ...columns] : keep }
  }

  private createReader(options: ReaderOptions): PointReader {
    return new PointReader(options, {
      reuse: true,
      onBatch: (batch) => this.hold(batch),
      onLayout: ({ columns, dimensions, geographic, warning }) => {
        this.emit('columns', { columns: [...columns], dimensions, geographic } satisfies Columns)
        if (warning === undefined) return
        const error = warningAt(warning, options.file)
        if (!this.emit('warning', error)) process.emitWarning(error)
      },
    })
  }

  private async writeText(chunk: string): Promise<void> {
    for (let at = 0; at < chunk.length; at += CHARACTERS_PER_CHUNK) {
      const text = this.halfCharacter + chunk.slice(at, at + CHARACTERS_PER_CHUNK)
      this.halfCharacter = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : ''
      await this.reader.write(Buffer.from(text.slice(0, text.length - this.halfCharacter.length)))
    }
  }

  /** Runs a step of the reader. Its error waits until the points before it have been read. */
  private run(done: Callback, work: () => Promise<unknown>): void {
    // Start outside any read(): a push from within one is buffered even while the stream flows.
    Promise.resolve()
      .then(work)
      .then(
        () => process.nextTick(done),
        (error: Error) => {
          this.raiseError = () => {
            if (!this.raiseError) return
            this.raiseError = undefined
            done(error)
          }
          const unread = this.readableLength > 0 && this.readableFlowing !== null
          if (!unread || this.destroyed) process.nextTick(this.raiseError)
        },
      )
  }

  /** Returns a promise, which makes the reader wait, if the batch cannot all be pushed at once. */
  private hold(batch: PointBatch): Promise<void> | undefined {
    if (this.destroyed) throw new Error('The stream was destroyed')
    this.held = batch
    this.sent = 0
    this.deliver()
    return this.held && new Promise((resolve) => (this.resumeReader = resolve))
  }

  private deliver(): void {
    const batch = this.held
    if (!batch) return
    if (this.batch ?? isPipedOnlyTo(this, acceptsBatches)) {
      // Unless batches were asked for, one is pushed only if it goes straight to the next stage. If
      // it were buffered, a reader that expects single points might come and find it.
      const hasRoom = this.readableLength === 0 && (this.batch || this.readableFlowing)
      if (!hasRoom) return
      const rest = this.copyRest(batch)
      this.finishHeld()
      this.push(rest)
      return
    }
    const count = batchLength(batch)
    let hasRoom = this.readableLength < this.readableHighWaterMark
    while (hasRoom && this.held === batch) {
      const point = pointAt(batch, this.sent++)
      if (this.sent === count) this.finishHeld()
      hasRoom = this.push(point)
    }
  }

  /**
   * Copies the points that have not been pushed, since the reader reuses its batch. New memory for
   * every copy would cost a tenth of the time, so a sole receiver is lent memory that it can give back.
   */
  private copyRest(batch: PointBatch): PointBatch {
    const rest = sliceBatch(batch, this.sent)
    if (this.batch || this.listenerCount('data') !== 1) return copyBatch(rest)
    const { spare } = this
    const { length } = rest.coords
    const storage = spare && spare.length >= length ? spare : new Float64Array(2 * length)
    this.spare = undefined
    const copy = copyBatch(rest, storage)
    lend(copy, () => (this.spare = storage))
    return copy
  }

  private finishHeld(): void {
    this.held = undefined
    this.resumeReader?.()
    this.resumeReader = undefined
  }
}

/**
 * Each read of a file stream is a round trip to Node's thread pool, and at the default size those take
 * a tenth of a pipeline's time. Calling `read` with a larger size raises the stream's chunk size. The
 * call consumes no data while the buffer is empty, because the file is read asynchronously.
 */
function askForLargeChunks(file: ReadStream): void {
  const { readableHighWaterMark, readableLength } = file
  if (readableHighWaterMark === FILE_CHUNK_BYTES.default && readableLength === 0) {
    file.read(FILE_CHUNK_BYTES.wanted)
  }
}

function checkSignal(signal: AbortSignal | undefined): { signal?: AbortSignal } {
  if (signal === undefined || typeof signal?.aborted === 'boolean') return { signal }
  throw invalidOption('signal', 'an AbortSignal', signal)
}

/**
 * Reads points from bytes or strings. The format and the columns are recognised from the content.
 * Points come out as `{ lon, lat }` where the input says so, else as `{ x, y }`, or as arrays if
 * `dimensions` is not 2.
 *
 * Text is streamed, and may be gzipped. Parquet, xlsx, KMZ and zip are first gathered in memory, up
 * to 128 MiB; `readPoints` reads those from a file at any size.
 *
 * @example
 * const parser = parse({ onInvalid: 'skip' })
 * await pipeline(fs.createReadStream('stops.csv'), parser, udcEstimator({ radius: '500m' }), sink)
 * console.log(`${parser.skipped} rows were no points`)
 */
export function parse(options: ParseOptions = {}): Parser {
  checkParseNames(options)
  return new Parser(options)
}
