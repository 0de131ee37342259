/** The script of a solving worker, which `SolverPool` starts. */

import type { MessagePort } from 'node:worker_threads'
import { solveRequest, type WindowRequest } from '../../algorithms/adaptive/solve/window-batches.js'
import type { Job } from '../../solver/job.js'
import { solveJob } from '../../solver/solve.js'
import { beginWork, packError, type PackedError } from './workers.js'

/** A solving worker says once that it is ready, and then answers its jobs in order. */
export type SolveWorkerReply = 'ready' | { result: unknown } | { error: PackedError }

const port = beginWork<MessagePort>()
const reply = (message: SolveWorkerReply): void => port.postMessage(message)
// Solving pauses between time slices, so the jobs are chained to keep the replies in order.
let lastJob = Promise.resolve()

port.on('message', (request: Job | WindowRequest) => {
  lastJob = lastJob
    .then<unknown>(() => ('windows' in request ? solveRequest(request) : solveJob(request)))
    .then((result) => reply({ result }))
    .catch((error) => reply({ error: packError(error) }))
})
reply('ready')
