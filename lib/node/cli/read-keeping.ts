import type { Settings } from '../../algorithms/settings.js'
import { readInOrder, type BatchSink, type RowCounts } from '../threads/read.js'
import type { Source } from '../threads/source.js'
import type { ReadFlags } from './flags.js'
import { readAndReport } from './input.js'

/** Reads sources into a sink, as `readInto` does. With `keep` the batches have all other columns too. */
export function readKeeping(
  sink: BatchSink,
  sources: readonly Source[],
  flags: ReadFlags,
  settings: Settings,
  keep: boolean,
): Promise<RowCounts> {
  return readAndReport(sources, flags, settings, (context) =>
    readInOrder(sources, sink, { ...context, options: { ...context.options, keep } }),
  )
}
