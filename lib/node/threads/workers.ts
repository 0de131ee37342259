/** Starts and stops worker threads, and carries errors from one thread to another. */

import { types } from 'node:util'
import { Worker, workerData, type TransferListItem } from 'node:worker_threads'
import { UdcError } from '../../errors.js'
import { logWorkerFailure } from './debug.js'

/** An error as plain data. Cloning one for another thread would lose its class and its fields. */
export interface PackedError {
  error: unknown
  fields: object
}

/** A worker's phase is in shared memory, so that the thread that started it can read and set it. */
const [LOADING, RUNNING, CANCELLED] = [0, 1, 2]

export interface StartedWorker {
  thread: Worker
  /** Stops the thread, and resolves when it has exited. */
  stop(): Promise<void>
}

/**
 * Starts a script that lies beside this module. It returns undefined if that fails at once, as it
 * does in a CommonJS bundle or under Node's permission model. A worker that fails later emits
 * 'exit' whatever the cause, so that is the only event that callers have to watch.
 *
 * The scripts' names start with "udc-" because in a bundle this module lies among a user's files.
 */
export function startWorker(
  script: 'udc-read-worker.js' | 'udc-solve-worker.js',
  data: unknown,
  transferList: TransferListItem[] = [],
): StartedWorker | undefined {
  try {
    const phase = new Int32Array(new SharedArrayBuffer(4))
    const thread = new Worker(new URL(script, import.meta.url), {
      workerData: { data, phase },
      transferList,
      // Flags such as --input-type and --eval are meant for the host's own entry point.
      execArgv: [],
      // The work is in typed arrays, so a large young generation would only add to resident memory.
      resourceLimits: { maxYoungGenerationSizeMb: 6 },
    }).on('error', logWorkerFailure)
    const exited = new Promise((resolve) => thread.once('exit', resolve))
    // Node leaks the descriptors of any modules that a thread is loading when it is terminated. So
    // a thread that is still loading is left to finish that, and then exits by itself.
    const stop = async (): Promise<void> => {
      if (Atomics.exchange(phase, 0, CANCELLED) !== LOADING) void thread.terminate()
      await exited
    }
    return { thread, stop }
  } catch (error) {
    return logWorkerFailure(error)
  }
}

/** A worker's script calls this first, to get its data. It exits if it has been stopped already. */
export function beginWork<Data>(): Data {
  if (Atomics.exchange(workerData.phase, 0, RUNNING) === CANCELLED) process.exit()
  return workerData.data
}

export function packError(error: unknown): PackedError {
  return { error, fields: types.isNativeError(error) ? { ...error } : {} }
}

export function unpackError({ error, fields }: PackedError): unknown {
  if (!types.isNativeError(error)) return error
  const { name, code } = fields as Partial<UdcError>
  return Object.assign(name === 'UdcError' ? new UdcError(code!, error.message) : error, fields)
}
