/**
 * Finds good weights for the cells of a raster. They only approximately keep every disc within its
 * capacity, and packing.ts then makes them exactly do so.
 *
 * It maximises the sum of the weights less an exponential penalty on each disc's load, with discs
 * centred on a coarse grid. The penalty's slope acts as a price on each centre, and a cell's weight
 * is right when the mean price of the centres that reach it is 1. Each step multiplies the weights
 * towards that, with momentum (Polyak, 1964). The grid is shifted at random in every step, so that
 * the weights cannot hide between its centres.
 *
 * The centres that reach a cell form one run in each row of the grid. So loads are found by marking
 * the two ends of each run and summing along the rows, and prices are read from running sums.
 */

import { Random } from '../../../collections/random.js'
import type { Task } from '../../../runtime/scheduler.js'
import { shareAt, type Raster } from './raster.js'

/**
 * These were chosen on uniform points and on Britain's postcodes, at 300 to 5,000 points per disc.
 * The result is not sensitive to them: 4 or 8 centres per radius, a last sharpness from 40 to 200,
 * and a momentum from 0.7 to 0.93 all came within about 1% of it.
 */
const CENTRES_PER_RADIUS = 6
/** The penalty is exp(sharpness × overload). A soft one converges fast, and a sharp one is exact. */
const SHARPNESS = { first: 12, last: 150 }
const MOMENTUM = 0.8
const STEP_SIZE = 1.5

/** A cell's place between two centres is rounded to one of this many positions (phases) on each axis. */
const PHASES = 8

/** The first steps divide each mass by the mean load around it, which evens out the density. */
const EVENING_STEPS = 3

/** Momentum fades out over this last part of the steps, to let the noise of the shifts settle. */
const SETTLING = 1 / 6

/** Limits on a price, which keep one step from changing a mass too much. */
const MIN_PRICE = 1e-3
const MAX_LOG_PRICE = 12

/** Discs are taken to be `margin` larger than the raster says. */
export function* optimiseMasses(raster: Raster, margin: number, steps: number): Task<Float64Array> {
  const grid = new CentreGrid(raster, margin)
  const count = raster.cellColumns.length
  const masses = new Float64Array(count).fill(1)
  const velocities = new Float64Array(count)
  const means = new Float64Array(count)
  const random = new Random()
  for (let step = -EVENING_STEPS; step < steps; step++) {
    const progress = step / steps
    const sharpness =
      step < 0 ? 0 : SHARPNESS.first * (SHARPNESS.last / SHARPNESS.first) ** progress
    grid.shift(random.below(PHASES), random.below(PHASES))
    grid.markLoads(masses)
    yield
    grid.sumPrices(sharpness)
    grid.readMeanPrices(means)
    if (step < 0) divide(masses, means)
    else descend(masses, velocities, means, sharpness, Math.min(1, (1 - progress) / SETTLING))
    yield
  }
  return masses
}

function divide(masses: Float64Array, means: Float64Array): void {
  for (let k = 0; k < masses.length; k++) masses[k] /= means[k]
}

/** One step towards a mean price of 1. `fading` scales the momentum. */
function descend(
  masses: Float64Array,
  velocities: Float64Array,
  prices: Float64Array,
  sharpness: number,
  fading: number,
): void {
  const momentum = MOMENTUM * fading
  for (let k = 0; k < masses.length; k++) {
    const push = (STEP_SIZE * Math.log(prices[k] + MIN_PRICE)) / sharpness
    velocities[k] = momentum * velocities[k] - push
    masses[k] = Math.min(1, masses[k] * Math.exp(velocities[k]))
  }
}

/** A square grid of disc centres over a window and its surroundings, stored row by row. */
class CentreGrid {
  /** How many centres lie before the window on each axis. */
  private readonly pad: number
  private readonly size: number
  /** It holds the marks of `markLoads`, and then the running sums of `sumPrices`. */
  private readonly values: Float64Array
  /** For each phase, the start and the end of each row's run, as offsets in `values`. */
  private readonly runs: Int32Array
  private readonly runLength: number
  private readonly centresPerDisc: Float64Array
  /** For each cell: the centre at its corner, and its phase. */
  private readonly origins: Int32Array
  private readonly phases: Int32Array
  /** One over `shareAt`, for each column and each row of centres. Their product scales a load. */
  private readonly inverseShares: [Float64Array, Float64Array]

  constructor(
    private readonly raster: Raster,
    margin: number,
  ) {
    const { side, square, cellColumns } = raster
    const reachU = (raster.reachU + margin) * CENTRES_PER_RADIUS
    const reachV = (raster.reachV + margin) * CENTRES_PER_RADIUS
    this.pad = Math.ceil(Math.max(reachU, reachV)) + 2
    const size = (this.size = side * CENTRES_PER_RADIUS + 2 * this.pad + 1)
    this.values = new Float64Array(size * size)
    const rows = Math.ceil(2 * reachV)
    this.runLength = 2 * rows
    this.runs = new Int32Array(PHASES ** 2 * this.runLength)
    this.centresPerDisc = new Float64Array(PHASES ** 2)
    for (let phase = 0, at = 0; phase < PHASES ** 2; phase++) {
      const u = ((phase % PHASES) + 0.5) / PHASES
      const v = (Math.floor(phase / PHASES) + 0.5) / PHASES
      for (let row = Math.ceil(v - reachV), k = 0; k < rows; k++, row++) {
        const rise = (row - v) / reachV
        const half = rise > 1 ? 0 : square ? reachU : reachU * Math.sqrt(1 - rise * rise)
        this.runs[at++] = row * size + Math.ceil(u - half)
        this.runs[at++] = row * size + Math.ceil(u + half)
        this.centresPerDisc[phase] += this.runs[at - 1] - this.runs[at - 2]
      }
    }
    this.origins = new Int32Array(cellColumns.length)
    this.phases = new Int32Array(cellColumns.length)
    this.inverseShares = [new Float64Array(size), new Float64Array(size)]
  }

  /** Moves the grid back by so many phases along each axis. */
  shift(byU: number, byV: number): void {
    const { cellColumns, cellRows, columns, rows, side, square, reachU, reachV } = this.raster
    const { origins, phases, pad, size } = this
    const perRadius = CENTRES_PER_RADIUS * PHASES
    const [scaleU, scaleV] = [(side * perRadius) / columns, (side * perRadius) / rows]
    for (let k = 0; k < origins.length; k++) {
      const u = (((cellColumns[k] + 0.5) * scaleU) | 0) + byU
      const v = (((cellRows[k] + 0.5) * scaleV) | 0) + byV
      origins[k] = (((v / PHASES) | 0) + pad) * size + ((u / PHASES) | 0) + pad
      phases[k] = (v % PHASES) * PHASES + (u % PHASES)
    }
    for (const [axis, by, reach] of [
      [0, byU, reachU],
      [1, byV, reachV],
    ]) {
      for (let centre = 0; centre < size; centre++) {
        const place = ((centre - pad) * PHASES - by) / perRadius
        this.inverseShares[axis][centre] =
          1 / (shareAt(Math.min(place, side - place), reach, square) + 1e-9)
      }
    }
  }

  /** Adds each mass at the start of each of its runs, and subtracts it at the end. */
  markLoads(masses: Float64Array): void {
    const { values, runs, runLength, origins, phases } = this
    values.fill(0)
    for (let k = 0; k < masses.length; k++) {
      const origin = origins[k]
      const mass = masses[k]
      for (let at = phases[k] * runLength, end = at + runLength; at < end; at += 2) {
        values[(origin + runs[at]) | 0] += mass
        values[(origin + runs[at + 1]) | 0] -= mass
      }
    }
  }

  /**
   * Replaces the marks by the sum of the prices before each centre in its row. With a sharpness of
   * 0, a centre's price is simply its load as a fraction of the window's share.
   */
  sumPrices(sharpness: number): void {
    const { values, size } = this
    const [inverseU, inverseV] = this.inverseShares
    for (let row = 0, at = 0; row < size; row++) {
      for (let column = 0, load = 0, sum = 0; column < size; column++, at++) {
        load += values[at]
        values[at] = sum
        // What is left here of the marks' rounding must not count as a load.
        if (load < 1e-9) continue
        const fullness = load * inverseV[row] * inverseU[column]
        if (sharpness === 0) sum += fullness
        // A disc that is half empty has next to no price, and `Math.exp` is slow.
        else if (fullness > 0.5)
          sum += Math.exp(Math.min(MAX_LOG_PRICE, sharpness * (fullness - 1)))
      }
    }
  }

  /** Writes the mean price of the centres that reach each cell. */
  readMeanPrices(prices: Float64Array): void {
    const { values, runs, runLength, origins, phases } = this
    for (let k = 0; k < prices.length; k++) {
      const origin = origins[k]
      let sum = 0
      for (let at = phases[k] * runLength, end = at + runLength; at < end; at += 2) {
        sum += values[origin + runs[at + 1]] - values[origin + runs[at]]
      }
      prices[k] = sum / this.centresPerDisc[phases[k]]
    }
  }
}
