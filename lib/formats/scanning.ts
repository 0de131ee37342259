// Lets a scanner, which reads whole records from one buffer, take an input in chunks of any size.

import { withCapacity } from '../collections/growable.js'
import { giveWay } from '../runtime/scheduler.js'
import type { Fault } from './fault.js'
import type { FormatReader, Output } from './format.js'
import { MAX_RECORD_BYTES } from './layout.js'
import { PADDING } from './numbers/scan-number.js'
import { CR, LF } from './text.js'

/** The most bytes scanned in one step, so that they and their points stay in the CPU's cache. */
export const STEP_BYTES = 2 ** 16

export const RECORD_TOO_LONG: Fault = {
  code: 'UDC_INPUT_LIMIT',
  problem:
    `a record is longer than ${MAX_RECORD_BYTES / 2 ** 20} MiB; ` +
    'are line endings or a closing quote missing?',
}

/** Turns the records of a text format into points, which it adds to a collector. */
export interface Scanner {
  /** Whether it must be given whole lines only. */
  readonly byLines: boolean
  /**
   * Reads the complete records from `at` to `end`, and returns where the unfinished one starts.
   * Unless this is the `last` call, those bytes come again with more after them. `view` covers the
   * same memory as `bytes`, and both reach at least `PADDING` bytes past `end`.
   */
  scan(bytes: Buffer, view: DataView, at: number, end: number, last: boolean): number
  /** Called after the last points have been handed on. It may refuse the input as a whole. */
  finish?(): void
}

/** Keeps the unfinished record between chunks, and flushes the points after each step. */
export class ScanningReader implements FormatReader {
  /** The unfinished record, followed by new bytes as they come. */
  private storage = new Uint8Array(0)
  private bytes = Buffer.alloc(0)
  private view = new DataView(this.storage.buffer)
  private length = 0
  /** The end of the last whole line in `bytes`. */
  private linesEnd = 0
  /** How many bytes the scanner left unread the last time. */
  private unread = 0
  /** Whether the last record ended in a CR, whose LF may be in the next chunk. */
  private afterReturn = false

  constructor(
    private readonly scanner: Scanner,
    private readonly output: Output,
    /** How many bytes are still to be passed over before the first record. */
    private toSkip = 0,
  ) {}

  async write(chunk: Uint8Array): Promise<void> {
    let at = Math.min(this.toSkip, chunk.length)
    this.toSkip -= at
    if (at > 0) this.afterReturn = chunk[at - 1] === CR
    while (at < chunk.length) {
      if (this.afterReturn && chunk[at] === LF) at++
      this.afterReturn = false
      const part = chunk.subarray(at, at + Math.min(STEP_BYTES, MAX_RECORD_BYTES - this.length))
      this.append(part)
      at += part.length
      if (!this.awaitsLongRecord()) await this.scanAndFlush(false)
      if (this.length >= MAX_RECORD_BYTES) this.output.collector.fail(RECORD_TOO_LONG)
      await giveWay()
    }
  }

  async end(): Promise<void> {
    await this.scanAndFlush(true)
    this.scanner.finish?.()
  }

  async endRange(): Promise<boolean> {
    await this.scanAndFlush(false)
    return this.length === 0
  }

  /**
   * A row with a long quoted field is scanned from its start at every attempt. Waiting until it has
   * doubled keeps the total time linear in its length.
   */
  private awaitsLongRecord(): boolean {
    const worthTrying = Math.min(2 * this.unread, MAX_RECORD_BYTES)
    return this.scanner.byLines && this.unread > STEP_BYTES && this.length < worthTrying
  }

  private append(part: Uint8Array): void {
    const storage = withCapacity(this.storage, this.length + part.length + PADDING)
    if (storage !== this.storage) {
      this.storage = storage
      this.bytes = Buffer.from(storage.buffer)
      this.view = new DataView(storage.buffer)
    }
    storage.set(part, this.length)
    let end = part.length
    while (end > 0 && part[end - 1] !== LF && part[end - 1] !== CR) end--
    if (end > 0) this.linesEnd = this.length + end
    this.length += part.length
  }

  /** The points before a bad row are handed on before its error is thrown. */
  private async scanAndFlush(last: boolean): Promise<void> {
    try {
      this.scan(false)
      if (last) {
        if (this.scanner.byLines && this.length > 0) this.append(Uint8Array.of(LF))
        this.scan(true)
      }
    } finally {
      await this.output.flush()
    }
  }

  private scan(last: boolean): void {
    const { scanner, bytes, length } = this
    const end = scanner.byLines ? this.linesEnd : length
    const next = scanner.scan(bytes, this.view, 0, end, last)
    this.unread = end - next
    if (next === 0) return
    this.afterReturn = scanner.byLines && next === length && bytes[next - 1] === CR
    bytes.copyWithin(0, next, length)
    this.length -= next
    this.linesEnd = Math.max(0, this.linesEnd - next)
  }
}
