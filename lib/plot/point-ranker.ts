/**
 * Gives each point of a stream its rank (see `RankedPoints`), and thins the points. Thinning keeps the
 * highest rank in each cell, so a cell that has an uncovered point shows one, however many of the first
 * discs are drawn.
 */

import type { Settings } from '../algorithms/settings.js'
import { PointValidator } from '../api/point-validator.js'
import type { WeightOptions } from '../api/siting/options.js'
import { WeightReader } from '../api/siting/weights.js'
import { DiscIndex } from '../geometry/disc-index.js'
import type { Point, PointBatch } from '../points.js'
import { allCentres, type Discs, type RankedPoints } from './drawing.js'
import { GridSampler } from './grid-sampler.js'

export class PointRanker {
  private readonly validator: PointValidator
  private readonly reader: WeightReader
  private readonly sampler: GridSampler
  private rankOf?: (coords: Float64Array, at: number) => number
  /** The points that came before `rankBy`. They cannot be thinned until their ranks are known. */
  private readonly held: Float64Array[] = []
  /** Those of the input that is being added. */
  private weights?: number[]
  private counts = [0]
  private weightless = 0

  constructor(
    private readonly settings: Settings,
    limit: number,
    weighing: WeightOptions = {},
  ) {
    this.reader = new WeightReader(weighing)
    this.sampler = new GridSampler(limit)
    this.validator = new PointValidator(settings, (coords, from, to) => {
      const { weights } = this
      const all = coords.subarray(2 * from, 2 * to)
      const run = weights ? all.filter((_, at) => weights[at >> 1] > 0) : all
      this.weightless += (all.length - run.length) / 2
      if (this.rankOf) this.rank(run)
      else this.held.push(run.slice())
    })
  }

  get records(): number {
    return this.validator.records
  }

  add(input: Point | PointBatch): void {
    this.weights = this.reader.read(input, this.records)
    this.validator.add(input)
    if (this.weights) this.validator.flush()
  }

  /**
   * Ranks the points so far, and all later ones as they come, in bounded memory. `'any'` stands for discs
   * that are not placed yet but will cover every point. All ranks are then 0.
   */
  rankBy(discs: Discs | 'any'): void {
    if (discs === 'any') {
      this.rankOf = () => 0
    } else {
      const index = new DiscIndex(allCentres(discs), this.settings)
      const placed = discs.centres.coords.length / 2
      this.counts = new Array(placed + 2).fill(0)
      this.rankOf = (coords, at) => {
        const disc = index.find(coords, at, 'first')
        return disc < 0 ? placed + 1 : Math.max(0, disc + 1 - (index.size - placed))
      }
    }
    for (const run of this.held.splice(0)) this.rank(run)
  }

  /** Call it after `rankBy`. */
  finish(): RankedPoints {
    this.validator.flush()
    return { ...this.sampler.sample(), counts: this.counts, weightless: this.weightless }
  }

  private rank(coords: Float64Array): void {
    for (let at = 0; at < coords.length; at += 2) {
      const rank = this.rankOf!(coords, at)
      this.counts[rank]++
      this.sampler.add(coords[at], coords[at + 1], rank)
    }
  }
}
