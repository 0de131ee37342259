import { invalidOption, UdcError } from '../errors.js'
import type { Point, PointBatch } from '../points.js'
import { adaptive } from '../algorithms/adaptive/index.js'
import { algorithmFor } from '../algorithms/registry.js'
import type { AdaptiveState } from '../algorithms/adaptive/adaptive-state.js'
import { checkNames, type SketchOptions } from './options.js'
import type { Settings } from '../algorithms/settings.js'
import {
  openSketchWith,
  type CoreSketch,
  type EstimateOptions,
  type SketchEstimate,
} from './sketch.js'

/** Sixteen million exact points. */
const DEFAULT_MAX_BYTES = 256 * 2 ** 20

export interface PlacedCover {
  /** x and y, or longitude and latitude, of `estimate.upper` discs. Rounding them may uncover a point. */
  centres: Float64Array
  estimate: SketchEstimate
}

function adaptiveFor(settings: Settings): typeof adaptive {
  // The registry throws the usual error if the algorithm does not serve these settings.
  algorithmFor(settings)
  return adaptive
}

/** Gathers points and then places the discs. It never samples: `add` throws when it would have to. */
export class CoverBuilder {
  readonly settings: Settings
  private readonly sketch: CoreSketch<AdaptiveState>

  constructor(options: SketchOptions = {}) {
    checkNames(options)
    const { algorithm = 'adaptive', problem = 'cover', restore } = options
    if (algorithm !== 'adaptive')
      throw invalidOption('algorithm', "'adaptive' for a cover", algorithm)
    if (problem !== 'cover') throw invalidOption('problem', "'cover' for a cover", problem)
    const maxBytes = options.maxBytes ?? (restore ? undefined : DEFAULT_MAX_BYTES)
    this.sketch = openSketchWith(adaptiveFor, { ...options, algorithm, problem, maxBytes })
    this.settings = this.sketch.settings
    this.checkComplete()
  }

  get records(): number {
    return this.sketch.records
  }

  add(input: Point | PointBatch): void {
    this.sketch.add(input)
    this.checkComplete()
  }

  async solve(options: EstimateOptions = {}): Promise<PlacedCover> {
    let centres!: Float64Array
    const estimate = await this.sketch.report(options, async (context) => {
      this.checkComplete()
      const solved = await this.sketch.state.solveWhole(context, true)
      centres = solved.centres
      return solved.bracket
    })
    return { centres, estimate }
  }

  private checkComplete(): void {
    if (!this.sketch.state.sampled) return
    const value = this.settings.maxBytes
    const message =
      `after ${this.records} points the cover needs more than maxBytes (${value}), even with ` +
      'crowded windows coarsened. Raise maxBytes or the radius, or estimate the count instead'
    throw new UdcError('UDC_STATE_TOO_LARGE', message, { option: 'maxBytes', value })
  }
}
