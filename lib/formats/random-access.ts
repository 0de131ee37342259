// Gives random access to an input that arrives as a stream, by holding all of it in memory.

import { errorAt } from './fault.js'
import type { ByteSink, FileFormat, Output, RandomAccess } from './format.js'

/** The largest Parquet file or zip archive that is read from a stream rather than from a file. */
export const MAX_BUFFERED_BYTES = 128 * 2 ** 20
/** The bytes are held in blocks, so that they need not be copied as they grow. */
const BLOCK_BYTES = 2 ** 20

/** A sink that gathers a whole input, and has `format` read it at the end. */
export function buffering(format: FileFormat, output: Output): ByteSink {
  const blocks: Buffer[] = []
  let size = 0

  function read(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(Math.max(0, Math.min(length, size - position)))
    for (let at = position; at < position + bytes.length;) {
      at += blocks[Math.floor(at / BLOCK_BYTES)].copy(bytes, at - position, at % BLOCK_BYTES)
    }
    return bytes
  }

  return {
    async write(bytes) {
      if (size + bytes.length > MAX_BUFFERED_BYTES) {
        const problem =
          `${format.name} is read from its end, so one that is streamed or compressed is held in ` +
          `memory, and this one is over the limit of ${MAX_BUFFERED_BYTES / 2 ** 20} MiB; save it ` +
          'as a plain file, and give its path to the command or to readPoints()'
        throw errorAt({ code: 'UDC_INPUT_LIMIT', problem }, output.collector.settings.file)
      }
      for (let at = 0; at < bytes.length;) {
        const used = size % BLOCK_BYTES
        if (used === 0) blocks.push(Buffer.allocUnsafe(BLOCK_BYTES))
        const part = bytes.subarray(at, at + BLOCK_BYTES - used)
        blocks.at(-1)!.set(part, used)
        at += part.length
        size += part.length
      }
    },
    async end() {
      await format.read({ size, read } satisfies RandomAccess, output)
      blocks.length = 0
    },
  }
}
