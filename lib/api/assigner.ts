import { invalidOption, UdcError } from '../errors.js'
import { DiscIndex } from '../geometry/disc-index.js'
import { isBatch, type Point, type PointBatch } from '../points.js'
import { PointValidator } from './point-validator.js'
import type { Settings } from '../algorithms/settings.js'

/** Checks centres as points are checked, and gathers them into an index. */
export class CentreList {
  private readonly intake: PointValidator
  private readonly runs: Float64Array[] = []

  constructor(private readonly settings: Settings) {
    const { dimensions } = settings
    // GeoJSON says longitude and latitude even of a plane, so the points alone decide that.
    this.intake = new PointValidator({ ...settings, takesLonLat: true }, (coords, from, to) => {
      this.runs.push(coords.slice(from * dimensions, to * dimensions))
    })
  }

  get records(): number {
    return this.intake.records
  }

  add(input: Point | PointBatch): void {
    this.intake.add(input)
  }

  index(): DiscIndex {
    this.intake.flush()
    const centres = new Float64Array(this.records * this.settings.dimensions)
    this.runs.reduce((at, run) => (centres.set(run, at), at + run.length), 0)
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

/** Takes a point's disc, or −1, and the point as it was measured: `coords` from `at`. */
export type Verdict = (disc: number, coords: Float64Array, at: number) => void

/** Checks points as a sketch does, and gives a verdict on each before `add` returns. */
export class Assigner {
  private readonly intake: PointValidator

  constructor(index: DiscIndex, settings: Settings, verdict: Verdict) {
    const { dimensions } = settings
    this.intake = new PointValidator(settings, (coords, from, to) => {
      for (let at = from * dimensions; at < to * dimensions; at += dimensions) {
        verdict(index.find(coords, at), coords, at)
      }
    })
  }

  get records(): number {
    return this.intake.records
  }

  add(input: Point | PointBatch): void {
    this.intake.add(input)
    this.intake.flush()
  }
}
