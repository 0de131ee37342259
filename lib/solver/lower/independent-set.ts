import { TOLERANCE } from '../../geometry/space.js'
import { IndexSet, IntList } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import type { Task } from '../../runtime/scheduler.js'

/** Items that are surely further apart than a limit, found by a sweep and grown by local search. */
export class IndependentSet {
  size = 0
  readonly chosen: Uint8Array
  /** How many chosen items each item is too near, and the XOR of their numbers. */
  private readonly conflicts: Int32Array
  private readonly blocker: Int32Array
  /** The items with just one conflict, each of which could take its blocker's place. */
  private readonly swappable: IndexSet
  private readonly near = new IntList()
  private readonly freed = new IntList()
  private readonly random = new Random()
  private readonly limit: number

  constructor(
    private readonly scene: NeighbourIndex,
    limit: number,
  ) {
    this.limit = limit * (1 + 1.25 * TOLERANCE)
    this.chosen = new Uint8Array(scene.size)
    this.conflicts = new Int32Array(scene.size)
    // An item with no known place can never be chosen.
    for (let item = 0; item < scene.size; item++) {
      if (scene.slack[item] === Infinity) this.conflicts[item] = 3
    }
    this.blocker = new Int32Array(scene.size)
    this.swappable = new IndexSet(scene.size)
  }

  *sweep(): Task<void> {
    const { scene } = this
    for (let i = 0; i < scene.size; i++) {
      this.offer(scene.sweep[i])
      if (scene.due) yield
    }
  }

  /** A random walk of swaps, which never shrinks the set and takes each item that it sets free. */
  *improve(work: number, goal: number): Task<void> {
    const { scene, swappable, random } = this
    const end = scene.work + work
    while (scene.work < end && this.size < goal && swappable.length > 0) {
      this.swapIn(swappable.values[random.below(swappable.length)])
      if (scene.due) yield
    }
  }

  private swapIn(item: number): void {
    const { conflicts, blocker, swappable, freed } = this
    const old = blocker[item]
    this.chosen[old] = 0
    this.size--
    this.scene.near(old, this.limit, 1, freed)
    for (let k = 0; k < freed.length; k++) {
      const other = freed.values[k]
      if (other === old) continue
      blocker[other] ^= old
      if (--conflicts[other] === 1) swappable.add(other)
      else if (conflicts[other] === 0) swappable.delete(other)
    }
    this.offer(item)
    for (let k = 0; k < freed.length; k++) this.offer(freed.values[k])
  }

  private offer(item: number): void {
    const { conflicts, blocker, swappable, near } = this
    if (conflicts[item] !== 0 || this.chosen[item]) return
    this.chosen[item] = 1
    this.size++
    this.scene.near(item, this.limit, 1, near)
    for (let k = 0; k < near.length; k++) {
      const other = near.values[k]
      if (other === item) continue
      blocker[other] ^= item
      if (++conflicts[other] === 1) swappable.add(other)
      else if (conflicts[other] === 2) swappable.delete(other)
    }
    this.scene.work += 16 + 4 * near.length
  }
}
