/** How a stage tells `parse()` about its radius, which is evidence for where the coordinates are. */

import type { Target } from '../../formats/settings.js'

/** The symbol is in the global registry, so that it also works between two copies of the package. */
export const TARGET: unique symbol = Symbol.for('udc-stream.target')

/** What the stages among these streams do with their points, unless they differ in it. */
export function commonTarget(destinations: readonly object[]): Target | undefined {
  const targets = destinations.flatMap((stage): Target | [] => Reflect.get(stage, TARGET) ?? [])
  const [first] = targets
  const agree = targets.every(
    ({ sphere, takesLonLat }) => sphere === first.sphere && takesLonLat === first.takesLonLat,
  )
  // In the plane, the smallest radius allows the smallest range of coordinates.
  return agree ? targets.sort((a, b) => a.radius - b.radius)[0] : undefined
}
