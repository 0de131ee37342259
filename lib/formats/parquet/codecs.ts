// Decompresses a page. Node's own codecs are used where it has them, because they are the fastest.
// None of the codecs writes more than the length that the page's header states.

import zlib from 'node:zlib'
import type { CompressionCodec, Compressors } from 'hyparquet'
import { decompressPage } from 'hyparquet/src/datapage.js'
import { compressors, decompressZstd } from 'hyparquet-compressors'
import { ParquetLimit } from './errors.js'

type NodeCodec = (input: Uint8Array, options: zlib.ZlibOptions) => Buffer
type Codec = (input: Uint8Array, length: number) => Uint8Array

/** Node has zstd from version 22.15 on. */
const { zstdDecompressSync } = zlib as { zstdDecompressSync?: NodeCodec }

function ofNode(codec: NodeCodec): Codec {
  // With room for the whole page in one chunk, the output is not copied.
  return (input, length) => codec(input, { maxOutputLength: length, chunkSize: length + 64 })
}

/** fzstd compares its output array with a number, which would turn the whole array into a string. */
const zstdInJavaScript: Codec = (input, length) => {
  const output = Object.assign(new Uint8Array(length), { valueOf: () => 0 })
  return decompressZstd(input, output as unknown as Uint8Array)
}

const CODECS: Compressors = {
  ...compressors,
  GZIP: ofNode(zlib.gunzipSync),
  BROTLI: ofNode(zlib.brotliDecompressSync),
  ZSTD: zstdDecompressSync ? ofNode(zstdDecompressSync) : zstdInJavaScript,
}

let loadingZstd: Promise<void> | undefined

/**
 * Where Node has no zstd, this replaces the decoder in JavaScript by one in WebAssembly. That takes
 * a while to start, so the few pages that detection reads are left to the first.
 */
export function loadFastZstd(): Promise<void> {
  return (loadingZstd ??= (async () => {
    if (zstdDecompressSync) return
    const decoder = new (await import('zstddec')).ZSTDDecoder()
    await decoder.init()
    // A damaged page gives too few bytes, which `decompressPage` refuses.
    CODECS.ZSTD = (input, length) => decoder.decode(input, length)
  })())
}

export function decompress(bytes: Uint8Array, length: number, codec: string): Uint8Array {
  if (codec !== 'UNCOMPRESSED' && !(codec in CODECS)) {
    throw new ParquetLimit(`it is compressed with ${codec}; write it with Snappy, zstd or gzip`)
  }
  return length === 0 ? bytes : decompressPage(bytes, length, codec as CompressionCodec, CODECS)
}
