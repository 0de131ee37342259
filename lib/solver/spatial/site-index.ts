/**
 * Finds the sites near a place. The sites are numbered strip by strip, as strips.ts describes, so a
 * query takes a binary search in each strip that it crosses.
 */

import type { IntList } from '../../collections/lists.js'
import { squaredLength, type Shape } from '../../geometry/space.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Items, Sites } from '../job.js'
import { selectItems } from './neighbour-index.js'
import { orderByStrips, stripKey, type StripOrder } from './strips.js'

/** In radii. Most queries reach one radius, and so cross three strips in the plane. */
const STRIP_WIDTH = 1

/** A query looks this much further than its limit, so that rounding cannot hide a site from it. */
const MARGIN = 0.001

export class SiteIndex implements Sites {
  readonly coords: Float64Array
  readonly slack: Float64Array
  private readonly maxSlack: number

  private constructor(
    private readonly shape: Shape,
    sites: Items,
    private readonly order: StripOrder,
  ) {
    this.coords = sites.coords
    this.slack = sites.slack
    this.maxSlack = sites.slack.reduce((most, slack) => Math.max(most, slack), 0)
  }

  static *of(shape: Shape, sites: Items): Task<SiteIndex> {
    const order = yield* orderByStrips(sites.coords, STRIP_WIDTH)
    return new SiteIndex(shape, yield* selectItems(sites, order.source), order)
  }

  /** For each site, its position in the input. */
  get source(): Int32Array {
    return this.order.source
  }

  near(coords: Float64Array, at: number, limit: number, withSlack: boolean, out: IntList): number {
    const range = limit + (withSlack ? this.maxSlack : 0) + MARGIN
    const depth = this.shape.curvature === 0 ? 0 : range
    const y = coords[at + 1]
    const z = coords[at + 2]
    let steps = 0
    out.length = 0
    for (
      let layer = Math.floor((z - depth) / STRIP_WIDTH);
      layer * STRIP_WIDTH <= z + depth;
      layer++
    ) {
      for (let row = Math.floor((y - range) / STRIP_WIDTH); row * STRIP_WIDTH <= y + range; row++) {
        const strip = this.order.stripsByKey.get(stripKey(row, layer))
        steps += 12
        if (strip === undefined) continue
        const from = this.firstBeyond(strip, coords[at] - range)
        const to = this.firstBeyond(strip, coords[at] + range)
        steps += to - from
        out.reserve(out.length + to - from)
        for (let site = from; site < to; site++) {
          const reach = withSlack ? limit + this.slack[site] : limit
          out.values[out.length] = site
          out.length += Number(this.distance2(site, coords, at) <= reach * reach)
        }
      }
    }
    return steps
  }

  /** The square of the distance from a site to the place at `place[at]`. */
  distance2(site: number, place: Float64Array, at: number): number {
    const { coords } = this
    const dx = place[at] - coords[3 * site]
    const dy = place[at + 1] - coords[3 * site + 1]
    const dz = place[at + 2] - coords[3 * site + 2]
    return squaredLength(this.shape, dx, dy, dz)
  }

  /** The first site of a strip whose x is greater than the given one. */
  private firstBeyond(strip: number, x: number): number {
    let low = this.order.first[strip]
    let high = this.order.first[strip + 1]
    while (low < high) {
      const middle = (low + high) >>> 1
      if (this.coords[3 * middle] > x) high = middle
      else low = middle + 1
    }
    return low
  }
}
