// Reads a whole input, or a byte range of a file: it undoes gzip and the encoding, has the format
// recognised, and then passes the bytes to that format's reader.

import { invalidOption, type UdcError } from '../errors.js'
import { copyBatch, batchLength, type PointBatch } from '../points.js'
import { giveWay } from '../runtime/scheduler.js'
import { Collector } from './collector.js'
import { decoding } from './decoder.js'
import { FormatDetector } from './detect/detector.js'
import { errorAt } from './fault.js'
import type { ByteSink, FormatReader, Opener, Output } from './format.js'
import { MAX_RECORD_BYTES, type InputLayout } from './layout.js'
import { checkOptions, type ReaderOptions } from './options.js'
import { FORMATS } from './registry.js'
import { RECORD_TOO_LONG, STEP_BYTES } from './scanning.js'

/** Where a reader's results go, and where in a file it starts. */
export interface ReaderSetup {
  /** Takes each batch. If it returns a promise, reading waits for it. */
  onBatch(batch: PointBatch): unknown
  /** Called once, before the first batch, unless `layout` is given. */
  onLayout?(layout: InputLayout): void
  /** Whether a batch may be overwritten once `onBatch` is done with it, which saves a copy. */
  reuse?: boolean
  /** The layout of the file, for a reader that starts at a record in its middle. */
  layout?: InputLayout
  /** The number of that record's line, for errors. The default is `layout.dataLine`. */
  firstLine?: number
}

/** The error for an input that has rows but no point. */
export function noPoints(missing: number, invalid: number, file?: string, why?: string): UdcError {
  const counts = `${missing} with a missing coordinate and ${invalid} invalid`
  const problem = `found rows but no points: ${counts}${why ? ` (the first: ${why})` : ''}`
  return errorAt({ code: 'UDC_NO_POINTS', problem }, file)
}

/** Turns chunks of bytes into batches of points. Await each call before making the next. */
export class PointReader {
  /** What was recognised. It is `undefined` until then, and for an empty input. */
  layout: InputLayout | undefined
  /** The points handed on so far. */
  points = 0

  private readonly collector: Collector
  private readonly output: Output
  private readonly input: ByteSink
  private readonly firstLine: number
  private readonly detector: FormatDetector
  private formatReader: FormatReader | undefined
  /** Whether gzip or an encoding lies between the bytes of the file and those of the format. */
  private decoded = false

  constructor(
    options: ReaderOptions,
    private readonly setup: ReaderSetup,
  ) {
    const settings = checkOptions(options)
    const { layout, firstLine = layout?.dataLine ?? 1 } = setup
    if (layout && !layout.splittable) throw invalidOption('layout', 'splittable', layout)
    this.layout = layout
    this.collector = new Collector({ ...settings, dimensions: (layout ?? settings).dimensions })
    this.collector.line = this.firstLine = firstLine
    this.detector = new FormatDetector(FORMATS, settings)
    this.output = {
      collector: this.collector,
      announce: (found) => this.announce(found),
      flush: () => this.flush(),
    }
    const content: ByteSink = {
      write: (bytes) => this.writeContent(bytes),
      end: () => this.endContent(),
    }
    this.input = layout ? content : decoding(content, settings, () => (this.decoded = true))
  }

  /** Rows skipped because a coordinate is missing. */
  get missing(): number {
    return this.collector.missing
  }

  /** Rows skipped under `onInvalid: 'skip'`. */
  get invalid(): number {
    return this.collector.invalid
  }

  get skipped(): number {
    return this.missing + this.invalid
  }

  /** The lines of CSV or NDJSON consumed so far, including blank lines and any header. */
  get lines(): number {
    return this.collector.line! - this.firstLine
  }

  /** Reads a chunk of any size, which may be overwritten once the promise resolves. */
  async write(chunk: Uint8Array): Promise<void> {
    for (let at = 0; at < chunk.length; at += STEP_BYTES) {
      await this.input.write(chunk.subarray(at, at + STEP_BYTES))
    }
  }

  /** Reads what is left at the end of the input. */
  async end(): Promise<void> {
    await this.input.end()
    if (this.points > 0 || this.skipped === 0 || this.setup.layout) return
    const { settings, firstFault } = this.collector
    throw noPoints(this.missing, this.invalid, settings.file, firstFault?.problem)
  }

  /**
   * Ends a byte range, and tells whether it ended between two records. If it did not, the next
   * range began inside a quoted field, and the results of that range must be discarded.
   */
  async endRange(): Promise<boolean> {
    return (await this.formatReader?.endRange?.()) ?? true
  }

  private async writeContent(bytes: Uint8Array): Promise<void> {
    const { layout } = this.setup
    if (layout) this.formatReader ??= await this.resume(layout)
    if (this.formatReader) return this.formatReader.write(bytes)
    const room = MAX_RECORD_BYTES - this.detector.bytes.length
    const opener = this.detector.add(bytes.subarray(0, room))
    if (opener) return (await this.open(opener)).write(bytes.subarray(room))
    if (bytes.length >= room) this.collector.fail(RECORD_TOO_LONG)
    await giveWay()
  }

  private async endContent(): Promise<void> {
    const opener = this.formatReader || this.setup.layout ? undefined : this.detector.end()
    if (opener) await this.open(opener)
    await this.formatReader?.end()
  }

  /** Makes the format's reader, and gives it the bytes that the detector has gathered. */
  private async open(opener: Opener): Promise<FormatReader> {
    this.formatReader = await opener(this.output)
    await this.formatReader.write(this.detector.bytes)
    return this.formatReader
  }

  private resume(layout: InputLayout): Promise<FormatReader> {
    for (const format of FORMATS) {
      const reader = format.resume?.(layout, this.output)
      if (reader) return reader
    }
    throw invalidOption('layout', 'splittable', layout)
  }

  private announce(layout: InputLayout): void {
    // Offsets in decoded content are no offsets in the file.
    this.layout = { ...layout, splittable: layout.splittable && !this.decoded }
    this.setup.onLayout?.(this.layout)
  }

  private async flush(): Promise<void> {
    if (this.collector.length > 0) this.collector.dropOutOfRange(this.layout!.geographic)
    if (this.collector.length === 0) return
    const batch = this.collector.takeBatch(this.layout!.geographic)
    this.points += batchLength(batch)
    await this.setup.onBatch(this.setup.reuse ? batch : copyBatch(batch))
  }
}

/**
 * Reads no more of a source than it takes to recognise its layout. It gives `undefined` if the
 * source has no records.
 */
export async function readLayout(
  source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  options: ReaderOptions = {},
): Promise<InputLayout | undefined> {
  const reader = new PointReader(options, { onBatch() {}, reuse: true })
  try {
    for await (const chunk of source) {
      await reader.write(chunk)
      if (reader.layout) return reader.layout
    }
    await reader.end()
  } catch (error) {
    // A bad row is reported by whoever reads the rows.
    if (!reader.layout) throw error
  }
  return reader.layout
}
