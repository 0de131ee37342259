/** Finds the disc that covers each point. `assign` and `udc verify` are built on it. */

import type { Settings } from '../algorithms/settings.js'
import { invalidOption, UdcError } from '../errors.js'
import { DiscIndex } from '../geometry/disc-index.js'
import { isBatch, type Point, type PointBatch } from '../points.js'
import { resolveSettings, type SketchOptions } from './options.js'
import { PointValidator } from './point-validator.js'
import { parseMetres } from './units.js'

/**
 * The settings for checking discs. A sketch limits the radius on the sphere, but the smallest radius for
 * so many discs may be any distance, so here it is not limited.
 */
export function discSettings(options: SketchOptions, own?: object): Settings {
  const metres = typeof options?.radius === 'string' ? parseMetres(options.radius) : NaN
  if (!(metres > 0 && metres < Infinity)) return resolveSettings(options, own)
  return { ...resolveSettings({ ...options, radius: '1m' }, own), radius: metres }
}

/** Checks centres as points are checked, and gathers them into an index. */
export class CentreList {
  private readonly validator: PointValidator
  private readonly runs: Float64Array[] = []

  constructor(private readonly settings: Settings) {
    const { dimensions } = settings
    // GeoJSON calls its coordinates longitude and latitude even when they are in a plane. So centres
    // may always have that shape, and only the points are checked for a radius without a unit.
    this.validator = new PointValidator({ ...settings, takesLonLat: true }, (coords, from, to) => {
      this.runs.push(coords.slice(from * dimensions, to * dimensions))
    })
  }

  get records(): number {
    return this.validator.records
  }

  add(input: Point | PointBatch): void {
    this.validator.add(input)
  }

  index(): DiscIndex {
    this.validator.flush()
    const centres = new Float64Array(this.records * this.settings.dimensions)
    let at = 0
    for (const run of this.runs) {
      centres.set(run, at)
      at += run.length
    }
    return new DiscIndex(centres, this.settings)
  }
}

export function indexCentres(centres: Iterable<Point> | PointBatch, settings: Settings): DiscIndex {
  if (!isBatch(centres) && (typeof centres !== 'object' || !centres?.[Symbol.iterator])) {
    throw invalidOption('centres', 'an array of points or a batch', centres)
  }
  const list = new CentreList(settings)
  try {
    for (const centre of isBatch(centres) ? [centres] : centres) list.add(centre)
  } catch (error) {
    if (!(error instanceof UdcError)) throw error
    const details = { ...error, option: 'centres' }
    throw new UdcError(error.code, `in the centres, ${error.message}`, details)
  }
  return list.index()
}

/** Receives the index of a point's disc, or −1 if it has none. The point is in `coords` from `at`. */
export type AssignmentSink = (disc: number, coords: Float64Array, at: number) => void

/** Checks points as a sketch does, and tells the sink the disc of each before `add` returns. */
export class Assigner {
  private readonly validator: PointValidator

  constructor(index: DiscIndex, settings: Settings, sink: AssignmentSink) {
    const { dimensions } = settings
    this.validator = new PointValidator(settings, (coords, from, to) => {
      for (let at = from * dimensions; at < to * dimensions; at += dimensions) {
        sink(index.find(coords, at), coords, at)
      }
    })
  }

  get records(): number {
    return this.validator.records
  }

  add(input: Point | PointBatch): void {
    this.validator.add(input)
    this.validator.flush()
  }
}
