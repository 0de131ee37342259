/** Warnings, which report a problem without stopping the worker or the stream. */

import { show } from '../../errors.js'

/**
 * Reports a problem that does not stop the work, but that somebody must hear of. Where the caller
 * does not listen, it becomes a warning of the process.
 */
export type Warn = (warning: Error) => void

interface Emitter {
  emit(event: 'warning', warning: Error): boolean
}

export function warnThrough(stream: Emitter): Warn {
  return (warning) => {
    if (!stream.emit('warning', warning)) process.emitWarning(warning)
  }
}

export function reasonOf(cause: unknown): string {
  return cause instanceof Error ? cause.message : show(cause)
}
