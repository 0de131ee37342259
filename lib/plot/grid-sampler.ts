/**
 * Thins a stream of points to a number that can be drawn. It keeps the first point in each cell of
 * a grid, and doubles the size of the cells whenever it holds too many. Unlike a random sample,
 * this keeps isolated points, which matter to a cover as much as dense clusters do.
 */

import type { Settings } from '../algorithms/settings.js'
import { EARTH_RADIUS } from '../geometry/sphere.js'
import { PointSet } from '../sketches/point-set.js'

/** A point takes about 15 bytes of SVG, so this many take a little over 1 MB. */
const MAX_POINTS = 80_000
/** The first cells are smaller than a pixel, even in a picture of a single disc. */
const CELLS_PER_RADIUS = 2048

export class GridSampler {
  /** Whether the grid has been coarsened to stay within the limit. */
  thinned = false
  private cellSize: number
  private occupiedCells = new PointSet()
  private kept = new PointSet()

  constructor(
    { radius, sphere }: Settings,
    private readonly limit = MAX_POINTS,
  ) {
    this.cellSize = (sphere ? (radius / EARTH_RADIUS) * (180 / Math.PI) : radius) / CELLS_PER_RADIUS
  }

  /** These are input points and not the centres of cells, so each is drawn inside its disc. */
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
    const { cellSize } = this
    if (this.occupiedCells.add(Math.floor(x / cellSize), Math.floor(y / cellSize)))
      this.kept.add(x, y)
  }

  private coarsen(): void {
    const { coords } = this
    this.thinned = true
    this.cellSize *= 2
    this.occupiedCells = new PointSet()
    this.kept = new PointSet()
    for (let at = 0; at < coords.length; at += 2) this.offer(coords[at], coords[at + 1])
  }
}
