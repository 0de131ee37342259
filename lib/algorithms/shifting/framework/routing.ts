import { invalidOption } from '../../../errors.js'
import { BELOW_ONE, Grid } from '../../../geometry/grid.js'
import type { Settings } from '../../settings.js'
import { allShifts, randomShifts } from '../../shifts.js'

/** With more shifts than this in all, random ones are the default. */
const MOST_BY_DEFAULT = 64

/** How space is cut into windows, and what the shifting lemma says of their sum. */
export interface Routing {
  /** A window's side on each axis, in diameters. */
  sizes: number[]
  shifts: number[][]
  random: boolean
  /** Whether the problem is to maximise, for which each window drops its last diameter. */
  packing: boolean
  /** How far the sum of the windows' optima may be from the optimum. */
  factor: number
  /** The chance that one bound for one shift may be wrong. */
  failureProbability: number
}

export function routingFor(settings: Settings, sizes: number[]): Routing {
  const { problem, seed } = settings
  const packing = problem === 'independent-set' || problem === 'vertex-cover'
  if (packing && sizes[0] < 2) throw invalidOption('windowSize', `at least 2 for ${problem}`, 1)
  const count = product(sizes, (size) => size)
  const random = settings.shifts ? settings.shifts === 'random' : count > MOST_BY_DEFAULT
  // A vertex cover spends half its risk on counting the points, and random shifts half on luck.
  const risk = (1 - settings.confidence) / (problem === 'vertex-cover' ? 2 : 1) / (random ? 2 : 1)
  const shifts = random ? drawShifts(seed, Math.ceil(-Math.log2(risk)), sizes) : allShifts(sizes)
  const factor = packing
    ? packingFactor(sizes, random)
    : coveringFactor(sizes, random, problem === 'dominating-set' ? 2 : 1)
  return { sizes, shifts, random, packing, factor, failureProbability: risk / (2 * shifts.length) }
}

/** Finds a point's window at each shift, and its place there. */
export class Router {
  /** The result of `select`. */
  readonly key: Float64Array
  private readonly place: Float64Array
  private readonly grid: Grid
  private measured = false

  constructor(
    { radius, metric, dimensions }: Settings,
    private readonly routing: Routing,
  ) {
    this.grid = new Grid(radius, metric, dimensions)
    this.key = new Float64Array(dimensions)
    this.place = new Float64Array(dimensions)
  }

  /** Turns to the point that starts at `coords[at]`. */
  locate(coords: Float64Array, at: number): void {
    this.grid.locate(coords, at)
    this.measured = false
  }

  /** Finds its window at a shift. Returns false if the window drops it. */
  select(shift: number): boolean {
    const { key } = this
    const { cell } = this.grid
    const { sizes, shifts, packing } = this.routing
    const steps = shifts[shift]
    for (let axis = 0; axis < key.length; axis++) {
      const moved = cell[axis] + steps[axis]
      key[axis] = Math.floor(moved / sizes[axis])
      if (packing && moved + 1 === (key[axis] + 1) * sizes[axis]) return false
    }
    return true
  }

  /** Its place in the selected window, in radii from the corner. The array is reused. */
  offset(shift: number, coords: Float64Array, at: number): Float64Array {
    const { grid, key, place } = this
    const { sizes, shifts } = this.routing
    if (!this.measured) grid.measure(coords, at)
    this.measured = true
    for (let axis = 0; axis < key.length; axis++) {
      const whole = grid.cell[axis] + shifts[shift][axis] - key[axis] * sizes[axis]
      place[axis] = 2 * Math.min(whole + grid.fraction[axis], (whole + 1) * BELOW_ONE)
    }
    return place
  }
}

/** Each is good with probability ½. One that is drawn twice is kept once. */
function drawShifts(seed: number, count: number, sizes: number[]): number[][] {
  const drawn = randomShifts(seed, count, sizes.length).map((shift) =>
    shift.map((fraction, axis) => Math.floor(fraction * sizes[axis])),
  )
  return [...new Map(drawn.map((shift) => [shift.join(), shift])).values()]
}

/** How many windows a disc `width` diameters wide meets: on average, or at a median shift. */
function coveringFactor(sizes: number[], random: boolean, width: number): number {
  const mean = product(sizes, (size) => size + width) / product(sizes, (size) => size)
  const least = product(sizes, (size) => 1 + Math.floor(width / size))
  const most = product(sizes, (size) => 1 + Math.ceil(width / size))
  return random ? Math.min(most, least + 2 * (mean - least)) : mean
}

/** One over the share of an independent set that the windows keep. */
function packingFactor(sizes: number[], random: boolean): number {
  const mean = product(sizes, (size) => (size - 1) / size)
  const kept = random ? 1 - 2 * (1 - mean) : mean
  if (kept > 0) return 1 / kept
  throw invalidOption('shifts', `'all' for a packing with windowSize ${sizes[0]}`, 'random')
}

function product(sizes: number[], term: (size: number) => number): number {
  return sizes.reduce((result, size) => result * term(size), 1)
}
