import { parentPort } from 'node:worker_threads'
import { trial } from './trials.js'

parentPort.on('message', async (task) => parentPort.postMessage(await trial(task)))
