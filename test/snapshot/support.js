import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createSketch, loadSketch } from '../../lib/index.js'
import { decodeSnapshot, encodeSnapshot } from '../../lib/snapshot/envelope.js'
import { FIXTURES } from '../fixtures/kinds.js'
export * from '../fixtures/kinds.js'

export function sketchOf(options, ...batches) {
  const sketch = createSketch(options)
  for (const batch of batches) sketch.add(batch)
  return sketch
}

/** Quick to compare, and short in a failure's report. */
export const digest = (bytes) =>
  `${bytes.length} bytes, ${createHash('sha1').update(bytes).digest('hex')}`

export function fixture(name) {
  const { format } = FIXTURES.find((one) => one.name === name)
  return readFileSync(new URL(`../fixtures/format-${format}/${name}.udc`, import.meta.url))
}

export const formatOf = (bytes) => bytes[4]

/** An empty sketch in the given format, as if it had been restored from a release that wrote it. */
export function emptyIn(format, options) {
  const { options: saved, state } = decodeSnapshot(createSketch(options).toBytes())
  // An empty state is the same in every format.
  return loadSketch(encodeSnapshot(format, saved, state.bytes(state.remaining)))
}
