/**
 * Sketches, as the rest of the package uses them. The options decide whether one is plain
 * (core-sketch.ts) or has groups (groups/).
 */

import { invalidSnapshot } from '../collections/bytes.js'
import { show } from '../errors.js'
import { savedOptions } from '../snapshot/envelope.js'
import { checkValues } from '../validation.js'
import { openSketch, type CoreSketch, type Sketch } from './core-sketch.js'
import { GroupedSketch } from './groups/grouped-sketch.js'
import { asksForGroups, GROUP_OPTIONS, type GroupedOptions } from './groups/options.js'
import { checkNames, type SketchOptions } from './options.js'

export { CoreSketch, openSketch, openSketchWith } from './core-sketch.js'
export type { EstimateOptions, GroupEstimate, Sketch, SketchEstimate } from './core-sketch.js'

export type AnySketch = CoreSketch | GroupedSketch

/** `createSketch` for use inside the package. `own` is the table of the caller's own options. */
export function openAnySketch(options: GroupedOptions = {}, own?: object): AnySketch {
  const accepted = { ...GROUP_OPTIONS, ...own }
  checkNames(options, accepted)
  checkValues(GROUP_OPTIONS, options)
  const { restore } = options
  const saved = restore instanceof Uint8Array ? savedOptions(restore) : {}
  return asksForGroups(options) || asksForGroups(saved)
    ? GroupedSketch.open(options, own)
    : openSketch(options as SketchOptions, accepted)
}

/**
 * Starts a sketch. It does the work of the estimators, without a stream.
 *
 * @example
 * const sketch = createSketch({ radius: 2 })
 * sketch.add({ x: 0, y: 0 }).add([3, 0])
 * const { lower, upper } = await sketch.estimate()
 */
export function createSketch(options?: GroupedOptions): Sketch {
  return openAnySketch(options)
}

/**
 * Loads a snapshot. It carries the options that shape the state; `options` may set the others.
 *
 * @example
 * const total = loadSketch(await readFile('monday.udc'))
 * total.merge(loadSketch(await readFile('tuesday.udc')))
 */
export function loadSketch(bytes: Uint8Array, options: GroupedOptions = {}): Sketch {
  if (!(bytes instanceof Uint8Array)) throw invalidSnapshot(`${show(bytes)} is not a Uint8Array`)
  return openAnySketch({ ...options, restore: bytes })
}
