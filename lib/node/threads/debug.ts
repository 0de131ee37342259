import { debuglog } from 'node:util'

const debug = debuglog('udc-stream')

/** Losing a worker costs only time, so the reason is shown only under NODE_DEBUG=udc-stream. */
export function noteNoWorker(reason: unknown): undefined {
  debug('working on without a worker thread: %s', String(reason))
}
