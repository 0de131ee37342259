// Gives text to a scanning kernel in blocks that fit its memory, and collects the points.

import { loadKernels, type Kernels } from '../kernels/kernels.js'
import type { Collector } from './collector.js'

/** After a kernel has declined a line the blocks start this short, so that little is copied in vain. */
const FIRST_BLOCK_BYTES = 1024

export class BlockScanner {
  private blockBytes = FIRST_BLOCK_BYTES

  /** `scanBlock` calls a kernel on the first `length` bytes of its text, and returns what that does. */
  constructor(private readonly scanBlock: (kernels: Kernels, length: number) => number) {}

  /**
   * Reads lines of one point each into `out`, which must already have room for them, and returns where
   * it stopped. It may decline any line, even the first.
   */
  scan(bytes: Uint8Array, at: number, end: number, out: Collector): number {
    const kernels = loadKernels()
    while (kernels && at < end) {
      const length = Math.min(this.blockBytes, end - at)
      kernels.text.set(new Uint8Array(bytes.buffer, bytes.byteOffset + at, length))
      const count = this.scanBlock(kernels, length)
      const bytesRead = kernels.bytesRead[0]
      this.blockBytes = count === 0 ? FIRST_BLOCK_BYTES : Math.max(this.blockBytes, 4 * bytesRead)
      this.blockBytes = Math.min(this.blockBytes, kernels.text.length)
      if (count === 0) break
      out.coords.set(kernels.points.subarray(0, 2 * count), out.length)
      out.length += 2 * count
      at += bytesRead
    }
    return at
  }
}
