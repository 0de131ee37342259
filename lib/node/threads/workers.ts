/** Starts worker threads, and carries errors from one thread to another. */

import { types } from 'node:util'
import { Worker, type TransferListItem } from 'node:worker_threads'
import { UdcError } from '../../errors.js'
import { logWorkerFailure } from './debug.js'

/** An error as plain data. Cloning one for another thread would lose its class and its fields. */
export interface PackedError {
  error: unknown
  fields: object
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
  workerData: unknown,
  transferList: TransferListItem[] = [],
): Worker | undefined {
  try {
    return new Worker(new URL(script, import.meta.url), {
      workerData,
      transferList,
      // Flags such as --input-type and --eval are meant for the host's own entry point.
      execArgv: [],
      // The work is in typed arrays, so a large young generation would only add to resident memory.
      resourceLimits: { maxYoungGenerationSizeMb: 6 },
    }).on('error', logWorkerFailure)
  } catch (error) {
    return logWorkerFailure(error)
  }
}

export function packError(error: unknown): PackedError {
  return { error, fields: types.isNativeError(error) ? { ...error } : {} }
}

export function unpackError({ error, fields }: PackedError): unknown {
  if (!types.isNativeError(error)) return error
  const { name, code } = fields as Partial<UdcError>
  return Object.assign(name === 'UdcError' ? new UdcError(code!, error.message) : error, fields)
}
