import { IntList } from '../../collections/lists.js'
import type { Sites } from '../job.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { MAX_SITE_TESTS } from '../tuning.js'
import { COVER_RADIUS, discBuilder, type DiscBuilder } from './disc-builders.js'
import type { SetBuilder } from './set-builder.js'

/** Builds a disc whose centre is a site. `choices` has the sites that hold every item so far. */
export class SiteBuilder implements SetBuilder {
  readonly centre: Float64Array
  private readonly disc: DiscBuilder
  private readonly choices = new IntList()

  constructor(
    private readonly index: NeighbourIndex,
    private readonly sites: Sites,
  ) {
    this.disc = discBuilder(index)
    this.centre = this.disc.centre
  }

  candidates(item: number, out: IntList): void {
    this.disc.candidates(item, out)
  }

  /** Each candidate is tested against each choice, so with many of both only some sites are chosen from. */
  start(item: number, candidates: IntList): void {
    const { choices } = this
    sitesHolding(this.index, item, this.sites, choices)
    const { values, length } = choices
    choices.length = Math.min(length, Math.ceil(MAX_SITE_TESTS / candidates.length))
    for (let k = 0; k < choices.length; k++) {
      values[k] = values[Math.floor(((k + 0.5) * length) / choices.length)]
    }
  }

  add(item: number): boolean {
    const { index } = this
    const { coords } = this.sites
    const { values, length } = this.choices
    const reach = COVER_RADIUS - index.slack[item]
    let kept = 0
    for (let k = 0; k < length; k++) {
      const at = 3 * values[k]
      const distance2 = index.distance2(item, coords[at], coords[at + 1], coords[at + 2])
      if (distance2 <= reach * reach) values[kept++] = values[k]
    }
    index.meter.steps += length
    if (kept > 0) this.choices.length = kept
    return kept > 0
  }

  finish(candidates: IntList, members: IntList): void {
    const at = 3 * this.choices.values[0]
    this.centre.set(this.sites.coords.subarray(at, at + 3))
    this.disc.listHeld(candidates, members)
  }
}

/** Lists the sites whose discs hold the whole of an item. */
export function sitesHolding(
  { coords, slack, meter }: NeighbourIndex,
  item: number,
  sites: Sites,
  out: IntList,
): void {
  meter.steps += sites.near(coords, 3 * item, COVER_RADIUS - slack[item], false, out)
}
