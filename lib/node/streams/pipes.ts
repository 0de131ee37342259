/**
 * Finds out who reads a stream. Streams have no public way to list where they are piped, so this
 * module reads the private `_readableState`, and no other module may. Its tests fail if a release of
 * readable-stream changes that field.
 */

import type { Readable } from 'readable-stream'

/** The streams that a stream is piped to. It gives none if they cannot be found. */
export function destinationsOf(source: Readable): object[] {
  const destinations: unknown = source._readableState?.pipes
  return Array.isArray(destinations) ? destinations : []
}

/**
 * Whether the stream is piped to at least one destination, every destination passes `accepts`, and
 * nothing else reads it. If the destinations cannot be found, the answer is no.
 */
export function isPipedOnlyTo(
  source: Readable,
  accepts: (destination: object) => boolean,
): boolean {
  const destinations = destinationsOf(source)
  if (destinations.length === 0) return false
  // Each pipe adds one 'data' listener, so a further one is another reader. An async iterator
  // listens for 'readable'.
  return (
    source.listenerCount('data') === destinations.length &&
    source.listenerCount('readable') === 0 &&
    destinations.every(accepts)
  )
}
