/** The discs that a packing is solved against. They are the columns of the linear relaxation. */

import type { Csr } from '../../collections/csr.js'
import { IntList } from '../../collections/lists.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Items } from '../job.js'
import type { Packing } from '../lower/packing.js'
import { ENLARGED_RADIUS } from '../lower/set-families.js'
import { cellsOf } from '../spatial/cells.js'
import { selectItems, type NeighbourIndex } from '../spatial/neighbour-index.js'
import { anchorDiscs } from './anchors.js'
import { BOUND } from './tuning.js'

interface Disc {
  centre: ArrayLike<number>
  radius: number
  /** An item in the disc, from which the index finds the others. */
  anchor: number
  multiplier: number
}

export class DiscPool {
  /** The discs that were found overloaded since the pool was last listed. */
  private offers: (Disc & { load: number })[] = []
  /** The memory of the lists, which is reused from round to round. */
  private readonly members = new IntList()

  private constructor(
    private readonly index: NeighbourIndex,
    private discs: Disc[],
  ) {}

  /** Starts with a disc at one of the places in each cell of a grid that is as fine as memory allows. */
  static *seeded(index: NeighbourIndex, places: Items): Task<DiscPool> {
    // An item lies in about π / width² of those discs.
    const width = Math.max(BOUND.minSeedWidth, Math.sqrt((Math.PI * index.size) / BOUND.maxEntries))
    const { firsts } = yield* cellsOf(places.coords, width)
    const { coords } = yield* selectItems(places, firsts)
    const { anchors, centres } =
      places === index ? { anchors: firsts, centres: coords } : yield* anchorDiscs(index, coords)
    const discs = Array.from(anchors, (anchor, k) => ({
      centre: [centres[3 * k], centres[3 * k + 1], centres[3 * k + 2]],
      radius: ENLARGED_RADIUS,
      anchor,
      multiplier: 0,
    }))
    return new DiscPool(index, discs)
  }

  offer(centre: number[], radius: number, anchor: number, load: number): void {
    this.offers.push({ centre, radius, anchor, multiplier: 0, load })
  }

  /** Lists the items in each disc. It drops the discs that weights within `caps` cannot overload. */
  *list(caps: Float64Array): Task<Csr> {
    const { index, members } = this
    const [first, near] = [new IntList(), new IntList()]
    const centre = new Float64Array(3)
    const discs = this.discs.concat(yield* this.takeOffers())
    this.discs = []
    first.push((members.length = 0))
    for (const disc of discs) {
      if (index.meter.shouldYield()) yield
      centre.set(disc.centre)
      index.around(index.groupOf[disc.anchor], centre, disc.radius, near)
      let load = 0
      for (let k = 0; k < near.length; k++) load += caps[near.values[k]]
      if (load <= 1) continue
      members.reserve(members.length + near.length)
      members.values.set(near.view(), members.length)
      first.push((members.length += near.length))
      this.discs.push(disc)
    }
    return { first: first.view(), members: members.view() }
  }

  /** Gives a packing of the listed discs the multipliers that the last one ended with. */
  restore({ multipliers }: Packing): void {
    this.discs.forEach((disc, k) => (multipliers[k] = disc.multiplier))
  }

  /** Remembers the multipliers, and drops the discs that have none and are far from full. */
  prune(packing: Packing): void {
    this.discs = this.discs.filter((disc, k) => {
      disc.multiplier = packing.multipliers[k]
      return disc.multiplier > 0 || packing.load(k) > BOUND.loadToStay
    })
  }

  /** Overloaded discs come in clusters, so only the worst in each cell of a grid is taken. */
  private *takeOffers(): Task<Disc[]> {
    const offers = this.offers.sort((a, b) => b.load - a.load)
    this.offers = []
    const centres = new Float64Array(3 * offers.length)
    offers.forEach(({ centre }, k) => centres.set(centre, 3 * k))
    const { firsts } = yield* cellsOf(centres, BOUND.offerWidth)
    return Array.from(firsts, (k) => offers[k])
  }
}
