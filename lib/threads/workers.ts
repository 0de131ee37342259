import { Worker, type TransferListItem } from 'node:worker_threads'
import { UdcError } from '../errors.js'

/** An error as plain data. Cloning one for another thread would lose its class and its fields. */
export interface PackedError {
  error: unknown
  fields: object
}

export function startWorker(
  script: URL,
  workerData: unknown,
  transferList: TransferListItem[] = [],
): Worker {
  return new Worker(script, {
    workerData,
    transferList,
    // Flags such as --input-type and --eval are meant for the host's own entry point.
    execArgv: [],
    // The work is in typed arrays, so a large nursery would only add to resident memory.
    resourceLimits: { maxYoungGenerationSizeMb: 6 },
  })
}

export function packError(error: unknown): PackedError {
  return { error, fields: error instanceof Error ? { ...error } : {} }
}

export function unpackError({ error, fields }: PackedError): unknown {
  if (!(error instanceof Error)) return error
  const { name, code } = fields as Partial<UdcError>
  return Object.assign(name === 'UdcError' ? new UdcError(code!, error.message) : error, fields)
}
