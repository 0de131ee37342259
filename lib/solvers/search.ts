import { Cover, Offers } from './greedy.js'
import { LossHeap } from './heap.js'
import { IndexSet, IntList, Random } from './list.js'
import type { Placer } from './placers.js'
import type { Scene } from './scene.js'
import type { Task } from './task.js'

/**
 * Shrinks a cover by row-weighting local search (Gao, Yao, Weise and Li, 2015). It holds one set
 * fewer than the best cover. Each step drops the set whose own items weigh least, places another on
 * an uncovered item, and makes the items that stay uncovered heavier.
 *
 * The sets are never listed beforehand, as their number grows with the square of the density. Each
 * is made when it is needed.
 */
export class CoverSearch {
  /** The size of the best cover so far. */
  bestSize = Infinity
  private readonly weights: Float64Array
  /** How many sets hold each item, and the XOR of their numbers: its one set, if it has one. */
  private readonly depth: Int32Array
  private readonly holder: Int32Array
  private readonly uncovered: IndexSet
  private readonly members: IntList[] = []
  private readonly loss: Float64Array
  /** Anchor, x, y and z of each set, now and in the best cover. An anchor of −1 marks a gap. */
  private readonly current: Float64Array
  private readonly saved: Float64Array
  private readonly unsaved = new Set<number>()
  private readonly free: number[] = []
  private readonly heap: LossHeap
  private readonly random = new Random()
  private readonly offers: Offers
  private readonly candidates = new IntList()
  private readonly placed = new IntList()
  private newest = -1

  /** Before it runs it must be given a cover, through `insert`. */
  constructor(
    private readonly scene: Scene,
    private readonly placer: Placer,
  ) {
    // Room for one set an item. The pages that stay unused are never touched.
    const capacity = scene.size
    this.weights = new Float64Array(scene.size).fill(1)
    this.depth = new Int32Array(scene.size)
    this.holder = new Int32Array(scene.size)
    this.uncovered = new IndexSet(scene.size)
    for (let item = 0; item < scene.size; item++) this.uncovered.add(item)
    this.loss = new Float64Array(capacity)
    this.current = new Float64Array(4 * capacity)
    this.saved = new Float64Array(4 * capacity)
    this.heap = new LossHeap(capacity)
    this.offers = new Offers(placer, this.random)
  }

  best(): Cover {
    const cover = new Cover()
    for (let at = 0; at < 4 * this.members.length; at += 4) {
      if (this.saved[at] >= 0) cover.push(this.saved[at], this.saved, at + 1)
    }
    return cover
  }

  /** Marks the items of each set that have been hardest to cover. They make the best witnesses. */
  *markHardest(perSet: number, eligible: Float64Array, marks: Uint8Array): Task<void> {
    const { depth, weights, offers, random, scene } = this
    for (let k = 0; k < this.uncovered.length && k < perSet; k++)
      marks[this.uncovered.values[k]] = 1
    for (const set of this.heap.sets()) {
      const { values, length } = this.members[set]
      for (let k = 0; k < length; k++) {
        const item = values[k]
        if (eligible[item] === Infinity) continue
        offers.push(item, -(weights[item] + random.fraction()) / depth[item])
      }
      for (const item of offers.take().subarray(0, perSet)) marks[item] = 1
      scene.work += 32 + 16 * length
      if (scene.due) yield
    }
  }

  /** How many sets have no eligible item of their own. */
  countWithout(eligible: Float64Array): number {
    const { depth, holder } = this
    const served = new Uint8Array(this.members.length)
    for (let item = 0; item < depth.length; item++) {
      if (depth[item] === 1 && eligible[item] < Infinity) served[holder[item]] = 1
    }
    return this.heap.size - served.reduce((a, b) => a + b, 0)
  }

  /** Searches until it has done `work`, or has a cover of `goal` sets. */
  *run(work: number, goal: number): Task<void> {
    const { scene } = this
    const end = scene.work + work
    for (;;) {
      if (this.uncovered.length === 0) {
        this.save()
        if (this.bestSize <= Math.max(goal, 1)) return
        this.remove(this.heap.cheapest(-1))
      } else if (scene.work >= end || this.bestSize <= goal) {
        return
      } else {
        this.step()
      }
      if (scene.due) yield
    }
  }

  insert(anchor: number, centre: Float64Array, { values, length }: IntList): void {
    const { depth, holder, weights, loss, heap } = this
    const set = this.free.pop() ?? this.members.push(new IntList()) - 1
    const members = this.members[set]
    members.reserve(length)
    members.length = length
    let own = 0
    for (let k = 0; k < length; k++) {
      const item = (members.values[k] = values[k])
      if (depth[item] === 0) {
        own += weights[item]
        this.uncovered.delete(item)
      } else if (depth[item] === 1) {
        heap.update(holder[item], (loss[holder[item]] -= weights[item]))
      }
      depth[item]++
      holder[item] ^= set
    }
    heap.insert(set, (loss[set] = own))
    this.current[4 * set] = anchor
    for (let axis = 0; axis < 3; axis++) this.current[4 * set + 1 + axis] = centre[axis]
    this.unsaved.add(set)
    this.newest = set
  }

  private remove(set: number): void {
    const { depth, holder, weights, loss, heap } = this
    const { values, length } = this.members[set]
    heap.delete(set)
    for (let k = 0; k < length; k++) {
      const item = values[k]
      holder[item] ^= set
      if (--depth[item] === 0) this.uncovered.add(item)
      else if (depth[item] === 1) heap.update(holder[item], (loss[holder[item]] += weights[item]))
    }
    this.current[4 * set] = -1
    this.unsaved.add(set)
    this.free.push(set)
    this.scene.work += 64 + 8 * length
  }

  private step(): void {
    const { uncovered, weights } = this
    this.remove(this.heap.cheapest(this.newest))
    this.place(uncovered.values[this.random.below(uncovered.length)])
    for (let k = 0; k < uncovered.length; k++) weights[uncovered.values[k]]++
    this.scene.work += uncovered.length
  }

  private place(item: number): void {
    const { candidates, offers, placer, depth, weights, random, scene } = this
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
      const part = weights[other] / this.loss[this.holder[other]]
      offers.push(other, -part * (1 + random.fraction()))
    }
    scene.work += 12 * offers.items.length
    offers.offer(8)
    placer.finish(candidates, this.placed)
    this.insert(item, placer.centre, this.placed)
  }

  private save(): void {
    this.bestSize = this.heap.size
    for (const set of this.unsaved) {
      for (let at = 4 * set; at < 4 * set + 4; at++) this.saved[at] = this.current[at]
    }
    this.unsaved.clear()
  }
}
