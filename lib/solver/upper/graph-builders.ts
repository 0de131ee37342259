/**
 * Set builders for the problems on the unit disc graph, in which two points are adjacent if they
 * are at most a diameter apart. A dominating set is a cover by neighbourhoods, and a cover by
 * cliques is an upper bound on the independent set.
 */

import { IntList } from '../../collections/lists.js'
import { diameter, type NeighbourIndex } from '../spatial/neighbour-index.js'
import { MAX_CLIQUE_CANDIDATES, MAX_VERTEX_CHOICES } from '../tuning.js'
import { discBuilder, COVER_RADIUS } from './disc-builders.js'
import type { SetBuilder } from './set-builder.js'

abstract class GraphBuilder {
  readonly centre = new Float64Array(3)
  protected readonly edge: number

  constructor(protected readonly index: NeighbourIndex) {
    this.edge = diameter(index.shape) * COVER_RADIUS
  }

  /** Whether every point of one item is adjacent to every point of the other. */
  protected adjacent(a: number, b: number): boolean {
    const reach = this.edge - this.index.slack[a] - this.index.slack[b]
    return this.index.between2(a, b) <= reach * reach
  }
}

/** 1 over the golden ratio. Its multiples, taken modulo 1, spread evenly. */
const GOLDEN_STEP = 0.618

/**
 * Builds a vertex's neighbourhood. `choices` has the vertices adjacent to every item added so far.
 */
export class VertexBuilder extends GraphBuilder implements SetBuilder {
  private readonly choices = new IntList()
  private setsStarted = 0

  /** The index must have been built with a span of two edges. */
  candidates(item: number, out: IntList): void {
    this.index.near(item, 2 * this.edge, -1, out)
  }

  start(item: number, { values, length }: IntList): void {
    const { choices } = this
    choices.length = 0
    for (let k = 0; k < length; k++) if (this.adjacent(item, values[k])) choices.push(values[k])
    this.setsStarted++
    if (choices.length <= MAX_VERTEX_CHOICES) return
    for (let k = 0; k < MAX_VERTEX_CHOICES; k++) {
      const from = Math.floor(
        ((k + ((this.setsStarted * GOLDEN_STEP) % 1)) * choices.length) / MAX_VERTEX_CHOICES,
      )
      choices.values[k] = choices.values[from]
    }
    choices.length = MAX_VERTEX_CHOICES
  }

  add(item: number): boolean {
    const { values, length } = this.choices
    let kept = 0
    for (let k = 0; k < length; k++) if (this.adjacent(item, values[k])) values[kept++] = values[k]
    this.index.meter.steps += length
    if (kept > 0) this.choices.length = kept
    return kept > 0
  }

  finish(_: IntList, members: IntList): void {
    this.index.near(this.choices.values[0], this.edge, -1, members)
  }
}

/** Builds a clique. An independent set has at most one vertex in each clique of a cover. */
export class CliqueBuilder extends GraphBuilder implements SetBuilder {
  private readonly clique = new IntList()
  private readonly inClique = new Uint8Array(this.index.size)
  /** A disc is a clique that is cheap to test, which matters where points are dense. */
  private readonly disc = discBuilder(this.index)
  private dense = false

  candidates(item: number, out: IntList): void {
    this.index.near(item, this.edge, -1, out)
  }

  start(item: number, candidates: IntList): void {
    for (let k = 0; k < this.clique.length; k++) this.inClique[this.clique.values[k]] = 0
    this.clique.length = 0
    this.dense = candidates.length > MAX_CLIQUE_CANDIDATES
    if (this.dense) this.disc.start(item)
    else this.add(item)
  }

  add(item: number): boolean {
    if (this.dense) return this.disc.add(item)
    if (this.inClique[item]) return true
    const { values, length } = this.clique
    this.index.meter.steps += length
    for (let k = 0; k < length; k++) if (!this.adjacent(item, values[k])) return false
    this.clique.push(item)
    this.inClique[item] = 1
    return true
  }

  finish(candidates: IntList, members: IntList): void {
    if (this.dense) return this.disc.finish(candidates, members)
    members.length = 0
    for (let k = 0; k < candidates.length; k++) {
      if (this.add(candidates.values[k])) members.push(candidates.values[k])
    }
  }
}
