/** Reads the points of a source, or of a range of one, into a sink on the current thread. */

import { UdcError } from '../../errors.js'
import type { FileRange } from '../../formats/format.js'
import type { InputLayout, ReaderOptions } from '../../formats/index.js'
import { PointReader } from '../../formats/reader.js'
import type { PointBatch } from '../../points.js'
import { feedSource } from './feed.js'
import type { Source } from './source.js'

/** A run of consecutive records in a regular file, from byte `start` up to byte `end`. */
export interface ByteRange extends FileRange {
  /** The lines and points before the range, if known. Errors need them to give their position. */
  before?: { lines: number; points: number }
}

/** What was found in a source, or in a range of one. */
export interface ReadStats {
  source: Source
  layout?: InputLayout
  points: number
  /** The rows that were skipped because a coordinate was missing. */
  missing: number
  /** The rows that were skipped under `onInvalid: 'skip'`. */
  invalid: number
  lines: number
  /** It is false if a range ended inside a record, which means that the file was cut wrongly. */
  endsBetweenRecords: boolean
}

/** A sketch, or anything else that takes batches. It must not keep one, as its memory is reused. */
export interface BatchSink {
  /**
   * How many records the sink has taken from all sources. If the sink's errors give a record
   * number, this count is used to turn it into a number within the source.
   */
  readonly records?: number
  /** If this returns a promise, reading waits for it. `skipped` counts the rows skipped so far. */
  add(batch: PointBatch, skipped: number): unknown
}

export interface ReadContext {
  options: ReaderOptions
  signal?: AbortSignal
  onLayout?(layout: InputLayout, source: Source): void
  /** It is called with the bytes and points that were read since its last call. */
  onProgress?(bytes: number, points: number): void
  /** It is called when the sources are about to be read again from the start. */
  onRestart?(): void
}

/** Reads a source, or a range of one, into a sink. */
export async function readSource(
  source: Source,
  sink: BatchSink,
  context: ReadContext,
  range?: ByteRange,
): Promise<ReadStats> {
  const { signal, onLayout, onProgress } = context
  const recordOffset = (range?.before?.points ?? 0) - (sink.records ?? 0)
  const reader: PointReader = new PointReader(
    { ...context.options, file: source.name },
    {
      onBatch: (batch) => sink.add(batch, reader.skipped),
      onLayout: (layout) => onLayout?.(layout, source),
      reuse: true,
      layout: range?.layout,
      firstLine: range && range.layout.dataLine + (range.before?.lines ?? 0),
    },
  )
  let reported = 0
  const advance = (bytes: number): void => {
    onProgress?.(bytes, reader.points - reported)
    reported = reader.points
  }
  let endsBetweenRecords: boolean
  try {
    endsBetweenRecords = await feedSource(source, reader, { signal, advance, range })
  } catch (error) {
    throw withLocation(error, source.name, recordOffset)
  }
  const { layout, points, missing, invalid, lines } = reader
  return { source, layout, points, missing, invalid, lines, endsBetweenRecords }
}

/** Reads sources one after another on this thread. */
export async function readInOrder(
  sources: readonly Source[],
  sink: BatchSink,
  context: ReadContext,
): Promise<ReadStats[]> {
  const perSource: ReadStats[] = []
  let skippedBefore = 0
  for (const source of sources) {
    const add: BatchSink['add'] = (batch, skipped) => sink.add(batch, skippedBefore + skipped)
    const stats = await readSource(source, { add, records: sink.records }, context)
    skippedBefore += stats.missing + stats.invalid
    perSource.push(stats)
  }
  return perSource
}

export function sumOf(
  stats: readonly ReadStats[],
  field: 'points' | 'missing' | 'invalid' | 'lines',
): number {
  return stats.reduce((sum, entry) => sum + entry[field], 0)
}

/** How many points the sources held, and how many of their rows gave no point. */
export interface RowCounts {
  points: number
  skipped: number
}

export function countRows(stats: readonly ReadStats[]): RowCounts {
  return {
    points: sumOf(stats, 'points'),
    skipped: sumOf(stats, 'missing') + sumOf(stats, 'invalid'),
  }
}

/** If a sink has refused a point, adds the file's name and numbers the record within that file. */
function withLocation(error: unknown, file: string, recordOffset: number): unknown {
  if (!(error instanceof UdcError) || error.record === undefined || error.file) return error
  const record = error.record + recordOffset
  const message = `${file}, record ${record}: ${error.message.replace(/^record \d+: /, '')}`
  return new UdcError(error.code, message, { ...error, file, record })
}
