import type { CoreSketch } from '../../api/sketch.js'
import { batchLength, sliceBatch, type PointBatch } from '../../points.js'
import { Schedule, type Periods } from '../streams/schedule.js'
import { readInOrder, type ReadContext, type Source, type Tally } from '../threads/source.js'
import type { Result } from './summary.js'

/** Reads sources in order into a sketch, and hands over estimates on the way. `take` may throw. */
export async function readWithEstimates(
  sources: readonly Source[],
  sketch: CoreSketch,
  context: ReadContext,
  periods: Periods,
  take: (result: Result) => void,
): Promise<Tally[]> {
  const stopper = new AbortController()
  const { signal } = stopper
  let skipped = 0
  const schedule = new Schedule(sketch, periods, {
    signal,
    wants: () => true,
    take: (estimate, points) => take({ ...estimate, points, final: false, skipped }),
    fail: (error) => stopper.abort(error),
  })
  const sink = {
    get records(): number {
      return sketch.records
    },
    async add(batch: PointBatch, skippedSoFar: number): Promise<void> {
      skipped = skippedSoFar
      for (let from = 0, to; from < batchLength(batch); from = to) {
        to = Math.min(batchLength(batch), from + schedule.dueAt - sketch.records)
        sketch.add(sliceBatch(batch, from, to))
        if (sketch.records === schedule.dueAt) await schedule.checkpoint()
      }
    },
  }
  try {
    const tallies = await readInOrder(sources, sink, { ...context, signal })
    await schedule.end()
    signal.throwIfAborted()
    return tallies
  } catch (error) {
    throw signal.aborted ? signal.reason : error
  } finally {
    stopper.abort()
  }
}
