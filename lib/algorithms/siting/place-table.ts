/**
 * A table of places in the user's coordinates, each with a weight and any other columns. It holds the
 * demand of a plan, or its sites.
 *
 * A table can be thinned. One place of each cell of a grid then stands for the others, with the weight
 * of them all and a slack that reaches them all. Every answer allows for that slack.
 */

import { withCapacity } from '../../collections/growable.js'
import { roundingErrorOf } from '../../collections/sum.js'
import type { Space } from '../../geometry/space.js'
import type { Task } from '../../runtime/scheduler.js'
import { cellsOf, cellsWithin, slackAround, type Cells } from '../../solver/spatial/cells.js'
import { selectItems } from '../../solver/spatial/neighbour-index.js'
import { PAUSE_MASK } from '../../solver/work-meter.js'
import { embed, frameFor } from '../embedding.js'

/** Two coordinates, a weight and a slack. */
const BYTES_PER_PLACE = 32

/** A rough cost for a value in another column, which is usually a short string. */
const BYTES_PER_VALUE = 32

export class PlaceTable {
  size = 0
  /** The other columns. A column is shorter than the table if the last places have no value in it. */
  columns = new Map<string, unknown[]>()
  /** The width of the grid by which it was last thinned, in radii, or 0. */
  cellWidth = 0
  private data: Record<'coords' | 'weights' | 'slack', Float64Array> = {
    coords: new Float64Array(2),
    weights: new Float64Array(1),
    slack: new Float64Array(0),
  }

  /** Slack and cells are measured in the radii of `space`. */
  constructor(readonly space: Space) {}

  get coords(): Float64Array {
    return this.data.coords.subarray(0, 2 * this.size)
  }

  get weights(): Float64Array {
    return this.data.weights.subarray(0, this.size)
  }

  get bytes(): number {
    return this.size * (BYTES_PER_PLACE + BYTES_PER_VALUE * this.columns.size)
  }

  slackOf(place: number): number {
    return place < this.data.slack.length ? this.data.slack[place] : 0
  }

  push(x: number, y: number, weight: number): void {
    const { data, size } = this
    if (size === data.weights.length) {
      data.weights = withCapacity(data.weights, size + 1)
      data.coords = withCapacity(data.coords, 2 * data.weights.length)
    }
    data.coords[2 * size] = x
    data.coords[2 * size + 1] = y
    data.weights[this.size++] = weight
  }

  /** Sets a value of the last place. */
  set(column: string, value: unknown): void {
    if (!this.columns.has(column)) this.columns.set(column, [])
    this.columns.get(column)![this.size - 1] = value
  }

  /** A table in which places with equal coordinates are one. */
  *distinct(): Task<PlaceTable> {
    const padded = new Float64Array(3 * this.size)
    for (let place = 0; place < this.size; place++) {
      padded[3 * place] = this.data.coords[2 * place]
      padded[3 * place + 1] = this.data.coords[2 * place + 1]
    }
    const cells = yield* cellsOf(padded, 0)
    if (cells.firsts.length === this.size) return this
    const table = yield* this.merged(cells)
    const slack = (table.data.slack = new Float64Array(this.cellWidth > 0 ? table.size : 0))
    for (let place = 0; place < this.data.slack.length; place++) {
      slack[cells.labels[place]] = Math.max(slack[cells.labels[place]], this.data.slack[place])
    }
    return table
  }

  /** A table of at most `limit` places, which must be at least 8. */
  *thinned(limit: number): Task<PlaceTable> {
    const distinct = yield* this.distinct()
    return distinct.size <= limit ? distinct : yield* distinct.onGrid(limit)
  }

  private *onGrid(limit: number): Task<PlaceTable> {
    const { space, coords } = this
    const items = yield* embed(space, frameFor(space, coords), coords, false)
    const cells = yield* cellsWithin(items.coords, limit, this.cellWidth)
    const table = yield* this.merged(cells)
    // Rounding has moved both a place and the one that stands for it. The two are in one cell, so the
    // second error is at most about twice the first.
    for (let place = 0; place < this.size; place++) {
      items.slack[place] = 3 * items.slack[place] + this.slackOf(place)
    }
    const kept = yield* selectItems(items, cells.firsts)
    table.data.slack = yield* slackAround(space.shape, kept.coords, items, cells.labels)
    table.cellWidth = cells.width
    return table
  }

  /**
   * One place for each cell, and `firsts` is changed to those places. A place with weight is preferred,
   * because only such a place has to be covered.
   */
  private *merged({ labels, firsts }: Cells): Task<PlaceTable> {
    const { coords, weights } = this
    const [sums, errors] = [new Float64Array(firsts.length), new Float64Array(firsts.length)]
    for (let place = 0; place < labels.length; place++) {
      if (sums[labels[place]] === 0 && weights[place] > 0) firsts[labels[place]] = place
      errors[labels[place]] += roundingErrorOf(sums[labels[place]], weights[place])
      sums[labels[place]] += weights[place]
    }
    const table = new PlaceTable(this.space)
    table.cellWidth = this.cellWidth
    for (let cell = 0; cell < firsts.length; cell++) {
      table.push(coords[2 * firsts[cell]], coords[2 * firsts[cell] + 1], sums[cell] + errors[cell])
      if ((cell & PAUSE_MASK) === PAUSE_MASK) yield
    }
    table.columns = this.columnsAt(firsts)
    return table
  }

  /** The other columns of some places. */
  columnsAt(places: Int32Array): Map<string, unknown[]> {
    const pick = (values: unknown[]): unknown[] => Array.from(places, (place) => values[place])
    return new Map([...this.columns].map(([name, values]) => [name, pick(values)]))
  }
}
