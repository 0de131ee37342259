/** The best swap where a centre must be a site. It tries the sites that hold the pivot one by one. */

import { withCapacity } from '../../../collections/growable.js'
import { IntList } from '../../../collections/lists.js'
import type { Random } from '../../../collections/random.js'
import type { Sites } from '../../job.js'
import type { NeighbourIndex } from '../../spatial/neighbour-index.js'
import { SEARCH } from '../../tuning.js'
import { COVER_RADIUS } from '../disc-builders.js'
import type { SearchState } from '../search-state.js'
import { sitesHolding } from '../site-builder.js'
import { SwapMove } from './swap-move.js'

/** For each packed item: x, y, z, the square of its reach, and its weight. */
const STRIDE = 5

export class SiteSwap extends SwapMove {
  private readonly choices = new IntList()
  private bestSite = -1
  /**
   * The relevant items are packed together, because each is tested against many sites. List 0 has the
   * uncovered ones, and list k + 1 those that only the k-th removable disc holds.
   */
  private packed = new Float64Array(0)
  private first = new Int32Array(0)
  private listOfDisc = new Int32Array(0)

  constructor(
    index: NeighbourIndex,
    state: SearchState,
    random: Random,
    private readonly sites: Sites,
  ) {
    super(index, state, random)
  }

  protected findBest(): number {
    const { choices, random, scores, removable } = this
    const { sets } = this.state
    sitesHolding(this.index, this.pivot, this.sites, choices)
    this.pack()
    let best = -Infinity
    for (let tried = 0; choices.length > 0 && tried < SEARCH.maxSitesTried; tried++) {
      const drawn = random.below(choices.length)
      const site = choices.values[drawn]
      choices.values[drawn] = choices.values[--choices.length]
      const gain = this.weightHeld(0, site)
      for (let k = 0; k < removable.length; k++) {
        const disc = removable.values[k]
        // At best the new disc takes over all of the removed disc's loss.
        if (gain + scores[disc] + sets[disc].loss <= best) continue
        const value = gain + scores[disc] + this.weightHeld(k + 1, site)
        if (value <= best) continue
        best = value
        this.removed = disc
        this.bestSite = site
      }
    }
    return best
  }

  protected place(): void {
    const { builder, sites, bestSite } = this
    for (let axis = 0; axis < 3; axis++) builder.centre[axis] = sites.coords[3 * bestSite + axis]
    builder.listHeld(this.candidates, this.members)
  }

  /** Sorts the relevant items into their lists, with a counting sort. */
  private pack(): void {
    const { relevant, removable } = this
    const { coords, slack, meter } = this.index
    const { coverCount, coveredBy, weights, sets } = this.state
    const packed = (this.packed = withCapacity(this.packed, STRIDE * relevant.length))
    const first = (this.first = withCapacity(this.first, removable.length + 2))
    const listOfDisc = (this.listOfDisc = withCapacity(this.listOfDisc, sets.length))
    const listOf = (item: number): number => (coverCount[item] ? listOfDisc[coveredBy[item]] : 0)
    for (let k = 0; k < removable.length; k++) listOfDisc[removable.values[k]] = k + 1
    first.fill(0, 0, removable.length + 2)
    for (let k = 0; k < relevant.length; k++) first[listOf(relevant.values[k])] += STRIDE
    for (let list = 0; list <= removable.length; list++) first[list + 1] += first[list]
    for (let k = 0; k < relevant.length; k++) {
      const item = relevant.values[k]
      const at = (first[listOf(item)] -= STRIDE)
      packed[at] = coords[3 * item]
      packed[at + 1] = coords[3 * item + 1]
      packed[at + 2] = coords[3 * item + 2]
      packed[at + 3] = (COVER_RADIUS - slack[item]) ** 2
      packed[at + 4] = weights[item]
    }
    meter.steps += 3 * relevant.length
  }

  /** The weight of the items of one list that a disc at a site holds. */
  private weightHeld(list: number, site: number): number {
    const { packed, first } = this
    const { square, meter } = this.index
    const { coords } = this.sites
    const x = coords[3 * site]
    const y = coords[3 * site + 1]
    const z = coords[3 * site + 2]
    let sum = 0
    for (let at = first[list], end = first[list + 1]; at < end; at += STRIDE) {
      const dx = packed[at] - x
      const dy = packed[at + 1] - y
      const dz = packed[at + 2] - z
      const distance2 = square ? Math.max(dx * dx, dy * dy) : dx * dx + dy * dy + dz * dz
      sum += packed[at + 4] * Number(distance2 <= packed[at + 3])
    }
    meter.steps += 2 + ((first[list + 1] - first[list]) >> 3)
    return sum
  }
}
