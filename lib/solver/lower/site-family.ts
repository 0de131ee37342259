import type { Csr } from '../../collections/csr.js'
import { IntList } from '../../collections/lists.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Sites } from '../job.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { DENSE_SITES } from '../tuning.js'
import { SetCollector } from './set-collector.js'
import { ENLARGED_RADIUS, type SetFamily } from './set-families.js'

/** The discs whose centres are sites. */
export class SiteFamily implements SetFamily {
  private readonly near = new IntList()

  constructor(
    private readonly witnesses: NeighbourIndex,
    private readonly sites: Sites,
  ) {}

  /** Whether a typical witness is within reach of very many sites. */
  isDense(): boolean {
    const { size, slack } = this.witnesses
    let excess = 0
    for (let item = 0; item < size; item += Math.ceil(size / DENSE_SITES.samples)) {
      if (slack[item] < Infinity) excess += this.sitesNear(item).length - DENSE_SITES.perItem
    }
    return excess > 0
  }

  *list(chosen: Int32Array): Task<Csr> {
    const { meter } = this.witnesses
    const heldBy = new Map<number, number[]>()
    for (let position = 0; position < chosen.length; position++) {
      for (const site of this.sitesNear(chosen[position])) {
        if (!heldBy.get(site)?.push(position)) heldBy.set(site, [position])
      }
      meter.steps += 8 * this.near.length
      if (meter.shouldYield()) yield
    }
    const sets = new SetCollector(chosen.length)
    for (const members of heldBy.values()) {
      sets.add(members, members.length)
      if (sets.full) yield* sets.flush()
    }
    return yield* sets.finish()
  }

  locate(items: Int32Array, from: number, to: number, centre: Float64Array): number {
    const { witnesses } = this
    const { coords, slack } = this.sites
    let radius = ENLARGED_RADIUS
    const holds = (item: number): boolean =>
      witnesses.distance2(item, centre[0], centre[1], centre[2]) <=
      (radius + witnesses.slack[item]) ** 2
    const members = items.subarray(from, to)
    for (const site of this.sitesNear(items[from])) {
      for (let axis = 0; axis < 3; axis++) centre[axis] = coords[3 * site + axis]
      radius = ENLARGED_RADIUS + slack[site]
      if (members.every(holds)) break
    }
    return radius
  }

  /** The sites whose discs may hold a point of a witness. The next call overwrites the result. */
  private sitesNear(item: number): Int32Array {
    const { coords, slack, meter } = this.witnesses
    meter.steps += this.sites.near(coords, 3 * item, ENLARGED_RADIUS + slack[item], true, this.near)
    return this.near.view()
  }
}
