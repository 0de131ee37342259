/**
 * Places discs. `cover`, `udcCover` and `udc cover` all get their builder from `placerFor`. For a plain
 * cover that is `CoverBuilder`, which runs the adaptive algorithm and asks it for the centres as well
 * as their number. With weights, sites or a limit it is the `PlanBuilder` of siting/.
 */

import type { AdaptiveState } from '../algorithms/adaptive/adaptive-state.js'
import { adaptive } from '../algorithms/adaptive/index.js'
import { algorithmFor } from '../algorithms/registry.js'
import type { Settings } from '../algorithms/settings.js'
import { invalidOption, UdcError } from '../errors.js'
import { isBatch, type GeoPoint, type PlanePoint, type Point, type PointBatch } from '../points.js'
import { runTask, type Task } from '../runtime/scheduler.js'
import { checkValues } from '../validation.js'
import { PointFeeder } from './feeder.js'
import type { SketchOptions } from './options.js'
import { CentreShape, type CoverEstimate, type Placement, type Placer } from './placement.js'
import { asksForPlan, PLAN_OPTIONS, type PlanOptions } from './siting/options.js'
import { PlanBuilder } from './siting/plan-builder.js'
import { checkPlacing, DEFAULT_MAX_BYTES } from './siting/settings.js'
import { openSketchWith, type CoreSketch, type EstimateOptions } from './sketch.js'

/** How many centres are handed out between two readings of the clock. */
export const CENTRES_PER_STEP = 1024

export interface CoverOptions
  extends
    PlanOptions,
    Pick<SketchOptions, 'radius' | 'metric' | 'effort' | 'windowSize' | 'seed' | 'signal'> {
  /** The cap on the state. A cover cannot sample, so past the cap it fails. Default 256 MiB. */
  maxBytes?: number | string
}

/** The discs that cover some points. Rounding a centre may leave a point uncovered. */
export interface Cover<Centre extends Point = Point> {
  /**
   * The centre of each disc, in the shape of the first point. With an option of a plan, each has the
   * `weight` that it adds, and the other fields of its site.
   */
  centres: (Centre & { weight?: number })[]
  /** Its `upper` is the number of centres, and fewer than its `lower` cannot do as well. */
  estimate: CoverEstimate
}

/** The shape of the centres for an input of type `Input`. A batch says its shape only when it runs. */
type CentreFor<Input> = Input extends readonly number[]
  ? [number, number]
  : Input extends PointBatch | (PlanePoint & GeoPoint)
    ? PlanePoint | GeoPoint
    : Input extends GeoPoint
      ? GeoPoint
      : PlanePoint

/** `own` is the table of the caller's own options. */
export function placerFor(options: SketchOptions & PlanOptions = {}, own?: object): Placer {
  const accepted = { ...PLAN_OPTIONS, ...own }
  checkPlacing(options, accepted)
  if (asksForPlan(options)) return new PlanBuilder(options, own)
  checkValues(PLAN_OPTIONS, options)
  return new CoverBuilder(options, accepted)
}

function adaptiveFor(settings: Settings): typeof adaptive {
  // The registry throws the usual error if the algorithm does not serve these settings.
  algorithmFor(settings)
  return adaptive
}

/** Gathers points and then places the discs. It never samples: `add` throws when it would have to. */
class CoverBuilder implements Placer {
  readonly settings: Settings
  readonly shape = new CentreShape()
  private readonly sketch: CoreSketch<AdaptiveState>

  constructor(options: SketchOptions, own: object) {
    const maxBytes = options.maxBytes ?? (options.restore ? undefined : DEFAULT_MAX_BYTES)
    const fixed = { algorithm: 'adaptive', problem: 'cover', maxBytes } as const
    this.sketch = openSketchWith(adaptiveFor, { ...options, ...fixed }, own)
    this.settings = this.sketch.settings
    this.checkComplete()
  }

  get records(): number {
    return this.sketch.records
  }

  add(input: Point | PointBatch): void {
    this.sketch.add(input)
    this.checkComplete()
    if (this.records > 0) this.shape.learn(input, this.settings.sphere)
  }

  async solve(options: EstimateOptions = {}): Promise<Placement> {
    let centres!: Float64Array
    const estimate = await this.sketch.report(options, async (context) => {
      this.checkComplete()
      const solved = await this.sketch.state.solveCertain(context, true)
      centres = solved.centres
      return solved.answer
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

/**
 * Places discs that cover every point, or as much weight as the options ask for, without holding the
 * event loop. It takes an iterable of points or batches, or one batch. The centres have the shape of
 * the first point.
 *
 * @example
 * const { centres, estimate } = await cover([[0, 0], [3, 0], [9, 9]], { radius: 2 })
 * console.log(`${centres.length} discs; ${estimate.lower} are needed`)
 */
export function cover<Input extends Point | PointBatch = PointBatch>(
  points: Iterable<Input> | PointBatch,
  options?: CoverOptions,
): Promise<Cover<CentreFor<Input>>>
export async function cover(
  points: Iterable<Point | PointBatch> | PointBatch,
  options: CoverOptions = {},
): Promise<Cover> {
  const inputs = isBatch(points) ? [points] : points
  if (typeof inputs !== 'object' || typeof inputs?.[Symbol.iterator] !== 'function') {
    throw invalidOption('points', 'an iterable of points or batches, or one batch', points)
  }
  const builder = placerFor(options)
  const { signal } = options
  const feeder = new PointFeeder(builder, { signal })
  for (const input of inputs) {
    signal?.throwIfAborted()
    const pause = feeder.add(input)
    if (pause) await pause
  }
  const placed = await builder.solve()
  const centres = await runTask(listCentres(builder, placed), signal)
  return { centres, estimate: placed.estimate }
}

function* listCentres({ shape, settings }: Placer, placed: Placement): Task<Point[]> {
  const list: Point[] = []
  for (let disc = 0; 2 * disc < placed.centres.length; disc++) {
    if (list.push(shape.centreAt(placed, disc, settings.sphere)) % CENTRES_PER_STEP === 0) yield
  }
  return list
}
