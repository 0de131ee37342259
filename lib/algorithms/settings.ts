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
export const LATTICES = ['hexagonal', 'square'] as const
export const SHIFTS = ['random', 'all'] as const
export const SAMPLERS = ['bottom-k', 'min-wise'] as const

export type Problem = (typeof PROBLEMS)[number]
export type AlgorithmName = (typeof ALGORITHM_NAMES)[number]

/** The options of a sketch after checking. What is undefined is for the algorithm to choose. */
export interface Settings {
  /** In metres on the sphere. */
  radius: number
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
  epsilon?: number
  windowSize?: number
  lattice?: (typeof LATTICES)[number]
  shifts?: (typeof SHIFTS)[number]
  sampler?: (typeof SAMPLERS)[number]
}

/** The space of two-dimensional settings. */
export function spaceOf({ sphere, radius, metric }: Settings): Space {
  return sphere ? new Sphere(radius) : new Plane(radius, metric)
}
