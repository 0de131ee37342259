import { workerData, type MessagePort } from 'node:worker_threads'
import type { Job, Solution } from '../../solver/job.js'
import { solveJob } from '../../solver/solve.js'
import { packError, type PackedError } from './workers.js'

/** A solving thread says once that it is ready, and then answers its jobs in order. */
export type Reply = 'ready' | { solution: Solution } | { failure: PackedError }

const port: MessagePort = workerData
const reply = (message: Reply): void => port.postMessage(message)
let last = Promise.resolve()

port.on('message', (job: Job) => {
  last = last
    .then(async () => reply({ solution: await solveJob(job) }))
    .catch((error) => reply({ failure: packError(error) }))
})
reply('ready')
