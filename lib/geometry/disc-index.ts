import { TOLERANCE, type Metric } from './space.js'
import { EARTH_RADIUS } from './sphere.js'

export interface Discs {
  /** In metres on the sphere. */
  radius: number
  sphere: boolean
  metric: Metric
  dimensions: number
}

const DEGREE = Math.PI / 180

/**
 * Finds the disc that covers a point. It checks the solvers' work, so it measures with the
 * textbook formulas on the user's own coordinates, and uses none of their frames or windows.
 */
export class DiscIndex {
  readonly size: number
  /** A covering centre is at most this far along each axis of the grid. */
  private readonly reach: number
  /** Bucket b holds the discs `members[starts[b]]` up to `members[starts[b + 1]]`. */
  private readonly starts: Uint32Array
  private readonly members: Uint32Array
  private readonly mask: number
  private readonly axes: number
  private readonly place = new Float64Array(3)
  private readonly low = new Float64Array(3)
  private readonly high = new Float64Array(3)

  constructor(
    private readonly centres: Float64Array,
    private readonly discs: Discs,
  ) {
    const { radius, sphere, dimensions } = discs
    this.size = centres.length / dimensions
    // The sphere's grid is of unit vectors, so it has no poles and no seam. A chord is no longer than its arc.
    this.axes = sphere ? 3 : Math.min(3, dimensions)
    this.reach = 1.001 * (sphere ? radius / EARTH_RADIUS : radius)
    this.mask = 2 ** Math.ceil(Math.log2(2 * this.size + 2)) - 1
    this.starts = new Uint32Array(this.mask + 2)
    this.members = new Uint32Array(this.size)
    const buckets = this.members.map((_, disc) => {
      this.locate(centres, disc * dimensions, 0)
      return this.bucket(this.low[0], this.low[1], this.low[2])
    })
    for (const bucket of buckets) this.starts[bucket]++
    for (let b = 1; b < this.starts.length; b++) this.starts[b] += this.starts[b - 1]
    buckets.forEach((bucket, disc) => (this.members[--this.starts[bucket]] = disc))
  }

  /** The nearest disc that covers the point at `coords[at]`, the first of equals, or −1. */
  find(coords: Float64Array, at: number): number {
    const { low, high, starts, members } = this
    this.locate(coords, at, this.reach)
    let best = -1
    let least = this.discs.radius * (1 + TOLERANCE)
    for (let i = low[0]; i <= high[0]; i++) {
      for (let j = low[1]; j <= high[1]; j++) {
        for (let k = low[2]; k <= high[2]; k++) {
          const bucket = this.bucket(i, j, k)
          for (let m = starts[bucket]; m < starts[bucket + 1]; m++) {
            const disc = members[m]
            const distance = this.distance(disc, coords, at)
            if (distance < least || (distance === least && (best < 0 || disc < best))) {
              best = disc
              least = distance
            }
          }
        }
      }
    }
    return best
  }

  /** From a disc's centre to the point at `coords[at]`, in the unit of the radius. */
  distance(disc: number, coords: Float64Array, at: number): number {
    const { centres } = this
    const { sphere, metric, dimensions, radius } = this.discs
    const from = disc * dimensions
    if (sphere) return haversine(centres[from], centres[from + 1], coords[at], coords[at + 1])
    let total = 0
    for (let axis = 0; axis < dimensions; axis++) {
      // In radii, so that squares neither overflow nor vanish.
      const gap = Math.abs(centres[from + axis] - coords[at + axis]) / radius
      total = metric === 'linf' ? Math.max(total, gap) : total + (metric === 'l1' ? gap : gap * gap)
    }
    return radius * (metric === 'l2' ? Math.sqrt(total) : total)
  }

  /** Sets `low` and `high` to the range of cells within `margin` of a point. */
  private locate(coords: Float64Array, at: number, margin: number): void {
    const { place } = this
    if (this.discs.sphere) {
      const ring = Math.cos(coords[at + 1] * DEGREE)
      place[0] = ring * Math.cos(coords[at] * DEGREE)
      place[1] = ring * Math.sin(coords[at] * DEGREE)
      place[2] = Math.sin(coords[at + 1] * DEGREE)
    } else {
      for (let axis = 0; axis < this.axes; axis++) place[axis] = coords[at + axis]
    }
    for (let axis = 0; axis < this.axes; axis++) {
      this.low[axis] = Math.floor((place[axis] - margin) / (2 * this.reach))
      this.high[axis] = Math.floor((place[axis] + margin) / (2 * this.reach))
    }
  }

  /** Cells that share a bucket cost time, and never the answer. */
  private bucket(i: number, j: number, k: number): number {
    let hash = Math.imul(i, 0x9e3779b1)
    hash = Math.imul((hash ^ (hash >>> 15)) + (j | 0), 0x85ebca6b)
    hash = Math.imul((hash ^ (hash >>> 13)) + (k | 0), 0xc2b2ae35)
    return (hash ^ (hash >>> 16)) & this.mask
  }
}

/** In metres, for longitudes in [−180, 180]. Between near points each subtraction is exact. */
function haversine(lon1: number, lat1: number, lon2: number, lat2: number): number {
  const acrossDateLine = Math.abs(lon1 - lon2) > 180
  const lonGap = acrossDateLine ? 180 - Math.abs(lon1) + (180 - Math.abs(lon2)) : lon1 - lon2
  const north = Math.sin(((lat1 - lat2) * DEGREE) / 2)
  const east = Math.sin((lonGap * DEGREE) / 2)
  const rings = Math.sin((90 - Math.abs(lat1)) * DEGREE) * Math.sin((90 - Math.abs(lat2)) * DEGREE)
  return 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(north ** 2 + rings * east ** 2)))
}
