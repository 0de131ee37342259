/**
 * Finds the inactive items that the search's discs miss.
 *
 * Every item that may be inactive is on one linked list: that of a disc which holds it, or the
 * pending list. When a disc is dropped, its list joins the pending list. A check then has to look
 * only at the pending items, so its cost follows what the search has changed and not the size of
 * the problem.
 */

import { IntList } from '../../collections/lists.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { PAUSE_MASK } from '../work-meter.js'
import type { ActiveSet } from './active-set.js'
import type { CoverSet } from './cover-set.js'
import { COVER_RADIUS } from './disc-builders.js'

const NONE = -1

export class CoverCheck {
  /** After a check: for each group with missed inactive items, the one furthest from any disc. */
  readonly worstMissed = new IntList()
  /** The result of `findDiscsNear`. */
  readonly nearby: CoverSet[] = []
  nearbyCount = 0
  private nearbyGroup = NONE
  private readonly next: Int32Array
  private pending = NONE
  /** The items that a check which has paused has yet to look at. */
  private unchecked = NONE
  /** For each group, the discs whose anchors are in it. */
  private readonly discsIn: CoverSet[][]
  /** During a check: each group's position in `worstMissed`, and how far that item is from a disc. */
  private readonly positionOf: Int32Array
  private readonly worstDistance: Float64Array

  constructor(
    private readonly index: NeighbourIndex,
    private readonly active: ActiveSet,
  ) {
    const groups = active.first.length - 1
    this.next = new Int32Array(index.size)
    this.discsIn = Array.from({ length: groups }, () => [])
    this.positionOf = new Int32Array(groups).fill(NONE)
    this.worstDistance = new Float64Array(groups)
    for (let item = 0; item < index.size; item++) {
      if (active.isPermanent(item)) continue
      this.next[item] = this.pending
      this.pending = item
    }
  }

  added(disc: CoverSet): void {
    disc.firstAssigned = NONE
    this.discsIn[this.index.groupOf[disc.anchor]].push(disc)
    this.nearbyGroup = NONE
  }

  dropped(disc: CoverSet): void {
    const discs = this.discsIn[this.index.groupOf[disc.anchor]]
    discs[discs.indexOf(disc)] = discs[discs.length - 1]
    discs.pop()
    this.nearbyGroup = NONE
    if (disc.firstAssigned === NONE) return
    this.next[disc.lastAssigned] = this.pending
    this.pending = disc.firstAssigned
  }

  /**
   * Assigns each pending item to a disc that holds it, and fills `worstMissed` from the rest. It
   * returns false if it is time to pause first, and must then be called again before any change.
   */
  run(): boolean {
    const { index, worstMissed } = this
    if (this.unchecked === NONE) {
      this.unchecked = this.pending
      this.pending = NONE
      worstMissed.length = 0
    }
    this.unchecked = this.assignFrom(this.unchecked)
    if (this.unchecked !== NONE) return false
    for (let k = 0; k < worstMissed.length; k++)
      this.positionOf[index.groupOf[worstMissed.values[k]]] = NONE
    return true
  }

  /** Works along a list until it is time to pause, and returns the first item that it left. */
  private assignFrom(item: number): number {
    const { next } = this
    let disc: CoverSet | undefined
    let count = 0
    for (; item !== NONE && count < PAUSE_MASK; count++) {
      const following = next[item]
      // Most items are held by the same disc as the one before them.
      const holder = disc && this.holds(disc, item) ? disc : this.nearestHolder(item)
      if (holder) {
        disc = holder
        if (disc.firstAssigned === NONE) disc.lastAssigned = item
        next[item] = disc.firstAssigned
        disc.firstAssigned = item
      } else {
        next[item] = this.pending
        this.pending = item
      }
      item = following
    }
    this.index.meter.steps += 16 + 2 * count
    return item
  }

  holds({ centre }: CoverSet, item: number): boolean {
    const reach = COVER_RADIUS - this.index.slack[item]
    return this.index.distance2(item, centre[0], centre[1], centre[2]) <= reach * reach
  }

  /** Lists in `nearby` the discs that may hold an item. A disc holds its anchor, so that is near. */
  findDiscsNear(item: number): void {
    const { groupOf, firstRun, runs, meter } = this.index
    if (groupOf[item] === this.nearbyGroup) return
    this.nearbyGroup = groupOf[item]
    let count = 0
    for (let k = firstRun[groupOf[item]]; k < firstRun[groupOf[item] + 1]; k += 2) {
      const last = groupOf[runs[k + 1] - 1]
      for (let group = groupOf[runs[k]]; group <= last; group++) {
        const discs = this.discsIn[group]
        for (let i = 0; i < discs.length; i++) this.nearby[count++] = discs[i]
        meter.steps += 2
      }
    }
    this.nearbyCount = count
  }

  /** Returns the nearest disc if it holds the item, and otherwise records the item as missed. */
  private nearestHolder(item: number): CoverSet | undefined {
    const { index, nearby, worstMissed, positionOf, worstDistance } = this
    this.findDiscsNear(item)
    let nearest = NONE
    let least = Infinity
    for (let k = 0; k < this.nearbyCount; k++) {
      const { centre } = nearby[k]
      const distance2 = index.distance2(item, centre[0], centre[1], centre[2])
      if (distance2 >= least) continue
      least = distance2
      nearest = k
    }
    index.meter.steps += 4 + 2 * this.nearbyCount
    if (nearest !== NONE && this.holds(nearby[nearest], item)) return nearby[nearest]
    if (this.active.flags[item]) return undefined
    const distance = Math.sqrt(least) + index.slack[item]
    const group = index.groupOf[item]
    if (positionOf[group] === NONE) {
      positionOf[group] = worstMissed.length
      worstMissed.push(item)
    } else if (distance <= worstDistance[group]) return undefined
    worstMissed.values[positionOf[group]] = item
    worstDistance[group] = distance
    return undefined
  }
}
