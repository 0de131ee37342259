/** The second and third stages of the shifting framework, which hash windows and sample them. */

import type { Transform } from 'readable-stream'
import { samplerFor } from '../../../algorithms/shifting/framework/plan.js'
import { windowHasher } from '../../../algorithms/shifting/framework/state.js'
import type { Hasher } from '../../../collections/hash.js'
import { invalidOption } from '../../../errors.js'
import { transientSummaries, type Sampler } from '../../../sketches/sampler.js'
import { resolveStage, type StageOptions } from './options.js'
import { outOfPlace, type WindowRecord } from './records.js'
import { Stage } from './stage.js'

/** The min-wise sampler spends time on every point for each window that it keeps, so it keeps fewer. */
const DEFAULT_SAMPLE_SIZE = { 'bottom-k': 4096, 'min-wise': 256 }

/** The HyperLogLog that counts the windows has 2¹⁴ registers, for a standard error of 0.8%. */
const DEFAULT_PRECISION = 14

class HashStage extends Stage<WindowRecord> {
  private readonly hasher: Hasher

  constructor(options: StageOptions) {
    const { seed } = resolveStage(options).settings
    super(options)
    this.hasher = windowHasher(seed)
  }

  protected override step(record: WindowRecord): void {
    if (record.type === 'checkpoint') return void this.push(record)
    if (record.type !== 'point') throw outOfPlace('hashWindows', 'routeWindows', record)
    const { hasher } = this
    hasher.key(record.key)
    record.hash = [hasher.high, hasher.low]
    this.push(record)
  }
}

class SampleStage extends Stage<WindowRecord> {
  private readonly samplers: Sampler<object>[] = []
  private readonly createSampler: (dimensions: number) => Sampler<object>

  constructor(options: StageOptions) {
    const { settings, plan, sampleSize } = resolveStage(options)
    if (!plan && settings.epsilon !== undefined) {
      const expected = 'left out unless an algorithm is named: size the sample with sampleSize'
      throw invalidOption('epsilon', expected, settings.epsilon)
    }
    super(options)
    const size = sampleSize ?? plan?.size ?? DEFAULT_SAMPLE_SIZE[settings.sampler ?? 'bottom-k']
    const sampling = { size, precision: plan?.precision ?? DEFAULT_PRECISION }
    // The summaries are kept by `solveWindows`. Here a window is an empty object, which is their key.
    const handles = transientSummaries(() => ({}))
    this.createSampler = (dimensions) => samplerFor({ ...settings, dimensions }, sampling, handles)
  }

  protected override step(record: WindowRecord): void {
    if (record.type === 'checkpoint') {
      const { shifts, sizes } = record.routed.routing
      const samples = shifts.map((_, shift) => this.samplerAt(shift, sizes.length).sample())
      return void this.push({ ...record, samples })
    }
    const { hash, shift, key } = record
    if (!hash) throw outOfPlace('sampleWindows', 'hashWindows', record)
    record.window = this.samplerAt(shift, key.length).admit(hash[0] | 0, hash[1] | 0, key)
    if (record.window) this.push(record)
  }

  private samplerAt(shift: number, dimensions: number): Sampler<object> {
    return (this.samplers[shift] ??= this.createSampler(dimensions))
  }
}

/**
 * The second stage: adds to each record the hash of its window, by the option `seed`.
 *
 * @example
 * routeWindows(options).pipe(hashWindows({ seed: 7 }))
 */
export function hashWindows(options: StageOptions = {}): Transform {
  return new HashStage(options)
}

/**
 * The third stage: passes on only the points of the windows that are in the sample so far.
 *
 * @example
 * hashed.pipe(sampleWindows({ sampler: 'min-wise', sampleSize: 500 }))
 */
export function sampleWindows(options: StageOptions = {}): Transform {
  return new SampleStage(options)
}
