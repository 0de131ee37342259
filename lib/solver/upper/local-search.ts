import { Cover } from './cover.js'
import { SearchState, type CoverSet } from './search-state.js'
import { IntList } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import { CandidateQueue } from './candidate-queue.js'
import type { SetBuilder } from './set-builder.js'
import { PAUSE_MASK, type NeighbourIndex } from '../spatial/neighbour-index.js'
import type { Task } from '../../runtime/scheduler.js'

/**
 * A search gains only when nothing at all is uncovered, which among many sets it never is. So it
 * takes them a tile at a time, of this side in radii.
 */
const TILE = 48

/**
 * Shrinks a cover by row-weighting local search (Gao, Yao, Weise and Li, 2015). It holds one set
 * fewer than the best cover. Each step drops the set whose own items weigh least, places another on
 * an uncovered item, and makes the items that stay uncovered heavier.
 *
 * The sets are never listed beforehand, as their number grows with the square of the density. Each
 * is made when it is needed.
 */
export class CoverSearch {
  private readonly holdings: SearchState
  private readonly random = new Random()
  private readonly offers: CandidateQueue
  private readonly candidates = new IntList()
  private readonly placed = new IntList()
  private newest = -1

  /** Before it runs it must be given a cover, through `insert`. */
  constructor(
    private readonly scene: NeighbourIndex,
    private readonly placer: SetBuilder,
  ) {
    this.holdings = new SearchState(scene.size)
    this.offers = new CandidateQueue(placer, this.random)
  }

  /** Between runs it holds its best cover. */
  get size(): number {
    return this.holdings.size
  }

  insert(anchor: number, centre: Float64Array, members: IntList): void {
    this.holdings.add(anchor, centre, members)
    this.holdings.save()
  }

  best(): Cover {
    const cover = new Cover()
    for (const set of this.holdings.sets) if (set.present) cover.push(set.anchor, set.centre)
    return cover
  }

  /** Searches until it has done `work`, or has a cover of `goal` sets. */
  *run(work: number, goal: number): Task<void> {
    const { holdings, scene, size } = this
    const { heap, uncovered } = holdings
    for (const tile of yield* this.tiles()) {
      const end = scene.work + (work * tile.length) / size
      let best = holdings.size
      for (const { id, loss } of tile) heap.insert(id, loss)
      while (best > goal) {
        if (uncovered.length === 0) {
          holdings.save()
          best = holdings.size
          if (best <= goal || heap.size < 2) break
          this.drop(-1)
        } else if (scene.work < end) {
          this.step()
        } else break
        if (scene.due) yield
      }
      heap.clear()
      holdings.revert()
    }
  }

  /** Marks the items of each set that have been hardest to cover. They make the best witnesses. */
  *markHardest(perSet: number, eligible: Float64Array, marks: Uint8Array): Task<void> {
    const { offers, random, scene } = this
    const { depth, weights, sets } = this.holdings
    for (const { members, size, present } of sets) {
      if (!present) continue
      for (let k = 0; k < size; k++) {
        const item = members[k]
        if (eligible[item] === Infinity) continue
        offers.push(item, -(weights[item] + random.fraction()) / depth[item])
      }
      for (const item of offers.take().subarray(0, perSet)) marks[item] = 1
      scene.work += 32 + 16 * size
      if (scene.due) yield
    }
  }

  /** How many sets have no eligible item of their own. */
  countWithout(eligible: Float64Array): number {
    const { depth, holder, sets } = this.holdings
    const served = new Uint8Array(sets.length)
    for (let item = 0; item < depth.length; item++) {
      if (depth[item] === 1 && eligible[item] < Infinity) served[holder[item]] = 1
    }
    return this.size - served.reduce((a, b) => a + b, 0)
  }

  /** Each run shifts the tiles, so that no border stays. */
  private *tiles(): Task<CoverSet[][]> {
    const { coords } = this.scene
    const shift = this.random.fraction()
    const tiles = new Map<number, CoverSet[]>()
    const whole = this.size < TILE ** 2 / 4
    for (const set of this.holdings.sets) {
      if ((set.id & PAUSE_MASK) === PAUSE_MASK) yield
      if (!set.present) continue
      let key = 0
      for (let axis = 0; axis < 3 && !whole; axis++) {
        key = (Math.imul(key, 92821) + Math.floor(coords[3 * set.anchor + axis] / TILE + shift)) | 0
      }
      const tile = tiles.get(key)
      if (tile) tile.push(set)
      else tiles.set(key, [set])
    }
    return [...tiles.values()]
  }

  private drop(except: number): void {
    const { holdings } = this
    const set = holdings.sets[holdings.heap.cheapest(except)]
    holdings.drop(set)
    this.scene.work += 64 + 8 * set.size
  }

  private step(): void {
    const { uncovered, weights } = this.holdings
    this.drop(this.newest)
    this.place(uncovered.values[this.random.below(uncovered.length)])
    for (let k = 0; k < uncovered.length; k++) weights[uncovered.values[k]]++
    this.scene.work += uncovered.length
  }

  private place(item: number): void {
    const { candidates, offers, placer, holdings, random, scene } = this
    const { depth, weights, holder, sets } = holdings
    placer.candidates(item, candidates)
    placer.start(item, candidates)
    const { values, length } = candidates
    for (let k = 0; k < length; k++) {
      const other = values[k]
      if (depth[other] !== 0 || other === item) continue
      offers.push(other, -weights[other] * (2 + random.fraction()))
    }
    scene.work += 4 * length + 12 * offers.items.length
    offers.offer(16)
    // What freedom is left goes to the items that do most to keep another set in the cover.
    for (let k = 0; k < length; k++) {
      const other = values[k]
      if (depth[other] !== 1 || !placer.mayAdd(other)) continue
      offers.push(other, (-weights[other] / sets[holder[other]].loss) * (1 + random.fraction()))
    }
    scene.work += 12 * offers.items.length
    offers.offer(8)
    placer.finish(candidates, this.placed)
    const { id, loss } = holdings.add(item, placer.centre, this.placed)
    holdings.heap.insert(id, loss)
    this.newest = id
  }
}
