import { TOLERANCE } from '../geometry/space.js'
import { Chart } from './chart.js'
import type { Job } from './job.js'
import { IntList } from './list.js'
import { diameter, type Scene } from './scene.js'

/**
 * Grows one set of a cover, an item at a time. The three problems differ only here: a set is what
 * a disc holds, what a vertex dominates, or a clique.
 */
export interface Placer {
  /** Lists the items that could share a set with this one. */
  candidates(item: number, out: IntList): void
  /** Starts a set with one item, given its candidates. */
  start(item: number, candidates: IntList): void
  /** Moves the set to take in one more item, if it can do so and keep those it has. */
  add(item: number): boolean
  /** A quick test that is true wherever `add` would be. */
  mayAdd(item: number): boolean
  /**
   * Lists the candidates in the finished set. This is checked afresh by plain distances, so a cover
   * never rests on the arithmetic of `add`.
   */
  finish(candidates: IntList, members: IntList): void
  /** Where the finished set lies, if it is a disc. */
  readonly centre: Float64Array
}

export function placerFor(problem: Job['problem'], scene: Scene): Placer {
  if (problem === 'cover') return discPlacer(scene)
  return problem === 'dominating-set' ? new VertexPlacer(scene) : new CliquePlacer(scene)
}

export function discPlacer(scene: Scene): DiscPlacer {
  return scene.square ? new SquarePlacer(scene) : new RoundPlacer(scene)
}

/** A disc holds an item within this, less its slack. The rest of the tolerance is for rounding. */
const HOLDS = 1 + 0.75 * TOLERANCE

export abstract class DiscPlacer implements Placer {
  readonly centre = new Float64Array(3)
  protected readonly chart: Chart
  protected anchor = 0
  /** A little under `HOLDS`, so that an item placed on the rim is still inside after rounding. */
  protected aim = 1

  constructor(protected readonly scene: Scene) {
    this.chart = new Chart(scene)
  }

  abstract add(item: number): boolean
  abstract mayAdd(item: number): boolean
  protected abstract reset(): void
  protected abstract settle(): void

  candidates(item: number, out: IntList): void {
    this.scene.near(item, 2 * HOLDS, -1, out)
  }

  start(item: number): void {
    const { coords } = this.scene
    let size = 0
    for (let axis = 0; axis < 3; axis++) size += Math.abs(coords[3 * item + axis])
    this.aim = 1 + 0.5 * TOLERANCE - size * 2 ** -52
    this.anchor = item
    this.chart.centreOn(item)
    this.reset()
  }

  finish(candidates: IntList, members: IntList): void {
    this.settle()
    if (!this.holds(this.anchor)) this.chart.lift(0, 0, this.centre)
    this.held(candidates, members)
  }

  /** Lists the candidates that the disc at `centre` holds. */
  held({ values, length }: IntList, members: IntList): void {
    members.reserve(length)
    let count = 0
    for (let k = 0; k < length; k++) {
      members.values[count] = values[k]
      count += Number(this.holds(values[k]))
    }
    members.length = count
  }

  holds(item: number): boolean {
    const { scene, centre } = this
    const reach = HOLDS - scene.slack[item]
    return scene.distance2(item, centre[0], centre[1], centre[2]) <= reach * reach
  }
}

/** The centre must lie in a disc around each item. It keeps one place in all those discs. */
class RoundPlacer extends DiscPlacer {
  private x = 0
  private y = 0
  /** x, y and radius of each such disc. */
  private discs = new Float64Array(48)
  private length = 0

  protected reset(): void {
    this.x = this.y = this.length = 0
    this.add(this.anchor)
  }

  add(item: number): boolean {
    const { chart } = this
    chart.disc(item, this.aim - this.scene.slack[item])
    const { x, y, radius } = chart
    const outside = (this.x - x) ** 2 + (this.y - y) ** 2 > radius * radius
    if (outside && !this.moveToRim(x, y, radius)) return false
    if (this.length === this.discs.length) {
      const larger = new Float64Array(2 * this.length)
      larger.set(this.discs)
      this.discs = larger
    }
    this.discs[this.length++] = x
    this.discs[this.length++] = y
    this.discs[this.length++] = radius
    return true
  }

  mayAdd(item: number): boolean {
    const { chart, discs } = this
    chart.disc(item, this.aim)
    for (let at = Math.min(this.length, 18) - 3; at > 0; at -= 3) {
      const reach = chart.radius + discs[at + 2]
      if ((discs[at] - chart.x) ** 2 + (discs[at + 1] - chart.y) ** 2 > reach * reach) return false
    }
    return true
  }

  protected settle(): void {
    this.chart.lift(this.x, this.y, this.centre)
  }

  /**
   * If the new disc meets the others at all, it does so on the half of its rim that faces the
   * present centre. With t the tangent of half the angle along that rim, each of them allows an
   * interval of t.
   */
  private moveToRim(x: number, y: number, radius: number): boolean {
    const { discs, length } = this
    const away = 1 / Math.sqrt((this.x - x) ** 2 + (this.y - y) ** 2)
    const ex = (this.x - x) * away
    const ey = (this.y - y) * away
    const half = 0.5 / radius
    let low = -1
    let high = 1
    for (let at = 0; at < length; at += 3) {
      const dx = discs[at] - x
      const dy = discs[at + 1] - y
      const d2 = dx * dx + dy * dy
      const h = (d2 + (radius - discs[at + 2]) * (radius + discs[at + 2])) * half
      if (d2 > h * h) {
        const a = dx * ex + dy * ey
        const b = dy * ex - dx * ey
        const q = Math.abs(b) + Math.sqrt(d2 - h * h)
        const near = (h - a) / q
        const far = h + a > 0 ? q / (h + a) : 1
        low = Math.max(low, b > 0 ? near : -far)
        high = Math.min(high, b > 0 ? far : -near)
      } else if (h > 0) {
        low = Infinity
      }
      if (low > high) return this.blockedBy(at)
    }
    this.scene.work += length
    const t = (low + high) / 2
    const scale = radius / (1 + t * t)
    this.x = x + scale * ((1 - t * t) * ex - 2 * t * ey)
    this.y = y + scale * ((1 - t * t) * ey + 2 * t * ex)
    return true
  }

  /** What blocked one item will likely block the next, so it moves towards the front. */
  private blockedBy(at: number): false {
    const { discs } = this
    const front = 3 * Math.floor(at / 12)
    for (let k = 0; k < 3; k++) {
      const value = discs[at + k]
      discs[at + k] = discs[front + k]
      discs[front + k] = value
    }
    this.scene.work += at + 6
    return false
  }
}

/** The centre must lie in a square around each item, and those meet in a box. */
class SquarePlacer extends DiscPlacer {
  private left = 0
  private right = 0
  private bottom = 0
  private top = 0

  protected reset(): void {
    this.right = this.top = this.aim - this.scene.slack[this.anchor]
    this.left = this.bottom = -this.right
  }

  add(item: number): boolean {
    this.chart.disc(item, this.aim - this.scene.slack[item])
    const { x, y, radius } = this.chart
    const left = Math.max(this.left, x - radius)
    const right = Math.min(this.right, x + radius)
    const bottom = Math.max(this.bottom, y - radius)
    const top = Math.min(this.top, y + radius)
    this.scene.work += 4
    if (left > right || bottom > top) return false
    this.left = left
    this.right = right
    this.bottom = bottom
    this.top = top
    return true
  }

  mayAdd(item: number): boolean {
    this.chart.disc(item, this.aim)
    const { x, y, radius } = this.chart
    return Math.max(this.left - x, x - this.right, this.bottom - y, y - this.top) <= radius
  }

  protected settle(): void {
    this.chart.lift((this.left + this.right) / 2, (this.bottom + this.top) / 2, this.centre)
  }
}

abstract class GraphPlacer {
  readonly centre = new Float64Array(3)
  protected readonly edge: number

  constructor(protected readonly scene: Scene) {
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
class VertexPlacer extends GraphPlacer implements Placer {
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
class CliquePlacer extends GraphPlacer implements Placer {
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
