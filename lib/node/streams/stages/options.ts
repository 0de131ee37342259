/** The options that the four stages of the shifting framework share. */

import { algorithmFor } from '../../../algorithms/registry.js'
import type { Settings } from '../../../algorithms/settings.js'
import type { Plan } from '../../../algorithms/shifting/framework/plan.js'
import type { ShiftingSettings } from '../../../algorithms/shifting/options.js'
import { checkNames, resolveSettings } from '../../../api/options.js'
import { invalidOption } from '../../../errors.js'
import { integerIn } from '../../../validation.js'
import { ESTIMATOR_OPTIONS, type EstimatorOptions } from '../estimator.js'

/** One object serves all four stages. Leave out `algorithm` for a solver of your own. */
export interface StageOptions extends Omit<EstimatorOptions, 'restore' | 'everyMs'> {
  /**
   * How many windows to sample at each shift. By default the named algorithm says; without one it
   * is 4,096, or 256 for the min-wise sampler.
   */
  sampleSize?: number
}

export interface StageSettings {
  settings: ShiftingSettings
  sampleSize: number | undefined
  /** The plan of the algorithm, if one is named. */
  plan?: Plan
}

export function resolveStage(given: StageOptions): StageSettings {
  if (typeof given !== 'object' || given === null) checkNames(given)
  const { sampleSize, ...options }: StageOptions & EstimatorOptions = given
  const settings = resolveSettings(options, ESTIMATOR_OPTIONS)
  integerIn('sampleSize', sampleSize, 1, 2 ** 23)
  for (const option of ['restore', 'everyMs'] as const) {
    if (options[option] === undefined) continue
    throw invalidOption(option, 'left out: only udcEstimator takes it', options[option])
  }
  if (settings.sphere) throw invalidOption('radius', 'a number for the stages', options.radius)
  if (settings.problem === 'vertex-cover') {
    throw invalidOption('problem', 'one that is a sum over windows', settings.problem)
  }
  if (options.algorithm === undefined) return { settings, sampleSize }
  const algorithm = algorithmFor(settings)
  if (!('plan' in algorithm && algorithm.create)) {
    const expected = "'coreset', 'intervals' or 'strips' for the stages, or left out"
    throw invalidOption('algorithm', expected, options.algorithm)
  }
  const tuned = { ...settings, ...algorithm.tuning(settings) }
  return { settings: tuned, sampleSize, plan: algorithm.plan(tuned) }
}

/** Describes what a solver and its windows must agree on. The text is both compared and shown. */
export function describeGeometry({ problem, metric }: Settings, sizes: number[]): string {
  return `problem '${problem}', metric '${metric}' and windows of ${sizes.join(' × ')} diameters`
}
