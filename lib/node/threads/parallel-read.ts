/**
 * Reads regular files into one sketch on several threads, including the calling one.
 *
 * The files are cut into splits (splits.ts), which the threads claim from a shared queue
 * (work-queue.ts). Each worker builds a sketch, and may also pass points to the calling thread
 * (ring-buffer.ts). At the end the sketches are merged. A sketch depends only on its set of points,
 * so the result is the one that reading the files in order would give. So is any error.
 */

import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Worker } from 'node:worker_threads'
import type { Settings } from '../../algorithms/settings.js'
import { CoreSketch, loadSketch } from '../../api/sketch.js'
import { noPoints } from '../../formats/index.js'
import { nextTurn, runTask } from '../../runtime/scheduler.js'
import { logWorkerFailure } from './debug.js'
import { readSource, sumOf } from './read.js'
import type { BatchSink, ReadContext, ReadStats } from './read.js'
import { createRingBuffer, drainRings, type RingBuffer } from './ring-buffer.js'
import type { Source } from './source.js'
import { planSplits, type Split } from './splits.js'
import type { ReadWorkerData, ReadWorkerResult } from './udc-read-worker.js'
import { createWorkQueue, readFromQueue, takeProgress } from './work-queue.js'
import type { SplitResult, WorkQueue } from './work-queue.js'
import { startWorker, unpackError } from './workers.js'

const PROGRESS_INTERVAL_MS = 100
/** How often the rings are drained once the calling thread has no split left to read. */
const POLL_INTERVAL_MS = 1

export interface SketchedSources<S> {
  sketch: S
  /** One entry for each source. */
  stats: ReadStats[]
}

/** A worker did not start, or it ended without a result. The points that it had read are lost. */
class WorkerLostError extends Error {}

/** Resolves to undefined if a worker is lost. The caller must then read the files by itself. */
export async function readInParallel<S extends CoreSketch>(
  sources: readonly Source[],
  createSketch: () => S,
  threads: number,
  context: ReadContext,
): Promise<SketchedSources<S> | undefined> {
  /** Resolves to undefined if a cut turns out to lie inside a record. */
  const attempt = async (splits: Split[]): Promise<SketchedSources<S> | undefined> => {
    const sketch = createSketch()
    const { results, snapshots } = await readSplits(splits, sketch, threads, context)
    const stats = await combineResults(splits, results, sketch.settings, context)
    if (!stats) return undefined
    for (const snapshot of snapshots) {
      // Loading and merging cannot pause, so the event loop gets a turn after each.
      const workerSketch = loadSketch(snapshot)
      await nextTurn()
      sketch.merge(workerSketch)
      await nextTurn()
    }
    return { sketch, stats }
  }
  try {
    let sketched = await attempt(await planSplits(sources, context.options, threads))
    if (!sketched) {
      // Text inside a quoted field may have been read as points, and a sketch cannot remove points.
      // The second attempt reads each file whole, so it has no cut that could be wrong.
      context.onRestart?.()
      sketched = (await attempt(sources.map((source) => ({ source }))))!
    }
    for (const { layout, source } of sketched.stats) if (layout) context.onLayout?.(layout, source)
    return sketched
  } catch (error) {
    if (!(error instanceof WorkerLostError)) throw error
    context.onRestart?.()
    return logWorkerFailure(error)
  }
}

/** Reads the splits on all threads. It returns their results in order, and the workers' sketches. */
async function readSplits(
  splits: Split[],
  sketch: CoreSketch,
  threads: number,
  { options, signal, onProgress }: ReadContext,
): Promise<{ results: SplitResult[]; snapshots: Uint8Array[] }> {
  signal?.throwIfAborted()
  const queue = createWorkQueue(splits, sketch, options)
  const workerCount = Math.min(threads, splits.length) - 1
  const rings = Array.from({ length: workerCount }, () => createRingBuffer(sketch))
  const workers = rings.map((ring) =>
    startWorker('udc-read-worker.js', { queue, ring } satisfies ReadWorkerData),
  )
  const controller = new AbortController()
  const abort = (): void => controller.abort(signal?.reason)
  signal?.addEventListener('abort', abort)
  const timer =
    onProgress && setInterval(() => onProgress(...takeProgress(queue)), PROGRESS_INTERVAL_MS)
  const workersDone = Promise.race([
    Promise.all(workers.map(resultOf)),
    once(controller.signal, 'abort').then(() => Promise.reject(controller.signal.reason)),
  ])
  const thisThreadDone = readOnThisThread(queue, sketch, rings, controller.signal)
  try {
    const [ownResults, fromWorkers] = await Promise.all([thisThreadDone, workersDone])
    const results = ownResults.concat(...fromWorkers.map((worker) => worker.results))
    return {
      results: results.sort((a, b) => a.index - b.index),
      snapshots: fromWorkers.map((worker) => worker.snapshot),
    }
  } finally {
    signal?.removeEventListener('abort', abort)
    abort()
    clearInterval(timer)
    // No thread may still be reading when the caller closes the files.
    await Promise.allSettled([thisThreadDone, ...workers.map((worker) => worker?.terminate())])
  }
}

function resultOf(worker: Worker | undefined): Promise<ReadWorkerResult> {
  return new Promise((resolve, reject) => {
    if (!worker) return reject(new WorkerLostError('a reading thread could not start'))
    worker.once('message', resolve)
    worker.once('exit', (code) =>
      reject(new WorkerLostError(`a reading thread exited with ${code}`)),
    )
  })
}

/**
 * Reads splits as a worker does, but drains the rings after each batch. The workers' points thus
 * have priority, and this thread reads only in the time that is left over.
 */
async function readOnThisThread(
  queue: WorkQueue,
  sketch: CoreSketch,
  rings: RingBuffer[],
  signal: AbortSignal,
): Promise<SplitResult[]> {
  const drain = (): Promise<boolean> => runTask(drainRings(rings, sketch), signal)
  const sink: BatchSink = {
    get records() {
      return sketch.records
    },
    add(batch) {
      sketch.add(batch)
      return drain()
    },
  }
  const results = await readFromQueue(queue, sink, signal)
  while (await drain()) await sleep(POLL_INTERVAL_MS)
  return results
}

/**
 * Goes through the results in the order of the input, and adds up the ranges of each source. It
 * throws the first error that it meets, and returns undefined if it meets a wrong cut first.
 */
async function combineResults(
  splits: Split[],
  results: SplitResult[],
  settings: Settings,
  { options, signal }: ReadContext,
): Promise<ReadStats[] | undefined> {
  const perSource: ReadStats[] = []
  let perRange: ReadStats[] = []
  for (const result of results) {
    const { source, range } = splits[result.index]
    if ('error' in result) {
      // The thread did not know how many lines and points came before its range. Reading the range
      // again with those counts raises the same error, with the right line and record numbers.
      const before = { lines: sumOf(perRange, 'lines'), points: sumOf(perRange, 'points') }
      const scratch = CoreSketch.of(settings)
      if (range) await readSource(source, scratch, { options, signal }, { ...range, before })
      throw unpackError(result.error)
    }
    if (!result.stats.endsBetweenRecords) return undefined
    perRange.push(result.stats)
    if (range && range.end < Infinity) continue
    perSource.push(sumRanges(source, perRange))
    perRange = []
  }
  return perSource
}

function sumRanges(source: Source, ranges: ReadStats[]): ReadStats {
  const points = sumOf(ranges, 'points')
  const missing = sumOf(ranges, 'missing')
  const invalid = sumOf(ranges, 'invalid')
  const lines = sumOf(ranges, 'lines')
  if (points === 0 && missing + invalid > 0) throw noPoints(missing, invalid, source.name)
  const { layout } = ranges[0]
  return { source, layout, points, missing, invalid, lines, endsBetweenRecords: true }
}
