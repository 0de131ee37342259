import { setImmediate as nextTurn } from 'node:timers/promises'
import { invalidOption, type UdcError } from '../errors.js'
import type { PointBatch } from '../points.js'
import { Collector, type Scanner } from './collector.js'
import { decoding, type ByteSink } from './decoder.js'
import { errorAt } from './fault.js'
import { JsonRecords } from './json/records.js'
import { MAX_RECORD_BYTES, type JsonFields, type InputLayout } from './layout.js'
import { checkOptions, type ReadOptions } from './options.js'
import { PADDING } from './numbers/scan-number.js'
import { Sniffer, type Recognised } from './detect/format.js'
import { TableScanner } from './csv/table.js'
import { CR, LF } from './text.js'

/** Bytes scanned in one step. They and their points stay in the processor's cache. */
const STEP_BYTES = 2 ** 16
/** The longest that reading goes on without letting other work run. */
const TURN_MS = 20

/** Where a reader's results go, and where in a file it starts. */
export interface ReaderSetup {
  /** Takes each batch. Reading waits for a promise that it returns. */
  onBatch(batch: PointBatch): unknown
  /** Called once, before the first batch, unless `layout` is given. */
  onLayout?(layout: InputLayout): void
  /** Lend batches: each is overwritten once `onBatch` is done with it. This saves a copy. */
  reuse?: boolean
  /** Start at a record in the middle of a file that has this layout. */
  layout?: InputLayout
  /** The number of that record's line, for errors. Default: `layout.dataLine`. */
  firstLine?: number
}

/** The error for an input that has rows but no point. */
export function noPoints(missing: number, invalid: number, file?: string, why?: string): UdcError {
  const counts = `${missing} with a missing coordinate and ${invalid} invalid`
  const problem = `found rows but no points: ${counts}${why ? ` (the first: ${why})` : ''}`
  return errorAt({ code: 'UDC_NO_POINTS', problem }, file)
}

/** Turns chunks of bytes into batches of points. Await each call before the next. */
export class PointReader {
  /** What was recognised; `undefined` until then, and for an empty input. */
  layout: InputLayout | undefined
  /** Points handed over so far. */
  points = 0

  private readonly out: Collector
  private readonly sniffer: Sniffer
  private readonly input: ByteSink
  private readonly firstLine: number
  private scanner: Scanner | undefined
  private records: JsonRecords | undefined
  private encoded = false
  private turnStart = Date.now()

  /** The unfinished record, followed by new bytes as they come. */
  private bytes = Buffer.alloc(0)
  private view: DataView = new DataView(new ArrayBuffer(0))
  private length = 0
  /** The end of the last whole line in `bytes`. */
  private linesEnd = 0
  /** How many bytes the scanner last left unread. */
  private stalled = 0
  /** Whether the last record ended in a CR, whose LF may be yet to come. */
  private afterReturn = false

  constructor(
    options: ReadOptions,
    private readonly setup: ReaderSetup,
  ) {
    const settings = checkOptions(options)
    const { layout, firstLine = layout?.dataLine ?? 1 } = setup
    if (layout && !layout.splittable) throw invalidOption('layout', 'splittable', layout)
    this.layout = layout
    this.out = new Collector(layout ? { ...settings, dimensions: layout.dimensions } : settings)
    this.out.line = this.firstLine = firstLine
    this.sniffer = new Sniffer(settings)
    const text: ByteSink = { write: (bytes) => this.take(bytes), end: () => this.advance('last') }
    this.input = layout ? text : decoding(text, settings, () => (this.encoded = true))
  }

  /** Rows skipped because a coordinate is missing. */
  get missing(): number {
    return this.out.missing
  }

  /** Rows skipped under `onInvalid: 'skip'`. */
  get invalid(): number {
    return this.out.invalid
  }

  get skipped(): number {
    return this.missing + this.invalid
  }

  /** Lines of CSV or NDJSON consumed so far, with blank ones, and any header that it read. */
  get lines(): number {
    return this.out.line! - this.firstLine
  }

  /** Reads a chunk of any size, which may be overwritten once the promise resolves. */
  async write(chunk: Uint8Array): Promise<void> {
    for (let at = 0; at < chunk.length; at += STEP_BYTES) {
      await this.input.write(chunk.subarray(at, at + STEP_BYTES))
    }
  }

  /** Reads the rest at the end of the input. */
  async end(): Promise<void> {
    await this.input.end()
    this.records?.finish()
    if (this.points > 0 || this.skipped === 0 || this.setup.layout) return
    throw noPoints(this.missing, this.invalid, this.out.settings.file, this.out.firstFault?.problem)
  }

  /**
   * Ends a byte range, and tells whether it ended between records. If not, the next range began
   * inside a quoted field: discard its results, and go on writing to this reader if you wish.
   */
  async endRange(): Promise<boolean> {
    await this.advance('now')
    return this.length === 0
  }

  private async take(text: Uint8Array): Promise<void> {
    for (let at = 0; at < text.length;) {
      if (this.afterReturn && text[at] === LF) at++
      this.afterReturn = false
      const part = text.subarray(at, at + Math.min(STEP_BYTES, MAX_RECORD_BYTES - this.length))
      this.append(part)
      at += part.length
      await this.advance(this.length < MAX_RECORD_BYTES ? 'soon' : 'now')
      if (this.length >= MAX_RECORD_BYTES) {
        const problem =
          `a record is longer than ${MAX_RECORD_BYTES / 2 ** 20} MiB; ` +
          'are line endings or a closing quote missing?'
        this.out.fail({ code: 'UDC_INPUT_LIMIT', problem })
      }
      if (Date.now() - this.turnStart > TURN_MS) {
        await nextTurn()
        this.turnStart = Date.now()
      }
    }
  }

  private append(part: Uint8Array): void {
    const needed = this.length + part.length + PADDING
    if (needed > this.bytes.length) {
      const grown = Buffer.alloc(2 * needed)
      this.bytes.copy(grown, 0, 0, this.length)
      this.bytes = grown
      this.view = new DataView(grown.buffer, grown.byteOffset, grown.length)
    }
    this.bytes.set(part, this.length)
    let end = part.length
    while (end > 0 && part[end - 1] !== LF && part[end - 1] !== CR) end--
    if (end > 0) this.linesEnd = this.length + end
    this.length += part.length
  }

  /** Scans what has come, and hands over its points even if a bad row follows them. */
  private async advance(when: 'soon' | 'now' | 'last'): Promise<void> {
    let at = 0
    if (!this.scanner) {
      const head = this.bytes.subarray(0, this.length)
      const found = this.setup.layout ?? this.sniffer.look(head, when === 'last')
      if (!found) return
      this.scanner = await this.open(found)
      if (!this.setup.layout) at = found.dataStart
    }
    // A long quoted field is scanned from its start each time, so wait until it has grown.
    const patient = when === 'soon' && this.stalled > STEP_BYTES && this.length < 2 * this.stalled
    if (patient && this.scanner.byLines) return
    try {
      this.scan(this.scanner, at, false)
      if (when === 'last') {
        if (this.scanner.byLines && this.length > 0) this.append(Uint8Array.of(LF))
        this.scan(this.scanner, 0, true)
      }
    } finally {
      if (this.out.length > 0) await this.setup.onBatch(this.takeBatch())
    }
  }

  private scan(scanner: Scanner, at: number, last: boolean): void {
    const { bytes, length } = this
    const end = scanner.byLines ? Math.max(at, this.linesEnd) : length
    const next = scanner.scan(bytes, this.view, at, end, last)
    this.stalled = end - next
    if (next === 0) return
    this.afterReturn = scanner.byLines && next === length && bytes[next - 1] === CR
    bytes.copyWithin(0, next, length)
    this.length -= next
    this.linesEnd = Math.max(0, this.linesEnd - next)
  }

  private takeBatch(): PointBatch {
    const { out } = this
    const { dimensions, geographic } = this.layout!
    const filled = out.coords.subarray(0, out.length)
    this.points += out.length / dimensions
    out.length = 0
    return { coords: this.setup.reuse ? filled : filled.slice(), dimensions, geographic }
  }

  /** Makes the scanner for a format, loading only the code that it needs. */
  private async open(found: Recognised): Promise<Scanner> {
    const { out, setup } = this
    const splittable = !this.encoded && found.format !== 'json'
    if (!setup.layout) out.line = found.dataLine
    if (found.format === 'csv') {
      if (!setup.layout) this.announce({ ...found, splittable })
      return new TableScanner(found, out)
    }
    const onFields = (fields: JsonFields): void =>
      this.announce({ ...found, ...fields, splittable })
    const records = (this.records = new JsonRecords(out, setup.layout, onFields))
    return found.format === 'json'
      ? new (await import('./json/document.js')).JsonDocumentScanner(records, out)
      : new (await import('./json/lines.js')).JsonLinesScanner(records, out)
  }

  private announce(layout: InputLayout): void {
    this.layout = layout
    this.setup.onLayout?.(layout)
  }
}

/** Reads no more of a source than it takes to recognise it; `undefined` if it has no records. */
export async function readLayout(
  source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  options: ReadOptions = {},
): Promise<InputLayout | undefined> {
  const reader = new PointReader(options, { onBatch() {}, reuse: true })
  try {
    for await (const chunk of source) {
      await reader.write(chunk)
      if (reader.layout) return reader.layout
    }
    await reader.end()
  } catch (error) {
    // A bad row is for whoever reads the rows to report.
    if (!reader.layout) throw error
  }
  return reader.layout
}
