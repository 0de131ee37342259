// Has the format of a text recognised from its first bytes, and then passes all its bytes to that
// format's reader.

import { giveWay } from '../runtime/scheduler.js'
import { FormatDetector } from './detect/detector.js'
import type { ByteSink, FormatReader, Opener, Output } from './format.js'
import { MAX_RECORD_BYTES } from './layout.js'
import { FORMATS } from './registry.js'
import { RECORD_TOO_LONG } from './scanning.js'

export class ContentReader implements ByteSink {
  private readonly detector: FormatDetector
  private reader: FormatReader | undefined

  constructor(private readonly output: Output) {
    this.detector = new FormatDetector(FORMATS, output.collector.settings)
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (this.reader) return this.reader.write(bytes)
    const room = MAX_RECORD_BYTES - this.detector.bytes.length
    const opener = this.detector.add(bytes.subarray(0, room))
    if (opener) return (await this.open(opener)).write(bytes.subarray(room))
    if (bytes.length >= room) this.output.collector.fail(RECORD_TOO_LONG)
    await giveWay()
  }

  async end(): Promise<void> {
    const opener = this.reader ? undefined : this.detector.end()
    if (opener) await this.open(opener)
    await this.reader?.end()
  }

  /** Makes the format's reader, and gives it the bytes that the detector has gathered. */
  private async open(opener: Opener): Promise<FormatReader> {
    this.reader = await opener(this.output)
    await this.reader.write(this.detector.bytes)
    return this.reader
  }
}
