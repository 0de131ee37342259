/** Trees of regions that hold every centre that a disc may have. separation.ts searches them. */

import { where } from '../../collections/lists.js'
import { squaredLength, type Shape } from '../../geometry/space.js'
import type { Items } from '../job.js'

/**
 * Every centre in a region is within `radius` of (x, y, z). The other fields are its tree's. A search
 * visits millions of regions, so it reuses these objects.
 */
export class Region {
  x = 0
  y = 0
  z = 0
  radius = Infinity
  /** For a cube, its middle and half its side. On the sphere the middle is not on the surface. */
  readonly middle = new Float64Array(3)
  half = 0
  /** For a group of sites, its place in the order of the tree. */
  from = 0
  to = 0
}

export interface RegionTree {
  /** The most parts that a region has. */
  readonly degree: number
  /** Makes a region hold every centre. Its radius stays infinite. */
  setRoot(root: Region): void
  /** Writes regions that together hold a region, and returns their number: 0 if it cannot be split. */
  split(region: Region, parts: { region: Region }[]): number
}

interface Box {
  low: number[]
  high: number[]
}

/** For centres anywhere: a quadtree in the plane, and on the sphere an octree. */
export class Cubes implements RegionTree {
  readonly degree: number

  constructor(
    private readonly shape: Shape,
    private readonly items: Items,
  ) {
    this.degree = shape.curvature === 0 ? 4 : 8
  }

  /** Its side is a power of two and its corner is whole, so that halving it rounds nothing. */
  setRoot(root: Region): void {
    const { coords, slack } = this.items
    const { low, high } = boundingBox(
      coords,
      where(slack.length, () => true),
    )
    // A disc that holds a point has its centre within 1 of it, and a slack is below 1.
    const extent = Math.max(...high.map((value, axis) => value - low[axis])) + 6
    root.half = 2 ** Math.ceil(Math.log2(extent / 2))
    root.middle.set(low.map((value) => Math.floor(value - 2) + root.half))
  }

  split({ middle, half }: Region, parts: { region: Region }[]): number {
    const step = half / 2
    let count = 0
    for (let corner = 0; corner < this.degree; corner++) {
      const { region } = parts[count]
      region.half = step
      for (let axis = 0; axis < 3; axis++) {
        region.middle[axis] = middle[axis] + (corner & (1 << axis) ? step : -step)
      }
      if (this.degree === 4 ? this.fitSquare(region) : this.fitSurface(region)) count++
    }
    return count
  }

  private fitSquare(region: Region): true {
    region.x = region.middle[0]
    region.y = region.middle[1]
    region.radius = region.half * (this.shape.kind === 'square' ? 1 : Math.SQRT2)
    return true
  }

  /** Fits a region around the part of the sphere's surface in its cube, if there is such a part. */
  private fitSurface(region: Region): boolean {
    const { middle, half } = region
    const surface = 1 / this.shape.curvature
    const margin = (surface + half) * 2 ** -44
    if (lengthOf(middle, -half) > surface + margin) return false
    if (lengthOf(middle, half) < surface - margin) return false
    // Let m be the middle, and p the place on the surface at a height t above it. For any q on the
    // surface, the law of cosines gives |q − p|² = (|q − m|² − t²) × surface / |m|. A large cube may
    // hold the sphere's centre, so it keeps m.
    const length = half > surface / 4 ? surface : lengthOf(middle, 0)
    const scale = surface / length
    const radius2 = Math.max(0, 3 * (half + margin) ** 2 - (surface - length) ** 2) * scale
    region.x = scale * middle[0]
    region.y = scale * middle[1]
    region.z = scale * middle[2]
    region.radius = Math.sqrt(radius2) + margin
    return true
  }
}

/** The distance from the origin after each coordinate has moved away from 0, or towards it. */
function lengthOf(place: Float64Array, outwards: number): number {
  let sum = 0
  for (let axis = 0; axis < 3; axis++) sum += Math.max(0, Math.abs(place[axis]) + outwards) ** 2
  return Math.sqrt(sum)
}

/** For centres at sites: a k-d tree, which halves the longest side of the sites' bounding box. */
export class SiteGroups implements RegionTree {
  readonly degree = 2
  private readonly order: Int32Array

  constructor(
    private readonly shape: Shape,
    private readonly sites: Items,
  ) {
    this.order = where(sites.slack.length, () => true)
  }

  setRoot(root: Region): void {
    root.to = this.order.length
  }

  split({ from, to, radius }: Region, parts: { region: Region }[]): number {
    const { order } = this
    const { coords } = this.sites
    const { low, high } = boundingBox(coords, order.subarray(from, to))
    const sides = high.map((value, axis) => value - low[axis])
    const axis = sides.indexOf(Math.max(...sides))
    const cut = low[axis] + sides[axis] / 2
    let middle = from
    for (let k = from; k < to; k++) {
      const site = order[k]
      if (coords[3 * site + axis] >= cut) continue
      order[k] = order[middle]
      order[middle++] = site
    }
    // The root gets a part even if all sites coincide, because it has no middle of its own.
    if (middle === from && radius < Infinity) return 0
    this.fit(parts[0].region, middle, to)
    if (middle === from) return 1
    this.fit(parts[1].region, from, middle)
    return 2
  }

  private fit(region: Region, from: number, to: number): void {
    const { coords, slack } = this.sites
    const sites = this.order.subarray(from, to)
    const { low, high } = boundingBox(coords, sites)
    const [x, y, z] = low.map((value, axis) => value + (high[axis] - value) / 2)
    let radius = 0
    for (const site of sites) {
      const distance2 = squaredLength(
        this.shape,
        coords[3 * site] - x,
        coords[3 * site + 1] - y,
        coords[3 * site + 2] - z,
      )
      radius = Math.max(radius, Math.sqrt(distance2) + slack[site])
    }
    Object.assign(region, { x, y, z, radius, from, to })
  }
}

function boundingBox(coords: Float64Array, items: Int32Array): Box {
  const low = [Infinity, Infinity, Infinity]
  const high = [-Infinity, -Infinity, -Infinity]
  for (let k = 0; k < items.length; k++) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], coords[3 * items[k] + axis])
      high[axis] = Math.max(high[axis], coords[3 * items[k] + axis])
    }
  }
  return { low, high }
}
