/** The script of a reading worker. It reads splits until the queue is empty, and then ends. */

import { parentPort, workerData } from 'node:worker_threads'
import { PointValidator } from '../../api/point-validator.js'
import { CoreSketch } from '../../api/sketch.js'
import { closeRing, ringWriter, type RingBuffer } from './ring-buffer.js'
import { readFromQueue, type SplitResult, type WorkQueue } from './work-queue.js'

export interface ReadWorkerData {
  queue: WorkQueue
  ring: RingBuffer
}

/** The only message that a reading worker sends. */
export interface ReadWorkerResult {
  results: SplitResult[]
  snapshot: Uint8Array
}

const { queue, ring }: ReadWorkerData = workerData
const sketch = CoreSketch.of(queue.settings, queue.format)
const validator = new PointValidator(sketch.settings, ringWriter(ring, sketch))
const results = await readFromQueue(queue, validator)
closeRing(ring)
parentPort!.postMessage({ results, snapshot: sketch.toBytes() } satisfies ReadWorkerResult)
