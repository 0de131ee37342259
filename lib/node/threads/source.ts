import { closeSync, createReadStream, statSync } from 'node:fs'
import { addAbortSignal } from 'node:stream'
import { UdcError } from '../../errors.js'
import type { InputLayout, ReadOptions } from '../../formats/index.js'
import { PointReader } from '../../formats/reader.js'
import type { PointBatch } from '../../points.js'
import { checkUnchanged, fileChunks, openFile, type FileVersion, type OpenFile } from './file.js'

/** How many files all calls together keep open. Systems often allow a process only 256 or 1,024. */
const MAX_HELD_FILES = 64
let heldFiles = 0

/** A file, a pipe or standard input. */
export interface Source {
  name: string
  /** Absent for standard input. */
  path?: string
  /** Known only for a regular file, which alone can be read twice or from the middle. */
  size?: number
  /** The file, while `holdingFiles` keeps it open. Only then can it be read in ranges. */
  held?: OpenFile
  /** What a file that is not held was like at its first reading. Later passes must find the same. */
  version?: FileVersion
}

/** Some of the records of a regular file. */
export interface Range {
  start: number
  /** Infinity for the last. */
  end: number
  layout: InputLayout
  /** The lines and points of the ranges before it, where they are known. They number errors. */
  before?: { lines: number; points: number }
}

/** What a source or a range held. */
export interface Tally {
  source: Source
  layout?: InputLayout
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
  onLayout?(layout: InputLayout, source: Source): void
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

/**
 * Keeps regular files open while `work` runs, so that every read sees the same file even if its path
 * is given to another. Of very many files it holds the largest. Each of the others is opened in its
 * turn and read whole.
 */
export async function holdingFiles<T>(
  sources: readonly Source[],
  work: () => Promise<T>,
): Promise<T> {
  const largest = sources
    .filter(({ size }) => size !== undefined)
    .sort((a, b) => b.size! - a.size!)
    .slice(0, Math.max(1, MAX_HELD_FILES - heldFiles))
  heldFiles += largest.length
  try {
    for (const source of largest) hold(source)
    return await work()
  } finally {
    heldFiles -= largest.length
    for (const source of largest) {
      if (source.held) closeSync(source.held.fd)
      source.held = undefined
    }
  }
}

function hold(source: Source): void {
  try {
    source.held = openFile(source.path!)
    source.size = source.held.version.size
  } catch {
    // It is opened again in its turn, so that errors come in the order of the files.
  }
}

/** Reads a source, or a range of one, into a sink. */
export async function readSource(
  source: Source,
  sink: BatchSink,
  context: ReadContext,
  range?: Range,
): Promise<Tally> {
  const { path, size, held } = source
  if (size === undefined) return readChunks(streamOf(path, context.signal), source, sink, context)
  const file = held ?? openFile(path!, source.version)
  source.version = file.version
  try {
    const chunks = fileChunks(file, range?.start, range?.end)
    // The check also follows a failure, because a change to the file is then its likely cause.
    return await readChunks(chunks, source, sink, context, range).finally(() => {
      if (!context.signal?.aborted) checkUnchanged(file)
    })
  } finally {
    if (!held) closeSync(file.fd)
  }
}

async function readChunks(
  chunks: Iterable<Buffer> | AsyncIterable<Buffer>,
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
    for await (const chunk of chunks) {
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

/** A pipe may keep a reader waiting, so it must not be read synchronously. */
function streamOf(path: string | undefined, signal?: AbortSignal): AsyncIterable<Buffer> {
  if (path !== undefined) return createReadStream(path, { signal })
  return signal ? addAbortSignal(signal, process.stdin) : process.stdin
}

/** Names the file in a sink's refusal of a point, and counts the record within that file. */
function locate(error: unknown, file: string, renumbering: number): unknown {
  if (!(error instanceof UdcError) || error.record === undefined || error.file) return error
  const record = error.record + renumbering
  const message = `${file}, record ${record}: ${error.message.replace(/^record \d+: /, '')}`
  return new UdcError(error.code, message, { ...error, file, record })
}
