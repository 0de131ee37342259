import { integerIn } from '../../validation.js'
import type { CoreSketch } from '../../api/sketch.js'
import type { Executor } from '../../solver/job.js'
import { defaultThreads } from './cores.js'
import { noteNoWorker } from './debug.js'
import type { Reading } from './parallel.js'
import { readInOrder, sizeOf, type ReadContext, type Source } from './source.js'

/** Below this a thread does not earn back its start and the merge of its sketch. */
const BYTES_PER_THREAD = 24 * 2 ** 20

export function checkThreads(threads: number | undefined): number | undefined {
  return integerIn('threads', threads, 1, 256)
}

/** How many threads read these sources: as many as asked for, or else as many as pay. */
export function readingThreads(sources: readonly Source[], threads?: number): number {
  const bytes = sizeOf(sources)
  if (Number.isNaN(bytes)) return 1
  return threads ?? Math.min(defaultThreads(), Math.floor(bytes / BYTES_PER_THREAD) || 1)
}

/** Reads sources into a sketch from `create`, which may be called again for a fresh start. */
export async function sketchSources<S extends CoreSketch>(
  sources: readonly Source[],
  create: () => S,
  threads: number | undefined,
  context: ReadContext,
): Promise<Reading<S>> {
  const count = readingThreads(sources, threads)
  if (count > 1) {
    // The modules that start workers use import.meta, so some CommonJS loaders cannot load them.
    const parallel = await import('./parallel.js').catch(noteNoWorker)
    const reading = await parallel?.readInParallel(sources, create, count, context)
    if (reading) return reading
  }
  const sketch = create()
  return { sketch, tallies: await readInOrder(sources, sketch, context) }
}

/** Lends `work` an executor of so many threads, or of the default. No worker outlives it. */
export async function withThreads<T>(
  threads: number | undefined,
  work: (executor?: Executor) => Promise<T>,
): Promise<T> {
  const count = threads ?? defaultThreads()
  const pooling = count > 1 ? await import('./pool.js').catch(noteNoWorker) : undefined
  if (!pooling) return work()
  const pool = new pooling.Pool(count)
  try {
    return await work(pool)
  } finally {
    pool.close()
  }
}
