// The layers that may lie between a file's bytes and its text: gzip, then an encoding.

import type { Gunzip } from 'node:zlib'
import { errorAt } from './fault.js'
import type { ReadSettings } from './options.js'

/** Enough to see a signature or a byte-order mark. */
const HEAD_BYTES = 4
/** Gzip expands at most about a thousandfold, so this bounds what one step holds. */
const GZIP_STEP = 2 ** 14

/** Takes bytes, and has no more use for them once its promise resolves. */
export interface ByteSink {
  write(bytes: Uint8Array): Promise<void>
  end(): Promise<void>
}

/** A sink that picks the true one by the first bytes. */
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
      if (head.length >= HEAD_BYTES) await open()
    },
    async end() {
      if (!sink) await open()
      await sink!.end()
    },
  }
}

/** Passes bytes on as text in which ASCII stands for itself. `onLayer` tells that they differ. */
export function decoding(text: ByteSink, settings: ReadSettings, onLayer: () => void): ByteSink {
  const plain = byHead((head) => {
    const encoding = encodingOf(head, settings.encoding)
    if (encoding === 'utf-8') return text
    onLayer()
    return transcoding(text, encoding)
  })
  return byHead(async (head) => {
    if (head[0] !== 0x1f || head[1] !== 0x8b) return plain
    onLayer()
    const { createGunzip } = await import('node:zlib')
    return inflating(plain, createGunzip({ chunkSize: 2 ** 16 }), settings)
  })
}

function encodingOf([a, b, c, d]: Buffer, given: string | undefined): string {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8'
  // UTF-32 starts like UTF-16, and is left to be refused as it is.
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-8' : 'utf-16le'
  if (a === 0xfe && b === 0xff) return 'utf-16be'
  if (given) return given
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

  /** Runs one step of zlib, and passes on what it gave before any error that it met. */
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
        // zlib stops without a word at a zero after a member. Only padding may be left.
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
