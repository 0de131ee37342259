import type { Settings } from '../algorithms/settings.js'
import { EARTH_RADIUS } from '../geometry/sphere.js'
import { PointSet } from '../sketches/point-set.js'

/** At about 15 bytes a dot. */
const MAX_DOTS = 80_000

/** Keeps one point for each cell of a grid, which it coarsens to stay within a limit. */
export class Thinner {
  /** Whether the limit has cost any point. */
  thinned = false
  private cell: number
  private cells = new PointSet()
  private kept = new PointSet()

  constructor(
    { radius, sphere }: Settings,
    private readonly limit = MAX_DOTS,
  ) {
    // Far below a pixel, even in a picture of one disc.
    this.cell = (sphere ? (radius / EARTH_RADIUS) * (180 / Math.PI) : radius) / 2048
  }

  /** Real points, not the middles of cells, so that each lies inside its disc. */
  get coords(): Float64Array {
    return this.kept.coords
  }

  add(coords: Float64Array): this {
    for (let at = 0; at < coords.length; at += 2) {
      this.offer(coords[at], coords[at + 1])
      while (this.kept.size > this.limit) this.coarsen()
    }
    return this
  }

  private offer(x: number, y: number): void {
    if (this.cells.add(Math.floor(x / this.cell), Math.floor(y / this.cell))) this.kept.add(x, y)
  }

  private coarsen(): void {
    const { coords } = this
    this.thinned = true
    this.cell *= 2
    this.cells = new PointSet()
    this.kept = new PointSet()
    for (let at = 0; at < coords.length; at += 2) this.offer(coords[at], coords[at + 1])
  }
}
