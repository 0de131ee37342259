import { IntList, Random } from './list.js'
import { sortByKey } from './order.js'
import type { Placer } from './placers.js'
import type { Scene } from './scene.js'
import type { Task } from './task.js'

/** Sets that together hold every item of a scene. */
export class Cover {
  /** One item in each set. */
  readonly anchors: number[] = []
  /** x, y and z of each set, if they are discs. */
  readonly centres: number[] = []

  get size(): number {
    return this.anchors.length
  }

  push(anchor: number, centres: ArrayLike<number>, at = 0): void {
    this.anchors.push(anchor)
    this.centres.push(centres[at], centres[at + 1], centres[at + 2])
  }
}

/** Receives each set as it is placed. */
export type SetSink = (anchor: number, centre: Float64Array, members: IntList) => void

/** Sorting and trying more items than this for one set would cost more than it gains. */
const MOST_TRIED = 1024

/** Offers items to a placer in an order of preference. */
export class Offers {
  readonly items = new IntList()
  private keys = new Float64Array(16)

  constructor(
    private readonly placer: Placer,
    private readonly random: Random,
  ) {}

  /** Lower keys go first. */
  push(item: number, key: number): void {
    const at = this.items.length
    this.items.push(item)
    if (at === this.keys.length) {
      const larger = new Float64Array(2 * at)
      larger.set(this.keys)
      this.keys = larger
    }
    this.keys[at] = key
  }

  /** Offers all in random order, which takes linear time, and says whether all were taken. */
  allFit(): boolean {
    const { values, length } = this.items
    for (let k = 0; k < length; k++) {
      this.swap(k, k + this.random.below(length - k))
      if (!this.placer.add(values[k])) return false
    }
    return true
  }

  /** Offers them by key until `patience` have been refused, and forgets them. */
  offer(patience: number): void {
    const count = this.sort()
    const { values } = this.items
    for (let k = 0; k < count && patience > 0; k++) if (!this.placer.add(values[k])) patience--
  }

  /** Gives them by key, and forgets them. */
  take(): Int32Array {
    return this.items.values.subarray(0, this.sort())
  }

  private sort(): number {
    const { values, length } = this.items
    const count = Math.min(length, MOST_TRIED)
    for (let k = 0; count < length && k < count; k++)
      this.swap(k, k + this.random.below(length - k))
    sortByKey(values, this.keys, count)
    this.items.length = 0
    return count
  }

  private swap(a: number, b: number): void {
    const { keys } = this
    const { values } = this.items
    const key = keys[a]
    const value = values[a]
    keys[a] = keys[b]
    values[a] = values[b]
    keys[b] = key
    values[b] = value
  }
}

/**
 * Sweeps along x. The first item that is not yet covered starts a set, which takes in the nearest
 * of the others, so that it leaves few stragglers behind the sweep.
 */
export function* sweepCover(
  scene: Scene,
  placer: Placer,
  sink: SetSink,
  covered: Uint8Array = new Uint8Array(scene.size),
): Task<void> {
  const candidates = new IntList()
  const members = new IntList()
  const offers = new Offers(placer, new Random())
  const place = (item: number): void => {
    placer.candidates(item, candidates)
    for (let k = 0; k < candidates.length; k++) {
      const other = candidates.values[k]
      if (covered[other] || other === item) continue
      const ahead = scene.coords[3 * other] - scene.coords[3 * item]
      offers.push(other, Math.sqrt(scene.between2(item, other)) + ahead / 2)
    }
    placer.start(item, candidates)
    if (offers.items.length > 32) {
      if (offers.allFit()) offers.items.length = 0
      else placer.start(item, candidates)
    }
    offers.offer(Infinity)
    placer.finish(candidates, members)
    for (let k = 0; k < members.length; k++) covered[members.values[k]] = 1
    sink(item, placer.centre, members)
    scene.work += 32 + 8 * candidates.length
  }
  for (let i = 0; i < scene.size; i++) {
    if (covered[scene.sweep[i]]) continue
    place(scene.sweep[i])
    if (scene.due) yield
  }
}
