import { availableParallelism } from 'node:os'
import { integerIn } from '../algorithms/options.js'
import type { CoreSketch } from '../algorithms/sketch.js'
import type { Executor } from '../solvers/job.js'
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
  return threads ?? Math.min(availableParallelism(), Math.floor(bytes / BYTES_PER_THREAD) || 1)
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
    const { readInParallel } = await import('./parallel.js')
    return readInParallel(sources, create, count, context)
  }
  const sketch = create()
  return { sketch, tallies: await readInOrder(sources, sketch, context) }
}

/** Lends `work` an executor of so many threads, or of all cores. No worker outlives it. */
export async function withThreads<T>(
  threads: number | undefined,
  work: (executor?: Executor) => Promise<T>,
): Promise<T> {
  const count = threads ?? availableParallelism()
  if (count === 1) return work()
  const { Pool } = await import('./pool.js')
  const pool = new Pool(count)
  try {
    return await work(pool)
  } finally {
    pool.close()
  }
}
