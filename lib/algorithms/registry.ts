/**
 * The algorithms by name. To add one, put its name in `ALGORITHM_NAMES` and its `Algorithm` here. If
 * it has options of its own, add their table to `api/options.ts`.
 */

import { show, UdcError } from '../errors.js'
import { adaptive } from './adaptive/index.js'
import type { Algorithm } from './algorithm.js'
import { lattice } from './lattice/index.js'
import type { AlgorithmName, Settings } from './settings.js'
import { coreset } from './shifting/coreset/index.js'
import type { ShiftingAlgorithm } from './shifting/framework/index.js'
import { intervals } from './shifting/intervals.js'
import { multiPass } from './shifting/multi-pass.js'
import { strips } from './shifting/strips.js'
import { twoPass } from './shifting/two-pass.js'

/** The algorithms that have no `create` read their input more than once. */
export const ALGORITHMS: Record<AlgorithmName, Algorithm | ShiftingAlgorithm> = {
  adaptive,
  lattice,
  coreset,
  intervals,
  strips,
  'two-pass': twoPass,
  'multi-pass': multiPass,
}

/**
 * Returns the algorithm that the settings name. If it does not serve their problem and space, the
 * error lists the algorithms that do.
 */
export function algorithmFor(settings: Settings): Algorithm | ShiftingAlgorithm {
  const algorithm = ALGORITHMS[settings.algorithm]
  if (algorithm.serves(settings)) return algorithm
  const { problem, metric, dimensions, sphere } = settings
  const where = sphere ? 'on the sphere' : `with metric '${metric}' and dimensions ${dimensions}`
  const others = Object.entries(ALGORITHMS)
    .filter(([, other]) => other.serves(settings))
    .map(([name]) => `'${name}'`)
  const message =
    `algorithm ${show(settings.algorithm)} does not serve problem '${problem}' ${where}: ` +
    `it serves ${algorithm.scope}. ` +
    (others.length > 0
      ? `Give such options, or set algorithm to ${others.join(' or ')}`
      : 'No other algorithm serves these options')
  throw new UdcError('UDC_INVALID_OPTION', message, {
    option: 'algorithm',
    value: settings.algorithm,
  })
}
