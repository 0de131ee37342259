/**
 * Places discs that cover every point. `cover`, `udcCover` and `udc cover` all use `CoverBuilder`,
 * which runs the adaptive algorithm and asks it for the centres as well as their number.
 */

import type { AdaptiveState } from '../algorithms/adaptive/adaptive-state.js'
import { adaptive } from '../algorithms/adaptive/index.js'
import { algorithmFor } from '../algorithms/registry.js'
import type { Settings } from '../algorithms/settings.js'
import { invalidOption, UdcError } from '../errors.js'
import { isBatch, type GeoPoint, type PlanePoint, type Point, type PointBatch } from '../points.js'
import { runTask, type Task } from '../runtime/scheduler.js'
import { PointFeeder } from './feeder.js'
import { checkNames, type SketchOptions } from './options.js'
import {
  openSketchWith,
  type CoreSketch,
  type EstimateOptions,
  type SketchEstimate,
} from './sketch.js'

/** Enough to keep sixteen million points exactly, at 16 bytes each. */
const DEFAULT_MAX_BYTES = 256 * 2 ** 20

/** How many centres are handed out between two readings of the clock. */
export const CENTRES_PER_STEP = 1024

export interface CoverOptions extends Pick<
  SketchOptions,
  'radius' | 'metric' | 'effort' | 'windowSize' | 'seed' | 'signal'
> {
  /** The cap on the state. A cover cannot sample, so past the cap it fails. Default 256 MiB. */
  maxBytes?: number | string
}

/** The discs that cover some points. Rounding a centre may leave a point uncovered. */
export interface Cover<Centre extends Point = Point> {
  /** The centre of each disc, in the shape of the first point. */
  centres: Centre[]
  /** Its `upper` is the number of centres, and no cover has fewer than its `lower`. */
  estimate: SketchEstimate
}

/** The shape of the centres for an input of type `Input`. A batch says its shape only when it runs. */
type CentreFor<Input> = Input extends readonly number[]
  ? [number, number]
  : Input extends PointBatch | (PlanePoint & GeoPoint)
    ? PlanePoint | GeoPoint
    : Input extends GeoPoint
      ? GeoPoint
      : PlanePoint

type PointFactory = (x: number, y: number) => Point

export interface PlacedCover {
  /** The x and y, or longitude and latitude, of each of `estimate.upper` discs in turn. */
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
  /** Makes a point in the shape of the first one that was added. */
  private createPoint?: PointFactory

  /** `own` is the table of the caller's own options. */
  constructor(options: SketchOptions = {}, own?: object) {
    checkNames(options, own)
    const { algorithm = 'adaptive', problem = 'cover', restore } = options
    if (algorithm !== 'adaptive')
      throw invalidOption('algorithm', "'adaptive' for a cover", algorithm)
    if (problem !== 'cover') throw invalidOption('problem', "'cover' for a cover", problem)
    const maxBytes = options.maxBytes ?? (restore ? undefined : DEFAULT_MAX_BYTES)
    this.sketch = openSketchWith(adaptiveFor, { ...options, algorithm, problem, maxBytes }, own)
    this.settings = this.sketch.settings
    this.checkComplete()
  }

  get records(): number {
    return this.sketch.records
  }

  add(input: Point | PointBatch): void {
    this.sketch.add(input)
    this.checkComplete()
    if (this.records > 0) this.createPoint ??= factoryFor(input, this.settings.sphere)
  }

  async solve(options: EstimateOptions = {}): Promise<PlacedCover> {
    let centres!: Float64Array
    const estimate = await this.sketch.report(options, async (context) => {
      this.checkComplete()
      const solved = await this.sketch.state.solveCertain(context, true)
      centres = solved.centres
      return solved.answer
    })
    return { centres, estimate }
  }

  /** The centre of one disc of a cover from `solve`, in the shape of the first point. */
  centreAt(centres: Float64Array, disc: number): Point {
    // With `restore` there can be discs although no point was added.
    const create = this.createPoint ?? (this.settings.sphere ? geoPoint : planePoint)
    return create(centres[2 * disc], centres[2 * disc + 1])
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

const arrayPoint: PointFactory = (x, y) => [x, y]
const planePoint: PointFactory = (x, y) => ({ x, y })
const geoPoint: PointFactory = (lon, lat) => ({ lon, lat })

function factoryFor(input: Point | PointBatch, sphere: boolean): PointFactory {
  if (isBatch(input)) return input.geographic ? geoPoint : planePoint
  if (Array.isArray(input) || ArrayBuffer.isView(input)) return arrayPoint
  // A record may carry both pairs. This takes the pair that `PointValidator` reads.
  const { x, lon } = input as Partial<PlanePoint & GeoPoint>
  return lon !== undefined && (sphere || x === undefined) ? geoPoint : planePoint
}

/**
 * Places discs that cover every point, without holding the event loop. It takes an iterable of
 * points or batches, or one batch. The centres have the shape of the first point.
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
  const builder = new CoverBuilder(options)
  const { signal } = options
  const feeder = new PointFeeder(builder, { signal })
  for (const input of inputs) {
    signal?.throwIfAborted()
    const pause = feeder.add(input)
    if (pause) await pause
  }
  const placed = await builder.solve()
  const centres = await runTask(listCentres(builder, placed.centres), signal)
  return { centres, estimate: placed.estimate }
}

function* listCentres(builder: CoverBuilder, centres: Float64Array): Task<Point[]> {
  const list: Point[] = []
  for (let disc = 0; 2 * disc < centres.length; disc++) {
    if (list.push(builder.centreAt(centres, disc)) % CENTRES_PER_STEP === 0) yield
  }
  return list
}
