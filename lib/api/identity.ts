/** The options that shape a state. They go in its snapshots, and must be equal for a merge. */

import type { Algorithm, State } from '../algorithms/algorithm.js'
import type { Settings } from '../algorithms/settings.js'
import { invalidSnapshot } from '../collections/bytes.js'
import { invalidOption, show, UdcError } from '../errors.js'
import type { SketchOptions } from './options.js'

/** Fills in the algorithm's own options, and picks out those that shape its state. */
export function tune<S extends State>(
  { create, tuning }: Algorithm<S>,
  settings: Settings,
): { settings: Settings; identity: SketchOptions } {
  const { algorithm, problem, metric, dimensions, maxBytes, seed } = settings
  if (!create) {
    const expected = 'one that reads its input once (run the others with multiPass, on files)'
    throw invalidOption('algorithm', expected, algorithm)
  }
  const radius = settings.sphere ? `${settings.radius}m` : settings.radius
  const tuned = tuning(settings)
  return {
    settings: { ...settings, ...tuned },
    identity: { algorithm, problem, radius, metric, dimensions, maxBytes, seed, ...tuned },
  }
}

/** Throws unless two identities are equal. `action` begins the message. */
export function checkCompatible(own: object, other: object, action: string): void {
  const describe = (value: unknown): string => (value === undefined ? 'left out' : show(value))
  for (const option of Object.keys({ ...own, ...other })) {
    const [ours, value] = [own, other].map((identity) => Reflect.get(identity, option))
    if (JSON.stringify(ours) === JSON.stringify(value)) continue
    const message = `${action}: ${option} is ${describe(value)} in it, not ${describe(ours)}`
    throw new UdcError('UDC_INCOMPATIBLE_SKETCH', message, { option, value })
  }
}

/** Runs `check` on the options of a snapshot. A bad option there is a fault of the snapshot. */
export function checkSaved<T>(check: () => T): T {
  try {
    return check()
  } catch (error) {
    throw error instanceof UdcError ? invalidSnapshot(`in its options, ${error.message}`) : error
  }
}

/** The options of a snapshot, overridden by those that were given. */
export function overSaved<Options extends object>(saved: object, given: Options): Options {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined)
  return { ...saved, ...Object.fromEntries(defined) } as Options
}
