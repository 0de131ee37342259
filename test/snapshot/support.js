import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createSketch } from '../../lib/index.js'
export * from '../fixtures/kinds.js'

export function sketchOf(options, ...batches) {
  const sketch = createSketch(options)
  for (const batch of batches) sketch.add(batch)
  return sketch
}

/** Quick to compare, and short in a failure's report. */
export const digest = (bytes) =>
  `${bytes.length} bytes, ${createHash('sha1').update(bytes).digest('hex')}`

export const fixture = (name) =>
  readFileSync(new URL(`../fixtures/format-1/${name}.udc`, import.meta.url))
