import { discPlacer, HOLDS } from './disc-builders.js'
import { IntList } from '../../collections/lists.js'
import type { SetBuilder } from './set-builder.js'
import { diameter, type NeighbourIndex } from '../spatial/neighbour-index.js'

abstract class GraphPlacer {
  readonly centre = new Float64Array(3)
  protected readonly edge: number

  constructor(protected readonly scene: NeighbourIndex) {
    this.edge = diameter(scene.shape) * HOLDS
  }

  mayAdd(): boolean {
    return true
  }

  /** Whether every point of one item is adjacent to every point of the other. */
  protected adjacent(a: number, b: number): boolean {
    const reach = this.edge - this.scene.slack[a] - this.scene.slack[b]
    return this.scene.between2(a, b) <= reach * reach
  }
}

/** How many vertices to choose from, at most. More would cost much and gain little. */
const CHOICES = 96

/** A set is a vertex with its neighbours. It keeps the vertices that reach all its items. */
export class VertexPlacer extends GraphPlacer implements SetBuilder {
  private readonly choices = new IntList()
  private turn = 0

  /** It takes a scene whose range spans two edges. */
  candidates(item: number, out: IntList): void {
    this.scene.near(item, 2 * this.edge, -1, out)
  }

  start(item: number, { values, length }: IntList): void {
    const { choices } = this
    choices.length = 0
    for (let k = 0; k < length; k++) if (this.adjacent(item, values[k])) choices.push(values[k])
    this.turn++
    if (choices.length <= CHOICES) return
    for (let k = 0; k < CHOICES; k++) {
      const from = Math.floor(((k + ((this.turn * 0.618) % 1)) * choices.length) / CHOICES)
      choices.values[k] = choices.values[from]
    }
    choices.length = CHOICES
  }

  add(item: number): boolean {
    const { values, length } = this.choices
    let kept = 0
    for (let k = 0; k < length; k++) if (this.adjacent(item, values[k])) values[kept++] = values[k]
    this.scene.work += length
    if (kept > 0) this.choices.length = kept
    return kept > 0
  }

  finish(_: IntList, members: IntList): void {
    this.scene.near(this.choices.values[0], this.edge, -1, members)
  }
}

/** A cover by cliques bounds the independent set, which takes at most one vertex from each. */
export class CliquePlacer extends GraphPlacer implements SetBuilder {
  private readonly clique = new IntList()
  private readonly inClique = new Uint8Array(this.scene.size)
  /** A disc is a clique that is cheap to test, which matters where points are crowded. */
  private readonly disc = discPlacer(this.scene)
  private crowded = false

  candidates(item: number, out: IntList): void {
    this.scene.near(item, this.edge, -1, out)
  }

  start(item: number, candidates: IntList): void {
    for (let k = 0; k < this.clique.length; k++) this.inClique[this.clique.values[k]] = 0
    this.clique.length = 0
    this.crowded = candidates.length > 64
    if (this.crowded) this.disc.start(item)
    else this.add(item)
  }

  add(item: number): boolean {
    if (this.crowded) return this.disc.add(item)
    if (this.inClique[item]) return true
    const { values, length } = this.clique
    this.scene.work += length
    for (let k = 0; k < length; k++) if (!this.adjacent(item, values[k])) return false
    this.clique.push(item)
    this.inClique[item] = 1
    return true
  }

  finish(candidates: IntList, members: IntList): void {
    if (this.crowded) return this.disc.finish(candidates, members)
    members.length = 0
    for (let k = 0; k < candidates.length; k++) {
      if (this.add(candidates.values[k])) members.push(candidates.values[k])
    }
  }
}
