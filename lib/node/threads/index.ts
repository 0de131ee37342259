/**
 * Decides how many threads read and solve, and falls back to one where workers cannot run.
 *
 * The modules that start workers use `import.meta`, which some CommonJS loaders cannot load. They
 * are therefore imported only when they are needed, and a failure to import them is not an error.
 */

import type { AnySketch } from '../../api/sketch.js'
import type { Executor } from '../../solver/job.js'
import { integerIn } from '../../validation.js'
import { defaultThreads } from './cores.js'
import { logWorkerFailure } from './debug.js'
import type { SketchedSources } from './parallel-read.js'
import { readInOrder, type ReadContext } from './read.js'
import { totalSize, type Source } from './source.js'

/** With less input than this, starting a thread and merging its sketch costs more than it saves. */
const MIN_BYTES_PER_THREAD = 24 * 2 ** 20
const MAX_THREADS = 256
/** Each thread has its own entry for every key, so with many keys more threads take much more memory. */
const MAX_DEFAULT_THREADS_WITH_KEYS = 2

export function checkThreads(threads: number | undefined): number | undefined {
  return integerIn('threads', threads, 1, MAX_THREADS)
}

/**
 * How many threads should read these sources. Only regular files can be read in parallel. For those
 * it is the number asked for, or by default a number that suits their size.
 */
export function readingThreads(sources: readonly Source[], threads?: number): number {
  const bytes = totalSize(sources)
  if (Number.isNaN(bytes)) return 1
  return threads ?? Math.min(defaultThreads(), Math.floor(bytes / MIN_BYTES_PER_THREAD) || 1)
}

/** Reads sources into a new sketch. `createSketch` is called again if reading has to start over. */
export async function sketchSources<S extends AnySketch>(
  sources: readonly Source[],
  createSketch: () => S,
  threads: number | undefined,
  context: ReadContext,
): Promise<SketchedSources<S>> {
  const hasKeys = context.options.target?.by !== undefined
  const most = threads ?? (hasKeys ? MAX_DEFAULT_THREADS_WITH_KEYS : Infinity)
  const count = Math.min(most, readingThreads(sources, threads))
  if (count > 1) {
    const parallel = await import('./parallel-read.js').catch(logWorkerFailure)
    const sketched = await parallel?.readInParallel(sources, createSketch, count, context)
    if (sketched) return sketched
  }
  const sketch = createSketch()
  return { sketch, stats: await readInOrder(sources, sketch, context) }
}

/**
 * Runs `work` with a pool of solving threads, and stops the workers afterwards. With one thread,
 * `work` gets no executor and solves its jobs itself.
 */
export async function withThreads<T>(
  threads: number | undefined,
  work: (executor?: Executor) => Promise<T>,
): Promise<T> {
  const count = threads ?? defaultThreads()
  const loaded = count > 1 ? await import('./solver-pool.js').catch(logWorkerFailure) : undefined
  if (!loaded) return work()
  const pool = new loaded.SolverPool(count)
  try {
    return await work(pool)
  } finally {
    pool.close()
  }
}
