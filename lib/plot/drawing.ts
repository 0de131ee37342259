/** What a picture of a cover shows. The SVG plot and the interactive map are both made from this. */

import type { PointBatch } from '../points.js'
import { PointSet } from '../sketches/point-set.js'
import { concatenate, pairs, type DiscShape } from './geo/shapes.js'
import { GridSampler, type Sample } from './grid-sampler.js'

export interface Discs {
  /** The new centres. Their `kept` columns hold each one's weight and its site's fields. */
  centres: PointBatch
  existing?: PointBatch
}

/** The fields of an estimate that a drawing uses. */
export interface PlottedEstimate {
  lower?: number
  upper?: number
  covered?: number
  total?: number
  coveredAtMost?: number
  unreachable?: number
}

export interface Drawing extends Discs {
  shape: DiscShape
  points: RankedPoints
  /** All the places where a centre could have gone. */
  sites?: Float64Array
  estimate: PlottedEstimate
  /** The field or column that holds the weights, if the points do not all weigh 1. */
  weight?: string | number
  /** The answer, and then what is proved about it. */
  headline: string[]
  /** Where the points are from, such as the name of their file. */
  source?: string
}

/**
 * A point's rank is the number of new discs, taken in order, that it takes to cover it. So it is 0 if
 * an existing disc covers the point, and one more than their number if no disc does.
 */
export interface RankedPoints extends Sample {
  /** How many input points have each rank, before any thinning. */
  counts: number[]
  /** How many were left out because they weigh nothing, and so need no disc. */
  weightless: number
  /** The weight of the points of rank 0. */
  existingWeight: number
}

/** What to call the weights. A column that is given by its index has no name. */
export function weightName({ weight }: Pick<Drawing, 'weight'>): string | undefined {
  return typeof weight === 'number' ? 'weight' : weight
}

/** The existing centres, and then the new ones. */
export function allCentres({ centres, existing }: Discs): Float64Array {
  return existing ? concatenate(existing.coords, centres.coords) : centres.coords
}

/** The drawn points, split by whether any disc covers them, and how many of each the input has. */
export function splitPoints({
  points,
  centres,
}: Pick<Drawing, 'points' | 'centres'>): Record<'covered' | 'uncovered', Marks> {
  const last = centres.coords.length / 2
  const split = 2 * (points.ranks.findLastIndex((rank) => rank <= last) + 1)
  const total = points.counts.reduce((sum, count) => sum + count, 0)
  const uncovered = points.counts[last + 1] ?? 0
  return {
    covered: { coords: points.coords.subarray(0, split), count: total - uncovered },
    uncovered: { coords: points.coords.subarray(split), count: uncovered },
  }
}

/** Some positions to draw, and the number that they stand for. */
export interface Marks {
  coords: Float64Array
  count: number
}

/** The distinct sites that have no centre, thinned to at most `limit`. */
export function unusedSites(drawing: Drawing, limit: number): Marks {
  const seen = new PointSet()
  for (const [x, y] of pairs(allCentres(drawing))) seen.add(x, y)
  const used = seen.size
  for (const [x, y] of pairs(drawing.sites ?? Float64Array.of())) seen.add(x, y)
  const unused = seen.coords.subarray(2 * used)
  const { coords } = new GridSampler(limit).addAll(unused).sample()
  return { coords, count: unused.length / 2 }
}
