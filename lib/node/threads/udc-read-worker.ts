/** The script of a reading worker. It reads splits until the queue is empty, and then ends. */

import { parentPort } from 'node:worker_threads'
import type { Settings } from '../../algorithms/settings.js'
import { GroupedSketch, type GroupShard } from '../../api/groups/grouped-sketch.js'
import type { GroupSettings } from '../../api/groups/options.js'
import { PointValidator } from '../../api/point-validator.js'
import { CoreSketch } from '../../api/sketch.js'
import type { FormatVersion } from '../../snapshot/envelope.js'
import { RingWriter, type RingBuffer } from './ring-buffer.js'
import { repeatableSplits, type Split } from './splits.js'
import { isCutShort, readerInto, readFromQueue } from './work-queue.js'
import type { SplitResult, WorkQueue } from './work-queue.js'
import { beginWork } from './workers.js'

/** A worker's sketch must have the format of the one that it is merged into. */
interface PlainWork {
  settings: Settings
  format: FormatVersion
  ring: RingBuffer
}

export type ReadWorkerData = { queue: WorkQueue } & (PlainWork | { groups: GroupSettings })

/** The only message that a reading worker sends. */
export interface ReadWorkerResult {
  results: SplitResult[]
  /** The snapshot of a plain sketch, or the shard of a grouped one if it has any to give. */
  sketch: Uint8Array | GroupShard | undefined
}

async function readPlain(
  queue: WorkQueue,
  { settings, format, ring }: PlainWork,
): Promise<ReadWorkerResult> {
  const sketch = CoreSketch.of(settings, format)
  const writer = new RingWriter(ring, sketch)
  const read = readerInto(new PointValidator(sketch.settings, writer.add.bind(writer)))
  const repeatable = repeatableSplits(queue.splits)
  const unfinished: { split: Split; deferredFrom: number }[] = []
  const results = await readFromQueue(queue, async (split, context) => {
    writer.begin(repeatable.has(split))
    const stats = await read(split, context)
    if (writer.deferredFrom < Infinity)
      unfinished.push({ split, deferredFrom: writer.deferredFrom })
    return stats
  })
  for (const { split, deferredFrom } of unfinished) {
    if (!isCutShort(queue) && writer.beginAgain(deferredFrom))
      await read(split, { options: queue.options })
  }
  writer.close()
  return { results, sketch: sketch.toBytes() }
}

async function readGroups(queue: WorkQueue, groups: GroupSettings): Promise<ReadWorkerResult> {
  const sketch = new GroupedSketch(groups)
  const results = await readFromQueue(queue, readerInto(sketch))
  return { results, sketch: sketch.toShard() }
}

const data = beginWork<ReadWorkerData>()
const result = await ('groups' in data
  ? readGroups(data.queue, data.groups)
  : readPlain(data.queue, data))
const array = result.sketch instanceof Uint8Array ? result.sketch : result.sketch?.coords
parentPort!.postMessage(result, array && [array.buffer as ArrayBuffer])
