// Finds the disc of a cover that holds a point. The centres are kept in a hashed grid whose cells
// are a diameter wide, so a query looks at about two cells on each axis.
//
// Covers are verified with this index. It therefore measures with the textbook formulas on the
// user's own coordinates, and shares no frames or windows with the solver whose work it checks.

import { TOLERANCE, type Metric } from './space.js'
import { EARTH_RADIUS, RADIANS_PER_DEGREE } from './sphere.js'

export interface DiscOptions {
  /** On the sphere, the radius is in metres. */
  radius: number
  sphere: boolean
  metric: Metric
  dimensions: number
}

/** A query looks this many radii around its point. The excess is for tolerance and rounding. */
const SEARCH_RADII = 1.001

/** In more dimensions the grid ignores the further axes, which only makes its cells fuller. */
const MAX_GRID_AXES = 3

export class DiscIndex {
  readonly size: number
  /** The centre of a disc that covers a point is at most this far from it on each axis. */
  private readonly reach: number
  /** Bucket b holds the discs `members[starts[b]]` up to `members[starts[b + 1]]`. */
  private readonly starts: Uint32Array
  private readonly members: Uint32Array
  private readonly mask: number
  private readonly axes: number
  private readonly position = new Float64Array(3)
  private readonly low = new Float64Array(3)
  private readonly high = new Float64Array(3)

  constructor(
    private readonly centres: Float64Array,
    private readonly options: DiscOptions,
  ) {
    const { radius, sphere, dimensions } = options
    this.size = centres.length / dimensions
    // On the sphere the grid holds unit vectors, so the poles and the date line are not special.
    // A chord is no longer than its arc, so the radius as an angle is reach enough.
    this.axes = sphere ? 3 : Math.min(MAX_GRID_AXES, dimensions)
    this.reach = SEARCH_RADII * (sphere ? radius / EARTH_RADIUS : radius)
    // The number of buckets is a power of two, and more than twice the number of discs.
    this.mask = 2 ** Math.ceil(Math.log2(2 * this.size + 2)) - 1
    this.starts = new Uint32Array(this.mask + 2)
    this.members = new Uint32Array(this.size)
    const buckets = this.members.map((_, disc) => {
      this.locate(centres, disc * dimensions, 0)
      return this.bucket(this.low[0], this.low[1], this.low[2])
    })
    // Sort the discs by bucket with a counting sort.
    for (const bucket of buckets) this.starts[bucket]++
    for (let b = 1; b < this.starts.length; b++) this.starts[b] += this.starts[b - 1]
    buckets.forEach((bucket, disc) => (this.members[--this.starts[bucket]] = disc))
  }

  /**
   * Returns the nearest disc that covers the point at `coords[at]`, or −1 if none does. Of equally
   * near discs it returns the first. With `prefer` set to `'first'`, it returns the first disc that
   * covers the point, however near the others are.
   */
  find(coords: Float64Array, at: number, prefer: 'nearest' | 'first' = 'nearest'): number {
    const { low, high, starts, members } = this
    this.locate(coords, at, this.reach)
    let best = -1
    let least = this.options.radius * (1 + TOLERANCE)
    for (let i = low[0]; i <= high[0]; i++) {
      for (let j = low[1]; j <= high[1]; j++) {
        for (let k = low[2]; k <= high[2]; k++) {
          const bucket = this.bucket(i, j, k)
          // Read backwards, a bucket has its discs in ascending order.
          for (let m = starts[bucket + 1] - 1; m >= starts[bucket]; m--) {
            const disc = members[m]
            if (prefer === 'first' && best >= 0 && disc > best) break
            const distance = this.distance(disc, coords, at)
            if (distance < least || (distance === least && (best < 0 || disc < best))) {
              best = disc
              if (prefer === 'nearest') least = distance
            }
          }
        }
      }
    }
    return best
  }

  /** The distance from a disc's centre to the point at `coords[at]`, in the unit of the radius. */
  distance(disc: number, coords: Float64Array, at: number): number {
    const { centres } = this
    const { sphere, metric, dimensions, radius } = this.options
    const from = disc * dimensions
    if (sphere) return haversine(centres[from], centres[from + 1], coords[at], coords[at + 1])
    let total = 0
    for (let axis = 0; axis < dimensions; axis++) {
      // Measure in radii, so that the squares neither overflow nor underflow.
      const gap = Math.abs(centres[from + axis] - coords[at + axis]) / radius
      total = metric === 'linf' ? Math.max(total, gap) : total + (metric === 'l1' ? gap : gap * gap)
    }
    return radius * (metric === 'l2' ? Math.sqrt(total) : total)
  }

  /** Sets `low` and `high` to the range of cells within `margin` of a point. */
  private locate(coords: Float64Array, at: number, margin: number): void {
    const { position } = this
    if (this.options.sphere) {
      const parallelRadius = Math.cos(coords[at + 1] * RADIANS_PER_DEGREE)
      position[0] = parallelRadius * Math.cos(coords[at] * RADIANS_PER_DEGREE)
      position[1] = parallelRadius * Math.sin(coords[at] * RADIANS_PER_DEGREE)
      position[2] = Math.sin(coords[at + 1] * RADIANS_PER_DEGREE)
    } else {
      for (let axis = 0; axis < this.axes; axis++) position[axis] = coords[at + axis]
    }
    for (let axis = 0; axis < this.axes; axis++) {
      this.low[axis] = Math.floor((position[axis] - margin) / (2 * this.reach))
      this.high[axis] = Math.floor((position[axis] + margin) / (2 * this.reach))
    }
  }

  /** Hashes a cell to a bucket. A collision only adds candidates, which `find` then measures. */
  private bucket(i: number, j: number, k: number): number {
    let hash = Math.imul(i, 0x9e3779b1)
    hash = Math.imul((hash ^ (hash >>> 15)) + (j | 0), 0x85ebca6b)
    hash = Math.imul((hash ^ (hash >>> 13)) + (k | 0), 0xc2b2ae35)
    return (hash ^ (hash >>> 16)) & this.mask
  }
}

/**
 * The great-circle distance in metres, for longitudes in [−180, 180]. Differences are taken in
 * degrees, where they are exact for nearby points, even across the date line or next to a pole.
 */
function haversine(lon1: number, lat1: number, lon2: number, lat2: number): number {
  const acrossDateLine = Math.abs(lon1 - lon2) > 180
  const lonGap = acrossDateLine ? 180 - Math.abs(lon1) + (180 - Math.abs(lon2)) : lon1 - lon2
  const north = Math.sin(((lat1 - lat2) * RADIANS_PER_DEGREE) / 2)
  const east = Math.sin((lonGap * RADIANS_PER_DEGREE) / 2)
  const cosines =
    Math.sin((90 - Math.abs(lat1)) * RADIANS_PER_DEGREE) *
    Math.sin((90 - Math.abs(lat2)) * RADIANS_PER_DEGREE)
  return 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(north ** 2 + cosines * east ** 2)))
}
