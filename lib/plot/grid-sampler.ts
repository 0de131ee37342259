/**
 * Thins a stream of points to a number that can be drawn. Each point has a rank, and of those in
 * one cell of a grid, the first of the highest rank is kept. The width of the cells is the least
 * power of two at which few enough are occupied. Unlike a random sample, this keeps isolated
 * points, which matter to a cover as much as dense clusters do.
 */

import { withCapacity } from '../collections/growable.js'
import { PointSet } from '../sketches/point-set.js'

/** A double resolves this many halvings of its own size. */
const DOUBLE_BITS = 53

/** Distinct input points in ascending order of rank. */
export interface Sample {
  coords: Float64Array
  ranks: Uint32Array
  /** The width of a cell in the unit of the coordinates. It is 0 if only duplicates were dropped. */
  cellSize: number
}

export class GridSampler {
  private coords = new Float64Array(0)
  private ranks = new Uint32Array(0)
  private size = 0
  private cellSize = 0

  /** The limit must be at least 4, because points on different sides of an axis never share a cell. */
  constructor(private readonly limit: number) {}

  add(x: number, y: number, rank = 0): void {
    if (this.size === 2 * this.limit) this.thin()
    this.coords = withCapacity(this.coords, 2 * this.size + 2)
    this.ranks = withCapacity(this.ranks, this.size + 1)
    this.coords[2 * this.size] = x
    this.coords[2 * this.size + 1] = y
    this.ranks[this.size++] = rank
  }

  addAll(coords: Float64Array): this {
    for (let at = 0; at < coords.length; at += 2) this.add(coords[at], coords[at + 1])
    return this
  }

  sample(): Sample {
    this.thin()
    this.keep(this.inOrder(1))
    return { coords: this.coords, ranks: this.ranks, cellSize: this.cellSize }
  }

  private thin(): void {
    const order = this.inOrder(-1)
    let kept = this.firstInEachCell(order, this.cellSize)
    if (!kept && this.cellSize === 0) this.cellSize = this.leastCellSize(order) / 2
    while (!kept) kept = this.firstInEachCell(order, (this.cellSize *= 2))
    this.keep(kept)
  }

  /** Finds the exponent by bisection. */
  private leastCellSize(order: number[]): number {
    const largest = this.coords.reduce((most, value) => Math.max(most, Math.abs(value)))
    let enough = Math.floor(Math.log2(largest)) + 1
    for (let tooSmall = enough - DOUBLE_BITS; enough - tooSmall > 1;) {
      const middle = Math.floor((tooSmall + enough) / 2)
      if (this.firstInEachCell(order, 2 ** middle)) enough = middle
      else tooSmall = middle
    }
    return 2 ** enough
  }

  /** The indices of the points by rank, ascending for 1 and descending for −1, and then by arrival. */
  private inOrder(direction: 1 | -1): number[] {
    const { ranks } = this
    const indices = Array.from({ length: this.size }, (_, i) => i)
    return indices.sort((a, b) => direction * (ranks[a] - ranks[b]))
  }

  /** Returns undefined if there are too many. */
  private firstInEachCell(order: number[], cellSize: number): number[] | undefined {
    const { coords } = this
    const cellOf = (value: number): number => (cellSize > 0 ? Math.floor(value / cellSize) : value)
    const occupied = new PointSet()
    const kept: number[] = []
    for (const i of order) {
      if (!occupied.add(cellOf(coords[2 * i]), cellOf(coords[2 * i + 1]))) continue
      if (kept.push(i) > this.limit) return undefined
    }
    return kept
  }

  private keep(indices: number[]): void {
    const { coords, ranks } = this
    this.size = indices.length
    this.coords = new Float64Array(2 * this.size)
    this.ranks = new Uint32Array(this.size)
    indices.forEach((from, to) => {
      this.coords[2 * to] = coords[2 * from]
      this.coords[2 * to + 1] = coords[2 * from + 1]
      this.ranks[to] = ranks[from]
    })
  }
}
