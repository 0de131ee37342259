/** The checked options that every algorithm is given. `api/options.ts` makes them. */

import { Plane } from '../geometry/plane.js'
import type { Metric, Space } from '../geometry/space.js'
import { Sphere } from '../geometry/sphere.js'
import { PROBLEMS as SOLVED, type Effort } from '../solver/job.js'

export const METRICS = ['l2', 'l1', 'linf'] as const
export const PROBLEMS = [...SOLVED, 'vertex-cover'] as const
export const ALGORITHM_NAMES = [
  'adaptive',
  'lattice',
  'coreset',
  'intervals',
  'strips',
  'two-pass',
  'multi-pass',
] as const

export type Problem = (typeof PROBLEMS)[number]
export type AlgorithmName = (typeof ALGORITHM_NAMES)[number]

/** An algorithm that has options of its own takes these together with those. */
export interface Settings {
  /** In the units of the coordinates, or in metres on the sphere. */
  radius: number
  /** Whether points are longitude and latitude, and distances are along great circles. */
  sphere: boolean
  metric: Metric
  /** Whether `{ lon, lat }` points are accepted. */
  takesLonLat: boolean
  dimensions: number
  problem: Problem
  algorithm: AlgorithmName
  maxBytes: number
  confidence: number
  effort: Effort
  seed: number
}

/** The plane or sphere that the settings describe. They must have two dimensions. */
export function spaceOf({
  sphere,
  radius,
  metric,
}: Pick<Settings, 'sphere' | 'radius' | 'metric'>): Space {
  return sphere ? new Sphere(radius) : new Plane(radius, metric)
}
