// Undoes the layers that may lie between a file's bytes and its content: gzip, then an encoding.

import type { Gunzip } from 'node:zlib'
import { errorAt } from './fault.js'
import { SIGNATURE_BYTES, type ByteSink, type Output } from './format.js'
import { buffering } from './random-access.js'
import { fileFormatOf } from './registry.js'
import type { ReadSettings } from './settings.js'

/** The bytes inflated in one step. Gzip expands at most about 1,000 times, so this bounds memory. */
const GZIP_STEP = 2 ** 14

/** A sink that waits for the first bytes, and then passes everything to the sink they call for. */
function byHead(choose: (head: Buffer) => ByteSink | Promise<ByteSink>): ByteSink {
  let head = Buffer.alloc(0)
  let sink: ByteSink | undefined
  const open = async (): Promise<void> => {
    sink = await choose(head)
    await sink.write(head)
    head = Buffer.alloc(0)
  }
  return {
    async write(bytes) {
      if (sink) return sink.write(bytes)
      head = Buffer.concat([head, bytes])
      if (head.length >= SIGNATURE_BYTES) await open()
    },
    async end() {
      if (!sink) await open()
      await sink!.end()
    },
  }
}

/** Passes bytes on, and inflates them if they are gzip, in which case it calls `onLayer`. */
export function gunzipping(sink: ByteSink, settings: ReadSettings, onLayer: () => void): ByteSink {
  return byHead(async (head) => {
    if (head[0] !== 0x1f || head[1] !== 0x8b) return sink
    onLayer()
    const { createGunzip } = await import('node:zlib')
    return inflating(sink, createGunzip({ chunkSize: 2 ** 16 }), settings)
  })
}

/**
 * Passes text on so that every ASCII character is the byte that it is in UTF-8. A format that needs
 * random access is gathered and read into `output` instead. It calls `onLayer` unless the bytes pass
 * as they are.
 */
export function decoding(text: ByteSink, output: Output, onLayer: () => void): ByteSink {
  return byHead((head) => {
    const format = fileFormatOf(head)
    const encoding = encodingOf(head, output.collector.settings.encoding)
    if (!format && encoding === 'utf-8') return text
    onLayer()
    return format ? buffering(format, output) : transcoding(text, encoding)
  })
}

function encodingOf([a, b, c, d]: Buffer, given: string | undefined): string {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8'
  // The mark of UTF-32 starts like that of UTF-16. Such input passes unchanged, to be refused later.
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-8' : 'utf-16le'
  if (a === 0xfe && b === 0xff) return 'utf-16be'
  if (given) return given
  // Without a mark, UTF-16 shows in the zero bytes of its first two characters.
  if (a && b === 0 && c && d === 0) return 'utf-16le'
  return a === 0 && b && c === 0 && d ? 'utf-16be' : 'utf-8'
}

function transcoding(sink: ByteSink, encoding: string): ByteSink {
  const decoder = new TextDecoder(encoding)
  return {
    write: (bytes) => sink.write(Buffer.from(decoder.decode(bytes, { stream: true }))),
    async end() {
      await sink.write(Buffer.from(decoder.decode()))
      await sink.end()
    },
  }
}

function inflating(sink: ByteSink, gunzip: Gunzip, { file }: ReadSettings): ByteSink {
  const inflated: Buffer[] = []
  let written = 0
  let failure: string | undefined
  let wake = (): void => {}
  gunzip.on('data', (bytes: Buffer) => inflated.push(bytes))
  gunzip.on('error', (error) => (failure = error.message))
  gunzip.on('close', () => wake())

  /** Runs one step of zlib. Its output is passed on even if the step then met an error. */
  async function step(start: (done: () => void) => void): Promise<void> {
    if (!gunzip.destroyed) await new Promise<void>((resolve) => start((wake = resolve)))
    while (inflated.length > 0) await sink.write(inflated.shift()!)
    if (failure) fail(failure)
  }

  function fail(reason: string): never {
    const problem = `the gzip data is truncated or damaged (${reason})`
    throw errorAt({ code: 'UDC_MALFORMED_INPUT', problem }, file)
  }

  return {
    async write(bytes) {
      for (let at = 0; at < bytes.length; at += GZIP_STEP) {
        const part = bytes.subarray(at, at + GZIP_STEP)
        if (gunzip.bytesWritten === written) await step((done) => gunzip.write(part, () => done()))
        written += part.length
        // zlib stops silently at a zero byte after a gzip member. That is harmless only if all the
        // bytes that it left unread are zeros.
        const unread = part.subarray(Math.max(0, part.length - (written - gunzip.bytesWritten)))
        if (unread.some(Boolean)) fail(failure ?? 'other data follows its end')
      }
    },
    async end() {
      await step(() => gunzip.end())
      await sink.end()
    },
  }
}
