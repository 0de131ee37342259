/**
 * How a stage tells `parse()` about its radius, which is evidence for where the coordinates are,
 * and about the other columns that it needs.
 */

import type { Column, Target } from '../../formats/settings.js'

/** The symbol is in the global registry, so that it also works between two copies of the package. */
export const TARGET: unique symbol = Symbol.for('udc-stream.target')

/** The columns by which the stages among these streams group or weigh their points. */
export function neededColumns(destinations: readonly object[]): Column[] {
  return targetsOf(destinations).flatMap(({ by, time, weight }) =>
    [by ?? [], time ?? [], weight ?? []].flat(),
  )
}

/** What the stages among these streams do with their points, unless they differ in it. */
export function commonTarget(destinations: readonly object[]): Target | undefined {
  const targets = targetsOf(destinations)
  const [first] = targets
  const agree = targets.every(
    ({ sphere, takesLonLat }) => sphere === first.sphere && takesLonLat === first.takesLonLat,
  )
  // In the plane, the smallest radius allows the smallest range of coordinates.
  const smallest = agree ? targets.sort((a, b) => a.radius - b.radius)[0] : undefined
  // A row must not be refused for a weight that only one of the stages needs.
  const sharesWeight = targets.every(({ weight }) => weight === first.weight)
  return smallest && !sharesWeight ? { ...smallest, weight: undefined } : smallest
}

function targetsOf(destinations: readonly object[]): Target[] {
  return destinations.flatMap((stage): Target | [] => Reflect.get(stage, TARGET) ?? [])
}
