import { invalidOption } from '../../errors.js'
import type { ByteReader, ByteWriter } from '../../collections/bytes.js'
import { HyperLogLog } from '../../sketches/hyperloglog.js'
import { Hasher } from '../../collections/hash.js'
import type { Settings } from '../settings.js'
import { allShifts, randomShifts } from '../shifts.js'
import { budgetOf, checkFits, counterPrecision, fitPrecision } from '../sizing.js'
import type { Algorithm, Answer, State } from '../algorithm.js'
import { cellsFor, type Cells, type Locator } from './cells.js'

const DEFAULT_EPSILON = 0.02

/** How often one random shift may miss the ratio. This brings the square lattice under 2π. */
const MISS = 0.84

/** Locating a run of points and then counting it is faster than one loop that does both. */
const RUN_POINTS = 1024
const names = new Float64Array(2 * RUN_POINTS)
const hashes = new Int32Array(2 * RUN_POINTS)

interface Plan {
  shifts: number[][]
  /** The least count over the shifts is at most this many times the optimum. */
  factor: number
  /** The chance that one bound of one counter may be wrong. */
  failure: number
  precision: number
}

/** Counts the occupied cells of a lattice whose cells each fit in a disc. */
export const lattice: Algorithm = {
  scope: "problem 'cover', with any metric and dimensions or on the sphere",
  serves: ({ problem }) => problem === 'cover',

  tuning(settings) {
    const { sphere, metric, dimensions, epsilon, confidence } = settings
    const round = !sphere && metric === 'l2' && dimensions === 2
    if (settings.lattice === 'hexagonal' && !round) {
      throw invalidOption('lattice', "'square' except for L2 in the plane", settings.lattice)
    }
    const lattice = round ? (settings.lattice ?? 'hexagonal') : undefined
    const shifts = cellsFor({ ...settings, lattice }).mean && settings.shifts
    const windowSize = shifts === 'all' ? (settings.windowSize ?? 4) : undefined
    return { epsilon, confidence, lattice, shifts, windowSize }
  },

  create: (settings) => new LatticeState(settings),
}

class LatticeState implements State {
  readonly format = 1
  private readonly plan: Plan
  private readonly hasher: Hasher
  private readonly locators: Locator[]
  private readonly counters: HyperLogLog[]

  constructor(private readonly settings: Settings) {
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
    for (; from < to; from += RUN_POINTS) {
      const count = Math.min(to - from, RUN_POINTS)
      for (let shift = 0; shift < this.locators.length; shift++) {
        this.locators[shift](coords, from, from + count, names)
        this.hasher.pairs(names, 2, count, hashes)
        this.counters[shift].addAll(hashes, count)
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
    const { factor, failure } = this.plan
    const { shifts, confidence } = this.settings
    const counts = this.counters.map((counter) => counter.count(failure))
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

function planFor(settings: Settings, { most, mean }: Cells): Plan {
  const { dimensions, seed, epsilon, windowSize } = settings
  let risk = 1 - settings.confidence
  let shifts = randomShifts(seed, 1, dimensions)
  let factor = most
  if (mean && settings.shifts === 'random') {
    risk /= 2
    shifts = randomShifts(seed, Math.ceil(Math.log(risk) / Math.log(MISS)), dimensions)
    // Markov's inequality, for the cells that a disc meets beyond its first.
    factor = Math.min(most, 1 + (mean(1) - 1) / MISS)
  } else if (mean && windowSize !== undefined) {
    const steps = allShifts(Array(dimensions).fill(windowSize))
    shifts = steps.map((step) => step.map((index) => index / windowSize))
    factor = Math.min(most, mean(1 + 1 / windowSize))
  }
  const failure = risk / (2 * shifts.length)
  let precision = counterPrecision(epsilon ?? DEFAULT_EPSILON, failure)
  if (epsilon === undefined) precision = fitPrecision(precision, budgetOf(settings) / shifts.length)
  checkFits(settings, precision > 28 ? Infinity : shifts.length * HyperLogLog.bytesFor(precision))
  return { shifts, factor, failure, precision }
}
