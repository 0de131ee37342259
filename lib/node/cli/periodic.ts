/**
 * Estimates while the input is still being read, for `--every`, `--every-ms`, `--json` and
 * `--plot`.
 */

import type { CoreSketch } from '../../api/sketch.js'
import { batchLength, sliceBatch, type PointBatch } from '../../points.js'
import { Schedule, type Periods } from '../streams/schedule.js'
import { readInOrder, type ReadContext, type ReadStats } from '../threads/read.js'
import type { Source } from '../threads/source.js'
import type { Result } from './describe.js'

/**
 * Reads sources in order into a sketch, and calls `onEstimate` with each periodic estimate. If that
 * throws, reading stops and the error is passed on.
 */
export async function readWithEstimates(
  sources: readonly Source[],
  sketch: CoreSketch,
  context: ReadContext,
  periods: Periods,
  onEstimate: (result: Result) => void,
): Promise<ReadStats[]> {
  const controller = new AbortController()
  const { signal } = controller
  let skipped = 0
  const schedule = new Schedule(sketch, periods, {
    signal,
    wants: () => true,
    take: (estimate, points) => onEstimate({ ...estimate, points, final: false, skipped }),
    fail: (error) => controller.abort(error),
  })
  const sink = {
    get records(): number {
      return sketch.records
    },
    async add(batch: PointBatch, skippedSoFar: number): Promise<void> {
      skipped = skippedSoFar
      // The batch is cut where an estimate is due, so that the estimate has exactly that many points.
      for (let from = 0, to; from < batchLength(batch); from = to) {
        to = Math.min(batchLength(batch), from + schedule.dueAt - sketch.records)
        sketch.add(sliceBatch(batch, from, to))
        if (sketch.records === schedule.dueAt) await schedule.checkpoint()
      }
    },
  }
  try {
    const stats = await readInOrder(sources, sink, { ...context, signal })
    await schedule.end()
    signal.throwIfAborted()
    return stats
  } catch (error) {
    throw signal.aborted ? signal.reason : error
  } finally {
    controller.abort()
  }
}
