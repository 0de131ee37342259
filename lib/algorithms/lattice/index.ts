// The `lattice` algorithm. It tiles space with cells that each fit in a disc, and counts the
// occupied cells with a HyperLogLog. One disc per occupied cell is a cover, so the count N is an
// upper bound. If a disc meets at most M cells, any cover needs N / M discs, which is the lower
// bound.
//
// With the option `shifts` it counts on several shifted copies of the lattice and takes the least
// count. The mean number of cells that a disc meets then takes the place of the maximum.
//
// Source: Liaw, Liu and Reiss, "Approximation Schemes for Covering and Packing in the Streaming
// Model" (CCCG 2018), section 6. docs/algorithms.md derives M for each kind of cell.

import type { ByteReader, ByteWriter } from '../../collections/bytes.js'
import { Hasher } from '../../collections/hash.js'
import { invalidOption } from '../../errors.js'
import { RUN_POINTS, threadRun } from '../../kernels/run.js'
import { HyperLogLog } from '../../sketches/hyperloglog.js'
import type { Algorithm, Answer, State } from '../algorithm.js'
import { cellsFor, type Locator } from './cells.js'
import type { LatticeSettings } from './options.js'
import { planFor, type LatticePlan } from './plan.js'

/** With `shifts: 'all'`, the default number of evenly spaced shifts on each axis. */
const DEFAULT_SHIFTS_PER_AXIS = 4

export const lattice: Algorithm<State, LatticeSettings> = {
  scope: "problem 'cover', with any metric and dimensions or on the sphere",
  serves: ({ problem }) => problem === 'cover',

  tuning(settings) {
    const { sphere, metric, dimensions, epsilon, confidence } = settings
    const euclideanPlane = !sphere && metric === 'l2' && dimensions === 2
    if (settings.lattice === 'hexagonal' && !euclideanPlane) {
      throw invalidOption('lattice', "'square' except for L2 in the plane", settings.lattice)
    }
    const lattice = euclideanPlane ? (settings.lattice ?? 'hexagonal') : undefined
    // Options that have no effect are dropped, so that they cannot keep two sketches from merging.
    const shifts = cellsFor({ ...settings, lattice }).meanPerDisc && settings.shifts
    const windowSize =
      shifts === 'all' ? (settings.windowSize ?? DEFAULT_SHIFTS_PER_AXIS) : undefined
    return { epsilon, confidence, lattice, shifts, windowSize }
  },

  create: (settings) => new LatticeState(settings),
}

class LatticeState implements State {
  readonly format = 1
  private readonly plan: LatticePlan
  private readonly hasher: Hasher
  /** There is one locator and one counter for each shift. */
  private readonly locators: Locator[]
  private readonly counters: HyperLogLog[]

  constructor(private readonly settings: LatticeSettings) {
    const cells = cellsFor(settings)
    const { shifts, precision } = (this.plan = planFor(settings, cells))
    this.hasher = new Hasher(settings.seed, 0)
    this.locators = shifts.map(cells.locator)
    this.counters = shifts.map(() => new HyperLogLog(precision))
  }

  get bytes(): number {
    return this.counters.reduce((sum, { bytes }) => sum + bytes, 0)
  }

  add(coords: Float64Array, from: number, to: number): void {
    const run = threadRun()
    for (; from < to; from += RUN_POINTS) {
      run.count = Math.min(to - from, RUN_POINTS)
      for (let shift = 0; shift < this.locators.length; shift++) {
        this.locators[shift](coords, from, run)
        this.hasher.pairs(run, run.cellColumns, run.cellRows, run.cellHashes)
        this.counters[shift].addAll(run, run.cellHashes)
      }
    }
  }

  merge(other: LatticeState): void {
    this.counters.forEach((counter, i) => counter.merge(other.counters[i]))
  }

  write(out: ByteWriter): void {
    for (const counter of this.counters) counter.write(out)
  }

  read(input: ByteReader): void {
    for (const counter of this.counters) counter.read(input)
  }

  async solve(): Promise<Answer> {
    const { factor, failureProbability } = this.plan
    const { shifts, confidence } = this.settings
    const counts = this.counters.map((counter) => counter.count(failureProbability))
    // Every shift gives a cover, so the smallest count is the best.
    const [lower, estimate, upper] = (['lower', 'estimate', 'upper'] as const).map((figure) =>
      Math.min(...counts.map((count) => count[figure])),
    )
    const complete = counts.every(({ exact }) => exact)
    return {
      estimate,
      lower: lower / factor,
      upper,
      confidence: upper === 0 || (complete && shifts !== 'random') ? 1 : confidence,
      complete,
      ratio: upper === 0 ? factor : factor * (upper / lower),
    }
  }
}
