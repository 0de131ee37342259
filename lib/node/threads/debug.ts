import { debuglog } from 'node:util'

const debug = debuglog('udc-stream')

/**
 * Losing a worker costs only time, so the reason is shown only under NODE_DEBUG=udc-stream. This is
 * kept apart from workers.ts because it also reports that workers.ts could not be loaded.
 */
export function logWorkerFailure(reason: unknown): undefined {
  debug('working on without a worker thread: %s', String(reason))
}
