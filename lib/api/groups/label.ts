/** The fields that say which group an estimate is for. */

import type { Periods } from '../time/periods.js'
import type { GroupSettings } from './options.js'
import type { Group } from './table.js'

/** Each field is there only if its option was given. */
export interface GroupLabel {
  /** The group's value of `by`, as text. */
  key?: string
  /** The start of the period, which belongs to it, as ISO 8601 in UTC. */
  start?: string
  /** The end of the period, which does not. */
  end?: string
  /** With a list of radii: which one, as it was given. */
  radius?: number | string
}

/** Returns a function that makes a new label for a group and the index of a radius. */
export function labeller(
  periods: Periods,
  { by, time, radiusList }: GroupSettings,
): (group: Group, radius: number) => GroupLabel {
  // The groups of a period come together, and writing a time costs more than the rest of a label.
  let last = { period: NaN, start: '', end: '' }
  return ({ period, key }, radius) => {
    const label: GroupLabel = by === undefined ? {} : { key }
    if (time !== undefined) {
      if (period !== last.period) {
        const [start, end] = [periods.startOf(period), periods.endOf(period)].map((ms) =>
          new Date(ms).toISOString(),
        )
        last = { period, start, end }
      }
      label.start = last.start
      label.end = last.end
    }
    if (radiusList) label.radius = radiusList[radius]
    return label
  }
}
