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

/** Some points, with their weights unless all weigh 1. */
interface Run {
  coords: Float64Array
  weights?: number[]
}

export class PointRanker {
  private readonly validator: PointValidator
  private readonly reader: WeightReader
  private readonly sampler: GridSampler
  private rankOf?: (coords: Float64Array, at: number) => number
  /** The points that came before `rankBy`. They cannot be thinned until their ranks are known. */
  private readonly held: Run[] = []
  /** Those of the input that is being added. */
  private weights?: number[]
  private counts = [0]
  private weightless = 0
  private existingWeight = 0

  constructor(
    private readonly settings: Settings,
    limit: number,
    weighing: WeightOptions = {},
  ) {
    this.reader = new WeightReader(weighing)
    this.sampler = new GridSampler(limit)
    this.validator = new PointValidator(settings, (coords, from, to) => {
      const run = { coords: coords.slice(2 * from, 2 * to), weights: this.weights }
      if (this.rankOf) this.rank(run)
      else this.held.push(run)
    })
  }

  get records(): number {
    return this.validator.records
  }

  add(input: Point | PointBatch): void {
    this.weights = this.reader.read(input, this.records)
    this.validator.add(input)
    // A single point must not wait in the validator, where it would be parted from its weight.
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
    const { counts, weightless, existingWeight } = this
    return { ...this.sampler.sample(), counts, weightless, existingWeight }
  }

  private rank({ coords, weights }: Run): void {
    for (let at = 0; at < coords.length; at += 2) {
      const weight = weights ? weights[at / 2] : 1
      if (!(weight > 0)) {
        this.weightless++
        continue
      }
      const rank = this.rankOf!(coords, at)
      if (rank === 0) this.existingWeight += weight
      this.counts[rank]++
      this.sampler.add(coords[at], coords[at + 1], rank)
    }
  }
}
