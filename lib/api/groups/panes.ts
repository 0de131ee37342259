/**
 * A pane is what a grouped sketch remembers of one key in one slice of time.
 *
 * Most panes are small, and an algorithm's state has a fixed cost of kilobytes or megabytes. So a
 * pane starts as a bare list of points, which all radii share. Only when it has more distinct
 * points than `maxPoints` does it get a state for each radius. Which of the two it is therefore
 * depends on its set of points alone.
 *
 * Adding a point only appends it. Duplicates are removed whenever the list has grown by a factor,
 * which is much faster than probing a hash table of each pane, as those would not stay in the cache.
 */

import type { State } from '../../algorithms/algorithm.js'
import { algorithmFor } from '../../algorithms/registry.js'
import type { Settings } from '../../algorithms/settings.js'
import { PointList, PointPool } from '../../collections/point-pool.js'
import { runTaskNow, type Task } from '../../runtime/scheduler.js'
import { removeDuplicates } from '../../sketches/distinct-points.js'

/** The most points in a list, for an algorithm that keeps none itself. Part of the snapshot format. */
const DEFAULT_MAX_POINTS = 1024
/** Duplicates are removed when a list has this many points, and then whenever it has grown so much. */
const FIRST_LIMIT = 128
const GROWTH = 4
/** A list may grow to this many times `maxPoints`, so that one just below that is not checked often. */
const OVERSHOOT = 1.25
/** The states take points in runs of this many. */
const RUN_POINTS = 1024

export class Pane extends PointList {
  /** The records that it has been given, duplicates included. It is not in a snapshot. */
  records = 0
  /** Whether it is among its slice's changed panes. */
  changed = false
  /** How many points at the start of the list are known to be distinct. */
  distinct = 0
  /** The length of the list at which it is tidied next. */
  limit = FIRST_LIMIT
  /** One for each radius, once it has outgrown the list. New points then wait in the list. */
  states: State[] | undefined = undefined
}

/** Holds the points of panes, and does all that changes a pane. */
export class PaneStore {
  readonly dimensions: number
  readonly maxPoints: number
  private readonly pool: PointPool
  /** What is charged for each pane that has states. */
  private readonly charges = new Map<Pane, number>()
  private stateBytes = 0
  private scratch = new Float64Array(0)

  constructor(readonly radii: readonly Settings[]) {
    const [settings] = radii
    this.dimensions = settings.dimensions
    this.maxPoints = algorithmFor(settings).maxExactPoints?.(settings) ?? DEFAULT_MAX_POINTS
    this.pool = new PointPool(this.dimensions)
    // This throws if the options ask for a state that cannot fit.
    this.createState(0)
  }

  get bytes(): number {
    return this.pool.bytes + this.stateBytes
  }

  createState(radius: number): State {
    const settings = this.radii[radius]
    return algorithmFor(settings).create!(settings)
  }

  /** Adds the point with this index in `coords`. */
  add(pane: Pane, coords: Float64Array, index: number): void {
    this.pool.push(pane, coords, index)
    if (pane.length < pane.limit) return
    if (!pane.states) this.dedupe(pane)
    // Twice as many leave as have come, so the points of the former list go in without a long pause.
    else this.feedStates(pane, 2 * RUN_POINTS)
  }

  /** Adds the points of a pane of another store, and leaves that one as it is. */
  merge(pane: Pane, other: Pane, otherStore: PaneStore): void {
    const coords = otherStore.view(other)
    for (let i = 0; i < other.length; i++) this.add(pane, coords, i)
    pane.records += other.records
    if (other.states) this.mergeStates(pane, other.states)
  }

  mergeStates(pane: Pane, others: readonly State[]): void {
    this.statesOf(pane).forEach((state, radius) => state.merge(others[radius]))
    this.charge(pane)
  }

  /** Brings a pane to the form that its set of points decides: distinct points, or only states. */
  tidy(pane: Pane): void {
    if (!pane.states && pane.distinct < pane.length) this.dedupe(pane)
    if (pane.states) runTaskNow(this.flush(pane))
  }

  /** Moves the waiting points of a pane that has states into those. */
  *flush(pane: Pane): Task<void> {
    while (pane.length > 0) {
      this.feedStates(pane, RUN_POINTS)
      yield
    }
  }

  /** The points in a pane's list. The array is overwritten by the next call of any method. */
  view(pane: Pane, count = pane.length): Float64Array {
    const length = count * this.dimensions
    if (this.scratch.length < length) this.scratch = new Float64Array(2 * length)
    this.pool.copy(pane, this.scratch, 0, count)
    return this.scratch
  }

  /** A copy of the points in the lists of these panes. */
  gather(panes: readonly Pane[]): Float64Array {
    const count = panes.reduce((sum, { length }) => sum + length, 0)
    const coords = new Float64Array(count * this.dimensions)
    let at = 0
    for (const pane of panes) {
      this.pool.copy(pane, coords, at)
      at += pane.length * this.dimensions
    }
    return coords
  }

  /** Gives a pane empty states if it has none. */
  statesOf(pane: Pane): State[] {
    if (pane.states) return pane.states
    pane.limit = pane.length + RUN_POINTS
    return (pane.states = this.radii.map((_, radius) => this.createState(radius)))
  }

  /** Each state is also charged what a full list takes, which stands for its working memory. */
  charge(pane: Pane): void {
    const listBytes = this.maxPoints * this.dimensions * Float64Array.BYTES_PER_ELEMENT
    const bytes = pane.states!.reduce((sum, state) => sum + state.bytes + listBytes, 0)
    this.stateBytes += bytes - (this.charges.get(pane) ?? 0)
    this.charges.set(pane, bytes)
  }

  free(pane: Pane): void {
    this.pool.remove(pane)
    this.stateBytes -= this.charges.get(pane) ?? 0
    this.charges.delete(pane)
  }

  private dedupe(pane: Pane): void {
    const { pool, maxPoints } = this
    const coords = this.view(pane)
    const count = removeDuplicates(coords, pane.length, this.dimensions)
    if (count < pane.length) {
      pool.remove(pane)
      for (let i = 0; i < count; i++) pool.push(pane, coords, i)
    }
    pane.distinct = count
    pane.limit = Math.min(Math.max(FIRST_LIMIT, GROWTH * count), Math.ceil(OVERSHOOT * maxPoints))
    if (count > maxPoints) this.statesOf(pane)
  }

  private feedStates(pane: Pane, most: number): void {
    const count = Math.min(most, pane.length)
    const coords = this.view(pane, count)
    for (const state of pane.states!) state.add(coords, 0, count)
    this.pool.remove(pane, count)
    pane.limit = pane.length + RUN_POINTS
    this.charge(pane)
  }
}
