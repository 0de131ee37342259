/** Gives the bytes of a source to a reader: in order, or by random access if its format needs that. */

import { closeSync, createReadStream } from 'node:fs'
import { addAbortSignal } from 'node:stream'
import type { FileRange } from '../../formats/format.js'
import type { PointReader } from '../../formats/reader.js'
import { checkUnchanged, fileChunks, openFile, randomAccess } from './open-file.js'
import type { Source } from './source.js'

export interface FeedOptions {
  signal?: AbortSignal
  /** It is called with the bytes that were read since its last call. It may throw to stop the feed. */
  advance?(bytes: number): void
  range?: FileRange
}

/** Feeds and ends a reader. It resolves to false if a range ended inside a record. */
export async function feedSource(
  source: Source,
  reader: PointReader,
  { signal, advance, range }: FeedOptions,
): Promise<boolean> {
  const step = (bytes: number): void => {
    signal?.throwIfAborted()
    advance?.(bytes)
  }
  const write = async (chunks: Iterable<Buffer> | AsyncIterable<Buffer>): Promise<void> => {
    for await (const chunk of chunks) {
      signal?.throwIfAborted()
      await reader.write(chunk)
      advance?.(chunk.length)
    }
  }
  const end = (): Promise<boolean> =>
    range && range.end < Infinity ? reader.endRange() : reader.end().then(() => true)

  const { path, size, held } = source
  if (size === undefined) return write(openStream(path, signal)).then(end)
  const file = held ?? openFile(path!, source.version)
  source.version = file.version
  const read = async (): Promise<boolean> => {
    const wasRead = await reader.readFile(randomAccess(file, step), range)
    if (!wasRead) await write(fileChunks(file, range?.start, range?.end))
    return end()
  }
  try {
    // The check also follows a failure, because a change to the file is then its likely cause.
    return await read().finally(() => {
      if (!signal?.aborted) checkUnchanged(file)
    })
  } finally {
    if (!held) closeSync(file.fd)
  }
}

/** A pipe may keep a reader waiting, so it must not be read synchronously. */
function openStream(path: string | undefined, signal?: AbortSignal): AsyncIterable<Buffer> {
  if (path !== undefined) return createReadStream(path, { signal })
  return signal ? addAbortSignal(signal, process.stdin) : process.stdin
}
