/**
 * The queue of splits that the reading threads share. A thread that is idle claims the next split
 * by advancing an atomic cursor, so no thread has to hand out the work.
 */

import type { ReaderOptions } from '../../formats/index.js'
import { readSource, type BatchSink, type ReadContext, type ReadStats } from './read.js'
import type { Split } from './splits.js'
import { packError, type PackedError } from './workers.js'

/** The slots of `WorkQueue.cursor`. */
const NEXT_SPLIT = 0
const LAST_NEEDED_SPLIT = 1

/** The slots of `WorkQueue.progress`. */
const BYTES = 0
const POINTS = 1

/** Each reading thread gets a copy of this object. The copies share the two typed arrays. */
export interface WorkQueue {
  splits: Split[]
  options: ReaderOptions
  /** The index of the next split to claim, and that of the last split that is still needed. */
  cursor: Int32Array
  /** The bytes and the points that have been read since the last call of `takeProgress`. */
  progress: BigInt64Array
}

/** What came of reading the split at `index`. */
export type SplitResult = { index: number } & ({ stats: ReadStats } | { error: PackedError })

export function createWorkQueue(splits: Split[], options: ReaderOptions): WorkQueue {
  const cursor = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT))
  cursor[LAST_NEEDED_SPLIT] = splits.length - 1
  const progress = new BigInt64Array(new SharedArrayBuffer(2 * BigInt64Array.BYTES_PER_ELEMENT))
  return { splits, options, cursor, progress }
}

/** Whether some splits have been cancelled, in which case the sketches will be discarded. */
export function isCutShort({ splits, cursor }: WorkQueue): boolean {
  return Atomics.load(cursor, LAST_NEEDED_SPLIT) < splits.length - 1
}

/** Returns what all threads have read since the last call. */
export function takeProgress({ progress }: WorkQueue): [bytes: number, points: number] {
  const take = (slot: number): number => Number(Atomics.exchange(progress, slot, 0n))
  return [take(BYTES), take(POINTS)]
}

/** Reads one split. It must pass `context` on to `readSource`. */
export type SplitReader = (split: Split, context: ReadContext) => Promise<ReadStats>

/** A reader that does nothing but give the points to a sink. */
export function readerInto(sink: BatchSink): SplitReader {
  return ({ source, range }, context) => readSource(source, sink, context, range)
}

/**
 * Claims splits and reads them until none is left.
 *
 * If a split fails or ends inside a record, the splits after it are cancelled. Those before it are
 * still read to their ends. They may hold an earlier error, and their lines must be counted to give
 * the error its line number.
 */
export async function readFromQueue(
  { splits, options, cursor, progress }: WorkQueue,
  read: SplitReader,
  signal?: AbortSignal,
): Promise<SplitResult[]> {
  const results: SplitResult[] = []
  const isNeeded = (index: number): boolean => index <= Atomics.load(cursor, LAST_NEEDED_SPLIT)
  for (;;) {
    const index = Atomics.add(cursor, NEXT_SPLIT, 1)
    if (!isNeeded(index)) return results
    const onProgress = (bytes: number, points: number): void => {
      Atomics.add(progress, BYTES, BigInt(bytes))
      Atomics.add(progress, POINTS, BigInt(points))
      if (!isNeeded(index)) throw new Error('An earlier part failed')
    }
    try {
      const stats = await read(splits[index], { options, signal, onProgress })
      results.push({ index, stats })
      if (stats.endsBetweenRecords) continue
    } catch (error) {
      signal?.throwIfAborted()
      results.push({ index, error: packError(error) })
    }
    // If two threads race here, the later index may win. That only causes some needless reading.
    if (isNeeded(index)) Atomics.store(cursor, LAST_NEEDED_SPLIT, index)
  }
}
