import { IntList } from '../../collections/lists.js'
import type { Random } from '../../collections/random.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import type { SearchState } from '../upper/search-state.js'
import { ANNEALING } from './tuning.js'

/** Draws the uncovered item that a move is to cover. */
export class PivotSampler {
  /** For each item, its weight together with that of all earlier items. */
  private readonly cumulative: Float64Array
  private readonly near = new IntList()

  constructor(
    private readonly index: NeighbourIndex,
    private readonly state: SearchState,
    private readonly random: Random,
  ) {
    let sum = 0
    this.cumulative = state.weights.map((weight) => (sum += weight))
  }

  /** Some item must be uncovered. */
  draw(): number {
    const { state, random } = this
    let item = -1
    if (random.fraction() < ANNEALING.shiftShare) item = this.besideDisc()
    for (let draw = 0; item < 0 && draw < ANNEALING.weightedDraws; draw++) item = this.byWeight()
    return item >= 0 ? item : state.uncovered.values[random.below(state.uncovered.length)]
  }

  /** An item drawn in proportion to its weight, or −1 if that item is covered. */
  private byWeight(): number {
    const { cumulative } = this
    const target = this.random.fraction() * cumulative[cumulative.length - 1]
    let low = 0
    for (let high = cumulative.length - 1; low < high;) {
      const middle = (low + high) >>> 1
      if (cumulative[middle] > target) high = middle
      else low = middle + 1
    }
    this.index.meter.steps += 20
    return this.state.coverCount[low] === 0 ? low : -1
  }

  /** An item just outside a random disc, which a small shift would take in, or −1 if there is none. */
  private besideDisc(): number {
    const { index, state, random, near } = this
    const disc = state.sets[random.below(state.sets.length)]
    if (!disc?.present || disc.size === 0) return -1
    const gap = ANNEALING.maxShift * random.fraction() ** 2
    index.around(index.groupOf[disc.anchor], Float64Array.from(disc.centre), 1 + gap, near)
    let uncovered = 0
    for (let k = 0; k < near.length; k++) {
      if (state.coverCount[near.values[k]] === 0) near.values[uncovered++] = near.values[k]
    }
    return uncovered > 0 ? near.values[random.below(uncovered)] : -1
  }
}
