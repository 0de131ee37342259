import { parentPort, workerData } from 'node:worker_threads'
import { PointValidator } from '../../api/point-validator.js'
import { CoreSketch } from '../../api/sketch.js'
import { close, sender, type Relay } from './relay.js'
import { readShare, type Assignment, type Outcome } from './share.js'

/** The one message of a reading thread. */
export interface Report {
  outcomes: Outcome[]
  snapshot: Uint8Array
}

const { assignment, relay }: { assignment: Assignment; relay: Relay } = workerData
const sketch = CoreSketch.of(assignment.settings)
const intake = new PointValidator(sketch.settings, sender(relay, sketch))
const outcomes = await readShare(assignment, intake)
close(relay)
parentPort!.postMessage({ outcomes, snapshot: sketch.toBytes() } satisfies Report)
