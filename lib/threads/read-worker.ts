import { parentPort, workerData } from 'node:worker_threads'
import { CoreSketch } from '../algorithms/sketch.js'
import { readShare, type Assignment, type Outcome } from './share.js'

/** The one message of a reading thread. */
export interface Report {
  outcomes: Outcome[]
  snapshot: Uint8Array
}

const assignment: Assignment = workerData
const sketch = new CoreSketch(assignment.settings)
const outcomes = await readShare(assignment, sketch)
parentPort!.postMessage({ outcomes, snapshot: sketch.toBytes() } satisfies Report)
