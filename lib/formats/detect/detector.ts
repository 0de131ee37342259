// Gathers the first bytes of an input and offers them to each format in turn.

import { withCapacity } from '../../collections/growable.js'
import { errorAt } from '../fault.js'
import type { Extent, Format, Opener } from '../format.js'
import type { ReadSettings } from '../settings.js'
import { breaksLine } from '../text.js'

/** Enough bytes to recognise a format that need not have lines. */
const PEEK_BYTES = 2 ** 16
/** Up to this line a head is offered after every line, and from there on when it has doubled. */
const EAGER_LINES = 8
/** Enough lines to judge columns by their values. */
const SAMPLE_LINES = 128
/** How far to look for the first row of data. */
const MAX_LINES = 4096
const MAX_BYTES = 2 ** 20
const BYTE_ORDER_MARK = '\xef\xbb\xbf'

/**
 * Recognises the format of an input. It offers only heads that end at fixed line counts or sizes,
 * so that the result does not depend on how the input was cut into chunks.
 */
export class FormatDetector {
  private storage = new Uint8Array(0)
  private length = 0
  /** How many bytes have been searched for line endings. */
  private seen = 0
  private lines = 0
  /** The number of lines at which the next head is offered. */
  private nextOffer = 1

  constructor(
    private readonly formats: readonly Format[],
    private readonly settings: ReadSettings,
  ) {}

  /** All the bytes that have been added. */
  get bytes(): Buffer {
    return Buffer.from(this.storage.buffer, 0, this.length)
  }

  /** Takes more of the input, and gives an opener as soon as a format has recognised it. */
  add(chunk: Uint8Array): Opener | undefined {
    this.storage = withCapacity(this.storage, this.length + chunk.length)
    this.storage.set(chunk, this.length)
    this.length += chunk.length
    while (this.seen < this.length) {
      const endsLine = breaksLine(this.storage, this.seen++)
      let opener: Opener | undefined
      if (endsLine && (++this.lines === this.nextOffer || this.seen > MAX_BYTES)) {
        opener = this.offerLines()
      } else if (this.seen === PEEK_BYTES) {
        opener = this.offer('long', false)
      }
      if (opener) return opener
    }
    return undefined
  }

  /** Decides at the end of the input. It gives no opener if the input holds no records. */
  end(): Opener | undefined {
    return this.offer('all', true)
  }

  private offerLines(): Opener | undefined {
    const { lines, seen } = this
    this.nextOffer += lines < EAGER_LINES ? 1 : lines
    const atLimit = lines >= MAX_LINES || (seen > MAX_BYTES && lines > 1)
    const opener = this.offer(atLimit ? 'all' : lines >= SAMPLE_LINES ? 'long' : 'short', true)
    if (opener || !atLimit) return opener
    const problem = `found only blank lines and comments in the first ${lines} lines`
    throw errorAt({ code: 'UDC_INPUT_LIMIT', problem }, this.settings.file)
  }

  private offer(extent: Extent, wholeLines: boolean): Opener | undefined {
    const bytes = this.bytes.subarray(0, this.seen)
    let dataStart = 0
    while (bytes.toString('latin1', dataStart, dataStart + 3) === BYTE_ORDER_MARK) dataStart += 3
    const text = bytes.toString('latin1', dataStart, dataStart + PEEK_BYTES)
    const head = { bytes, start: { dataStart, dataLine: 1 }, text, extent, wholeLines }
    const chosen = this.settings.format
    for (const format of this.formats) {
      // The option `format` rules out the other formats, but not the refusal of unsupported ones.
      if (chosen && format.names.length > 0 && !format.names.includes(chosen)) continue
      const verdict = format.detect(head, this.settings)
      if (verdict) return verdict === 'undecided' ? undefined : verdict
    }
    return undefined
  }
}
