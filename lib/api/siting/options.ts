/** The options that turn a cover into a plan: limits on the discs, weights, sites and existing centres. */

import { invalidOption } from '../../errors.js'
import { isBatch, type Point, type PointBatch } from '../../points.js'
import { integerIn, oneOf, type OptionChecks } from '../../validation.js'

/** Points or batches in any iterable, or one batch. */
export type Places = (Iterable<Point | PointBatch> & object) | PointBatch

export type PlaceList = (Point | PointBatch)[]

export interface SiteOptions {
  /**
   * The only places where a centre may go, or `'points'` for the input's own. A centre keeps the other
   * fields of its site.
   */
  sites?: Places | 'points'
  /** Centres that are there already. What they cover is covered, and they are not counted. */
  existing?: Places
}

export interface WeightOptions {
  /** The field or column that holds a point's weight. Without it each record weighs 1. */
  weight?: string | number
  /** What to do with a point whose weight is negative, missing or no number. Default `'error'`. */
  onInvalid?: 'error' | 'skip'
  /** Cover this share of the weight with the fewest discs, such as `0.95` or `'95%'`. */
  coverage?: number | string
}

export interface PlanOptions extends SiteOptions, WeightOptions {
  /** Cover the most weight with at most this many discs. */
  maxDiscs?: number
  /** Place only discs that add at least this much weight. */
  minWeight?: number
}

export const SITE_OPTIONS = {
  sites: (value): PlaceList | 'points' | undefined =>
    value === 'points' || value === undefined ? value : listPlaces('sites', value, ", or 'points'"),
  existing: (value) => (value === undefined ? value : listPlaces('existing', value)),
} satisfies OptionChecks<SiteOptions>

export const WEIGHT_OPTIONS = {
  weight: (value) => {
    const isName = typeof value === 'string' && value !== ''
    if (value === undefined || isName || (Number.isInteger(value) && Number(value) >= 0))
      return value
    throw invalidOption('weight', 'the name of a field or column', value)
  },
  onInvalid: (value) => oneOf('onInvalid', value, ['error', 'skip'] as const),
  coverage: (value) => (value === undefined ? value : checkShare(value)),
} satisfies OptionChecks<WeightOptions>

export const PLAN_OPTIONS = {
  maxDiscs: (value) => integerIn('maxDiscs', value, 0, 2 ** 31 - 1),
  minWeight: (value) => {
    if (value === undefined || (typeof value === 'number' && value >= 0 && value < Infinity))
      return value
    throw invalidOption('minWeight', 'a finite number that is at least 0', value)
  },
  ...WEIGHT_OPTIONS,
  ...SITE_OPTIONS,
} satisfies OptionChecks<PlanOptions>

/** Whether the options ask for more than a plain cover. */
export function asksForPlan({
  maxDiscs,
  minWeight,
  weight,
  coverage,
  sites,
  existing,
}: PlanOptions): boolean {
  return [maxDiscs, minWeight, weight, coverage, sites, existing].some(
    (value) => value !== undefined,
  )
}

/**
 * The weight that counts as a share of the total. It is a trifle less, so that rounding cannot ask for
 * one point more: 0.07 × 100 is 7.000000000000001.
 */
export function weightFor(share: number, total: number): number {
  return share === 1 ? total : share * total * (1 - 1e-12)
}

function checkShare(value: number | string): number {
  const percent = typeof value === 'string' && /^\s*(\d+\.?\d*|\.\d+)\s*%\s*$/.exec(value)
  const share = percent ? Number(`${percent[1]}e-2`) : value
  if (typeof share === 'number' && share > 0 && share <= 1) return share
  throw invalidOption('coverage', "above 0 and at most 1, or a percentage such as '95%'", value)
}

/** An iterator can be read only once, so its places are put in a list. */
export function listPlaces(option: string, places: Places, orElse = ''): PlaceList {
  if (isBatch(places)) return [places]
  if (typeof places === 'object' && typeof places?.[Symbol.iterator] === 'function')
    return [...places]
  const isStream = typeof places === 'object' && places !== null && Symbol.asyncIterator in places
  const expected = `an array of points or batches, or one batch${orElse}`
  throw invalidOption(
    option,
    isStream ? `${expected} (await a stream's toArray())` : expected,
    isStream ? 'a stream' : places,
  )
}
