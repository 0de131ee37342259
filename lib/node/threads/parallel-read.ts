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
import { GroupedSketch } from '../../api/groups/grouped-sketch.js'
import { CoreSketch, openSketch, type AnySketch } from '../../api/sketch.js'
import { noPoints } from '../../formats/index.js'
import { nextTurn, runTask } from '../../runtime/scheduler.js'
import { logWorkerFailure } from './debug.js'
import { readSource, sumOf } from './read.js'
import type { BatchSink, ReadContext, ReadStats } from './read.js'
import { createRingBuffer, drainRings, type RingBuffer } from './ring-buffer.js'
import type { Source } from './source.js'
import { planSplits, type Split } from './splits.js'
import type { ReadWorkerData, ReadWorkerResult } from './udc-read-worker.js'
import { createWorkQueue, readerInto, readFromQueue, takeProgress } from './work-queue.js'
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

/** A worker did not start or ended without a result, or the threads' results cannot be combined. */
class NeedsOneThreadError extends Error {}

/** If it resolves to undefined, the caller must read the files by itself. */
export async function readInParallel<S extends AnySketch>(
  sources: readonly Source[],
  createSketch: () => S,
  threads: number,
  context: ReadContext,
): Promise<SketchedSources<S> | undefined> {
  /** Resolves to undefined if a cut turns out to lie inside a record. */
  const attempt = async (splits: Split[]): Promise<SketchedSources<S> | undefined> => {
    const sketch = createSketch()
    const { results, fromWorkers } = await readSplits(splits, sketch, threads, context)
    // Whether a date is valid and whether the groups fit depend on all that came before.
    if (sketch instanceof GroupedSketch && results.some((result) => 'error' in result)) {
      throw new NeedsOneThreadError('a thread met an error, which reading in order will place')
    }
    const stats = await combineResults(splits, results, sketch.settings, context)
    if (!stats) return undefined
    for (const { sketch: part } of fromWorkers) await addPart(sketch, part, context.signal)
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
    if (!(error instanceof NeedsOneThreadError)) throw error
    context.onRestart?.()
    return logWorkerFailure(error)
  }
}

async function addPart(
  sketch: AnySketch,
  part: ReadWorkerResult['sketch'],
  signal?: AbortSignal,
): Promise<void> {
  if (part instanceof Uint8Array) {
    // Loading and merging cannot pause, so the event loop gets a turn after each.
    const loaded = openSketch({ restore: part })
    await nextTurn()
    sketch.merge(loaded)
    return nextTurn()
  }
  if (part && sketch instanceof GroupedSketch && (await runTask(sketch.addShard(part), signal)))
    return
  throw new NeedsOneThreadError('the threads did not agree on the order of day and month')
}

/** Reads the splits on all threads. It returns their results in order, and the workers' sketches. */
async function readSplits(
  splits: Split[],
  sketch: AnySketch,
  threads: number,
  { options, signal, onProgress }: ReadContext,
): Promise<{ results: SplitResult[]; fromWorkers: ReadWorkerResult[] }> {
  signal?.throwIfAborted()
  const queue = createWorkQueue(splits, options)
  const workerCount = Math.min(threads, splits.length) - 1
  const tasks = Array.from({ length: workerCount }, () => taskFor(sketch, queue))
  const rings = tasks.flatMap((task) => ('ring' in task ? task.ring : []))
  const workers = tasks.map((task) => startWorker('udc-read-worker.js', task))
  const controller = new AbortController()
  const abort = (): void => controller.abort(signal?.reason)
  signal?.addEventListener('abort', abort)
  const timer =
    onProgress && setInterval(() => onProgress(...takeProgress(queue)), PROGRESS_INTERVAL_MS)
  const workersDone = Promise.race([
    Promise.all(workers.map((worker) => resultOf(worker?.thread))),
    once(controller.signal, 'abort').then(() => Promise.reject(controller.signal.reason)),
  ])
  const thisThreadDone = readOnThisThread(queue, sketch, rings, controller.signal)
  try {
    const [ownResults, fromWorkers] = await Promise.all([thisThreadDone, workersDone])
    const results = ownResults.concat(...fromWorkers.map((worker) => worker.results))
    return { results: results.sort((a, b) => a.index - b.index), fromWorkers }
  } finally {
    signal?.removeEventListener('abort', abort)
    abort()
    clearInterval(timer)
    // No thread may still be reading when the caller closes the files.
    await Promise.allSettled([thisThreadDone, ...workers.map((worker) => worker?.stop())])
  }
}

function taskFor(sketch: AnySketch, queue: WorkQueue): ReadWorkerData {
  if (sketch instanceof GroupedSketch) return { queue, groups: sketch.groups }
  const { settings, state } = sketch
  return { queue, settings, format: state.format, ring: createRingBuffer(sketch) }
}

function resultOf(worker: Worker | undefined): Promise<ReadWorkerResult> {
  return new Promise((resolve, reject) => {
    if (!worker) return reject(new NeedsOneThreadError('a reading thread could not start'))
    worker.once('message', resolve)
    worker.once('exit', (code) =>
      reject(new NeedsOneThreadError(`a reading thread exited with ${code}`)),
    )
  })
}

/**
 * Reads splits as a worker does, but drains the rings after each batch. The workers' points thus
 * have priority, and this thread reads only in the time that is left over.
 */
async function readOnThisThread(
  queue: WorkQueue,
  sketch: AnySketch,
  rings: RingBuffer[],
  signal: AbortSignal,
): Promise<SplitResult[]> {
  if (sketch instanceof GroupedSketch) return readFromQueue(queue, readerInto(sketch), signal)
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
  const results = await readFromQueue(queue, readerInto(sink), signal)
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
