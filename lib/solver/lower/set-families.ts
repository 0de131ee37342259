/**
 * The sets that a cover may use, as a lower bound sees them. They are the constraints of a packing
 * and the columns of an integer program.
 */

import type { Csr } from '../../collections/csr.js'
import { IndexSet, IntList } from '../../collections/lists.js'
import { TOLERANCE } from '../../geometry/space.js'
import type { Task } from '../../runtime/scheduler.js'
import { EnclosingDisc } from '../spatial/enclosing-disc.js'
import { diameter, type NeighbourIndex } from '../spatial/neighbour-index.js'
import { Rim } from '../spatial/rim.js'
import { SetCollector } from './set-collector.js'

export interface SetFamily {
  /**
   * Lists sets of the chosen witnesses, by their positions in `chosen`, which is ascending. Whatever
   * a real set may hold of them is a subset of a listed set. Every lower bound rests on this.
   */
  list(chosen: Int32Array): Task<Csr>
  /**
   * Writes the centre of a set that holds the witnesses from `items[from]` up to `items[to]`, and
   * returns its radius. This only guides the choice of witnesses, so it may be approximate.
   */
  locate(items: Int32Array, from: number, to: number, centre: Float64Array): number
}

/**
 * A lower bound must hold against every real disc, so the discs here are slightly too large. The
 * excess is far more than any rounding error, so no set that a real disc holds can be missed.
 */
export const ENLARGED_RADIUS = 1 + 2 * TOLERANCE

/**
 * Discs with centres anywhere. The centres that hold a set of items form the intersection of a disc
 * around each item, and some item's rim is part of that region's border. A walk along every rim
 * therefore meets every set, and `Rim.shorten` says why a part of each rim is enough.
 */
export class DiscFamily implements SetFamily {
  private readonly radius: number
  private readonly enclosing: EnclosingDisc

  constructor(
    private readonly witnesses: NeighbourIndex,
    radius = 1,
  ) {
    this.radius = radius * ENLARGED_RADIUS
    this.enclosing = new EnclosingDisc(witnesses)
  }

  *list(chosen: Int32Array): Task<Csr> {
    const index = this.witnesses.subset(chosen)
    const sets = new SetCollector(index.size)
    const walk = new RimWalk(index, this.radius, sets)
    for (let item = 0; item < index.size; item++) {
      walk.along(item)
      if (sets.full) yield* sets.flush()
      if (index.meter.shouldYield()) yield
    }
    return yield* sets.finish()
  }

  locate(items: Int32Array, from: number, to: number, centre: Float64Array): number {
    this.enclosing.findCentre(items, from, to, centre)
    return this.radius
  }
}

/** The neighbourhoods of the vertices of the unit disc graph, for a dominating set. */
export class NeighbourhoodFamily implements SetFamily {
  private readonly edge: number
  private readonly near = new IntList()

  constructor(private readonly vertices: NeighbourIndex) {
    this.edge = diameter(vertices.shape) * ENLARGED_RADIUS
  }

  *list(chosen: Int32Array): Task<Csr> {
    const { vertices, near } = this
    const index = vertices.subset(chosen)
    const sets = new SetCollector(chosen.length)
    const place = new Float64Array(3)
    for (let vertex = 0; vertex < vertices.size; vertex++) {
      for (let axis = 0; axis < 3; axis++) place[axis] = vertices.coords[3 * vertex + axis]
      index.around(vertices.groupOf[vertex], place, this.edge + vertices.slack[vertex], near)
      sets.add(near.values, near.length)
      if (sets.full) yield* sets.flush()
      if (vertices.meter.shouldYield()) yield
    }
    return yield* sets.finish()
  }

  locate(items: Int32Array, from: number, to: number, centre: Float64Array): number {
    const { vertices, near, edge } = this
    const { slack } = vertices
    vertices.near(items[from], edge, 1, near)
    let vertex = items[from]
    for (let k = 0, at = from; k < near.length && at < to; k++) {
      vertex = near.values[k]
      for (at = from; at < to; at++) {
        const reach = edge + (slack[vertex] + slack[items[at]])
        if (vertices.between2(vertex, items[at]) > reach * reach) break
      }
    }
    for (let axis = 0; axis < 3; axis++) centre[axis] = vertices.coords[3 * vertex + axis]
    return edge + slack[vertex]
  }
}

class RimWalk {
  private readonly rim: Rim
  private readonly near = new IntList()
  private readonly held: IndexSet

  constructor(
    private readonly index: NeighbourIndex,
    private readonly radius: number,
    private readonly sets: SetCollector,
  ) {
    this.rim = new Rim(index)
    this.held = new IndexSet(index.size)
  }

  along(pivot: number): void {
    const { index, rim, near, radius } = this
    index.near(pivot, 2 * radius, 1, near)
    const reach = radius + index.slack[pivot]
    rim.start(pivot, reach)
    rim.shorten(reach)
    // A neighbour's disc is slightly larger than the pivot's. If the two almost coincide, the whole
    // rim then lies inside it, whatever the rounding.
    rim.findArcs(near, radius + TOLERANCE / 8, 1)
    this.collect(pivot)
    index.meter.steps += 40 + 4 * near.length + 6 * rim.count
  }

  /** A set can be maximal only where the walk has just gained an item and is about to lose one. */
  private collect(pivot: number): void {
    const { held, sets } = this
    const { events, count, heldAtStart } = this.rim
    held.length = 0
    held.add(pivot)
    for (let k = 0; k < heldAtStart.length; k++) held.add(heldAtStart.values[k])
    let gained = true
    for (let k = 0; k < count; k++) {
      if (events[k] >= 0) {
        held.add(events[k])
      } else {
        if (gained) sets.add(held.values, held.length)
        held.delete(~events[k])
      }
      gained = events[k] >= 0
    }
    if (gained) sets.add(held.values, held.length)
  }
}
