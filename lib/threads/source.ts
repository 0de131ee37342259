import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs'
import { addAbortSignal } from 'node:stream'
import { UdcError } from '../errors.js'
import type { Layout, ReadOptions } from '../input/index.js'
import { PointReader } from '../input/reader.js'
import type { PointBatch } from '../points.js'

/** Small enough to be still in the processor's cache when it is scanned. */
const READ_BYTES = 2 ** 18

/** A file, a pipe or standard input. */
export interface Source {
  name: string
  /** Absent for standard input. */
  path?: string
  /** Known only for a regular file, which alone can be read twice or from the middle. */
  size?: number
}

/** Some of the records of a regular file. */
export interface Range {
  start: number
  /** Infinity for the last. */
  end: number
  layout: Layout
  /** The lines and points of the ranges before it, where they are known. They number errors. */
  before?: { lines: number; points: number }
}

/** What a source or a range held. */
export interface Tally {
  source: Source
  layout?: Layout
  points: number
  missing: number
  invalid: number
  lines: number
  /** Whether it ended between records, as a whole source does. */
  clean: boolean
}

/** A sketch, or anything that takes batches as one does. It must not keep them. */
export interface BatchSink {
  /** If it numbers its errors by this count, they are renumbered to count within the source. */
  readonly records?: number
  /** Reading waits for a promise that it returns. `skipped` counts the rows so far that gave no point. */
  add(batch: PointBatch, skipped: number): unknown
}

export interface ReadContext {
  options: ReadOptions
  signal?: AbortSignal
  onLayout?(layout: Layout, source: Source): void
  /** Takes the bytes and points read since its last call. */
  onProgress?(bytes: number, points: number): void
  /** Hears that the sources are about to be read again from the start. */
  onRestart?(): void
}

/** Throws at once if the file is missing, so that no time goes on those before it. */
export function fileSource(path: string): Source {
  const stats = statSync(path)
  if (stats.isDirectory()) {
    throw new UdcError('UDC_UNSUPPORTED_INPUT', `${path} is a directory`, { file: path })
  }
  return { name: path, path, size: stats.isFile() ? stats.size : undefined }
}

/** NaN unless all are regular files. */
export function sizeOf(sources: readonly Source[]): number {
  return sources.reduce((sum, { size }) => sum + (size ?? NaN), 0)
}

/** The bytes of a regular file, each chunk in the same buffer. */
export function* fileChunks(path: string, start = 0, end = Infinity): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, end - start))
  const fd = openSync(path, 'r')
  try {
    for (let at = start; at < end;) {
      const length = readSync(fd, buffer, 0, Math.min(buffer.length, end - at), at)
      if (length === 0) return
      at += length
      yield buffer.subarray(0, length)
    }
  } finally {
    closeSync(fd)
  }
}

/** Reads a source, or a range of one, into a sink. */
export async function readSource(
  source: Source,
  sink: BatchSink,
  { options, signal, onLayout, onProgress }: ReadContext,
  range?: Range,
): Promise<Tally> {
  const renumbering = (range?.before?.points ?? 0) - (sink.records ?? 0)
  const reader: PointReader = new PointReader(
    { ...options, file: source.name },
    {
      onBatch: (batch) => sink.add(batch, reader.skipped),
      onLayout: (layout) => onLayout?.(layout, source),
      reuse: true,
      layout: range?.layout,
      firstLine: range && range.layout.dataLine + (range.before?.lines ?? 0),
    },
  )
  let clean = true
  try {
    for await (const chunk of chunksOf(source, range, signal)) {
      signal?.throwIfAborted()
      const { points } = reader
      await reader.write(chunk)
      onProgress?.(chunk.length, reader.points - points)
    }
    if (range && range.end < Infinity) clean = await reader.endRange()
    else await reader.end()
  } catch (error) {
    throw locate(error, source.name, renumbering)
  }
  const { layout, points, missing, invalid, lines } = reader
  return { source, layout, points, missing, invalid, lines, clean }
}

/** Reads sources one after another on this thread. */
export async function readInOrder(
  sources: readonly Source[],
  sink: BatchSink,
  context: ReadContext,
): Promise<Tally[]> {
  const tallies: Tally[] = []
  let skippedBefore = 0
  for (const source of sources) {
    const add: BatchSink['add'] = (batch, skipped) => sink.add(batch, skippedBefore + skipped)
    const tally = await readSource(source, { add, records: sink.records }, context)
    skippedBefore += tally.missing + tally.invalid
    tallies.push(tally)
  }
  return tallies
}

export function total(
  tallies: readonly Tally[],
  field: 'points' | 'missing' | 'invalid' | 'lines',
): number {
  return tallies.reduce((sum, tally) => sum + tally[field], 0)
}

function chunksOf(
  { path, size }: Source,
  range?: Range,
  signal?: AbortSignal,
): Iterable<Buffer> | AsyncIterable<Buffer> {
  if (path === undefined) return signal ? addAbortSignal(signal, process.stdin) : process.stdin
  // A pipe may keep a reader waiting, so it must not be read synchronously.
  if (size === undefined) return createReadStream(path, { signal })
  return fileChunks(path, range?.start, range?.end)
}

/** Names the file in a sink's refusal of a point, and counts the record within that file. */
function locate(error: unknown, file: string, renumbering: number): unknown {
  if (!(error instanceof UdcError) || error.record === undefined || error.file) return error
  const record = error.record + renumbering
  const message = `${file}, record ${record}: ${error.message.replace(/^record \d+: /, '')}`
  return new UdcError(error.code, message, { ...error, file, record })
}
