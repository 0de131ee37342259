// Reads a whole input, or a byte range of a file: it joins the decoder, the formats and the
// collector, and hands on the batches.

import { invalidOption, type UdcError } from '../errors.js'
import { copyBatch, batchLength, type PointBatch } from '../points.js'
import { Collector } from './collector.js'
import { ContentReader } from './content.js'
import { decoding, gunzipping } from './decoder.js'
import { errorAt } from './fault.js'
import { SIGNATURE_BYTES, type ByteSink, type FileRange, type FormatReader } from './format.js'
import type { Output, RandomAccess } from './format.js'
import type { InputLayout } from './layout.js'
import { checkOptions, type ReaderOptions } from './options.js'
import { fileFormatOf, FORMATS } from './registry.js'
import { STEP_BYTES } from './scanning.js'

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
  private rangeReader: FormatReader | undefined
  /** Whether an archive, gzip or an encoding lies between the bytes of the file and those of the format. */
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
    const onLayer = (): void => void (this.decoded = true)
    const openText = (): ByteSink => decoding(new ContentReader(this.output), this.output, onLayer)
    this.output = {
      collector: this.collector,
      announce: (found) => this.announce(found),
      flush: () => this.flush(),
      openEntry() {
        onLayer()
        return openText()
      },
      archives: 0,
      inputBytes: 0,
    }
    this.input = layout
      ? {
          write: async (bytes) => (await this.readerOfRange(layout)).write(bytes),
          end: async () => this.rangeReader?.end(),
        }
      : gunzipping(openText(), settings, onLayer)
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
    this.output.inputBytes += chunk.length
    for (let at = 0; at < chunk.length; at += STEP_BYTES) {
      await this.input.write(chunk.subarray(at, at + STEP_BYTES))
    }
  }

  /**
   * If a file is in a format that needs random access, reads it, or a range of it, and returns true.
   * Otherwise its bytes have to be written. Either way, `end` or `endRange` comes next.
   */
  async readFile(file: RandomAccess, range?: FileRange): Promise<boolean> {
    const format = fileFormatOf(file.read(0, SIGNATURE_BYTES))
    if (!format) return false
    this.output.inputBytes = file.size
    await format.read(file, this.output, range)
    return true
  }

  /** Reads what is left at the end of the input. */
  async end(): Promise<void> {
    await this.input.end()
    if (this.points > 0 || this.skipped === 0 || this.setup.layout) return
    const { settings, firstOutOfRange, firstFault = firstOutOfRange } = this.collector
    throw noPoints(this.missing, this.invalid, settings.file, firstFault?.problem)
  }

  /**
   * Ends a byte range, and tells whether it ended between two records. If it did not, the next
   * range began inside a quoted field, and the results of that range must be discarded.
   */
  async endRange(): Promise<boolean> {
    return (await this.rangeReader?.endRange?.()) ?? true
  }

  private async readerOfRange(layout: InputLayout): Promise<FormatReader> {
    return (this.rangeReader ??= await this.resume(layout))
  }

  private resume(layout: InputLayout): Promise<FormatReader> {
    for (const format of FORMATS) {
      const reader = format.resume?.(layout, this.output)
      if (reader) return reader
    }
    throw invalidOption('layout', 'splittable', layout)
  }

  private announce(layout: InputLayout): void {
    // A KMZ may hold several documents, which all have the same layout.
    if (this.layout) return
    // Offsets in decoded content are no offsets in the file.
    this.layout = { ...layout, splittable: layout.splittable && !this.decoded }
    this.setup.onLayout?.(this.layout)
  }

  private async flush(): Promise<void> {
    // Under `wholeRows`, rows without a point may come before the layout is known.
    if (!this.layout) return
    this.collector.dropOutOfRange(this.layout.geographic)
    if (this.collector.length === 0) return
    const batch = this.collector.takeBatch(this.layout.geographic)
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

/** The layout of a file that may be splittable. `chunks` are its bytes, if it can be streamed. */
export async function readFileLayout(
  file: RandomAccess,
  chunks: Iterable<Uint8Array>,
  options: ReaderOptions,
): Promise<InputLayout | undefined> {
  const format = fileFormatOf(file.read(0, SIGNATURE_BYTES))
  return format ? format.readLayout?.(file, checkOptions(options)) : readLayout(chunks, options)
}
