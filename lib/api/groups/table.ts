/**
 * The state of a grouped sketch: a pane for each slice of time and key that has a point. A group is
 * one key in one period, and its points are those of its panes in that period's slices.
 *
 * Periods are dropped once the stream time has passed their end by a fixed lag. The stream time is a
 * function of the set of records and never moves back, so the table is such a function too: whatever
 * one shard has dropped, the union of all shards would have dropped as well.
 */

import { Periods } from '../time/periods.js'
import { StreamTime } from '../time/stream-time.js'
import type { GroupSettings } from './options.js'
import { Pane, PaneStore } from './panes.js'

/** A time does not count as the latest while it is over this many periods after all earlier ones. */
const MAX_GAP_PERIODS = 10
/** About what a pane's object and its entry in a map take. */
const PANE_BYTES = 160
const SLICE_BYTES = 320

/** Without the option `time`, every record has the time 0, and this is the one period. */
const ALL_TIME = { period: 1, slide: 1, calendar: false, timeZone: 'UTC' }

/** Records as columns. One whose key is undefined or whose time is not finite is passed over. */
export interface Rows {
  coords: Float64Array
  keys: (string | undefined)[]
  times: Float64Array
  length: number
}

export interface Slice {
  panes: Map<string, Pane>
  /** The keys of the panes that have been given points since `takeChanges`. */
  changed: string[]
}

export interface Group {
  period: number
  key: string
}

export class GroupTable {
  readonly periods: Periods
  readonly streamTime: StreamTime
  readonly store: PaneStore
  readonly slices = new Map<number, Slice>()
  /** The periods before this one have been dropped. */
  firstPeriod = -Infinity
  /** The records that came after all of their periods had been dropped. */
  late = 0
  paneCount = 0
  private indexBytes = 0
  /** How long after its end a period is due to be dropped, and when the first one is. */
  private lag: number
  private dueAt = -Infinity
  /** Whether `insert` leaves the periods that are due to its caller, who reports and drops them. */
  pausesWhenDue = false

  constructor({ radii, periods = ALL_TIME, retain = Infinity }: GroupSettings) {
    this.periods = new Periods(periods)
    this.streamTime = new StreamTime(MAX_GAP_PERIODS * periods.period)
    this.store = new PaneStore(radii)
    this.lag = retain
    if (periods === ALL_TIME) this.streamTime.latest = 0
  }

  /** The memory that it takes. Until `tidy` that includes some duplicates. */
  get bytes(): number {
    return this.store.bytes + this.indexBytes
  }

  /** Whether some periods are due. They are those before `firstOpenPeriod`. */
  get isDue(): boolean {
    return (
      this.streamTime.latest - this.lag >= this.dueAt && this.firstOpenPeriod > this.firstPeriod
    )
  }

  get firstOpenPeriod(): number {
    return this.periods.firstPeriodEndingAfter(this.streamTime.latest - this.lag)
  }

  /** From now on periods are due `lag` after their end, and `insert` stops whenever some are. */
  pauseWhenDue(lag: number): void {
    this.lag = lag
    this.pausesWhenDue = true
  }

  /** Adds the rows from the index `from`, and returns the index at which it stopped. */
  insert({ coords, keys, times, length }: Rows, from: number): number {
    const { store, streamTime, periods } = this
    // Consecutive rows mostly share their slice, and often their key.
    let [start, end] = [0, 0]
    let slice: Slice | undefined
    let lastKey: string | undefined
    let pane!: Pane
    if (this.pausesWhenDue && this.isDue) return from
    for (let i = from; i < length; i++) {
      const key = keys[i]
      const time = times[i]
      if (key === undefined || !Number.isFinite(time)) continue
      if (time < start || time >= end) {
        const index = periods.sliceAt(time)
        start = periods.startOfSlice(index)
        end = periods.startOfSlice(index + 1)
        slice = this.openSlice(index)
        lastKey = undefined
      }
      if (!slice) {
        this.late++
        continue
      }
      if (key !== lastKey) pane = this.openPane(slice, (lastKey = key))
      pane.records++
      store.add(pane, coords, i)
      if (time <= streamTime.latest) continue
      streamTime.add(time)
      if (!this.isDue) continue
      if (this.pausesWhenDue) return i + 1
      this.dropBefore(this.firstOpenPeriod)
      start = end = 0
    }
    return length
  }

  /** Takes in the times of another table, and drops the periods that they make due. */
  advance(times: Pick<StreamTime, 'latest' | 'isolated'>): void {
    this.streamTime.merge(times)
    if (!this.pausesWhenDue) this.dropBefore(this.firstOpenPeriod)
  }

  merge(other: GroupTable): void {
    this.advance(other.streamTime)
    this.dropBefore(other.firstPeriod)
    for (const [index, { panes }] of other.slices) {
      const slice = this.openSlice(index)
      if (!slice) continue
      for (const [key, pane] of panes)
        this.store.merge(this.openPane(slice, key), pane, other.store)
    }
  }

  dropBefore(period: number): void {
    if (period <= this.firstPeriod) return
    const firstSlice = this.periods.firstSliceOf(period)
    this.firstPeriod = period
    this.dueAt = this.periods.endOf(period)
    for (const [index, { panes }] of this.slices) {
      if (index >= firstSlice) continue
      for (const [key, pane] of panes) {
        this.store.free(pane)
        this.indexBytes -= bytesOfPane(key)
      }
      this.paneCount -= panes.size
      this.indexBytes -= SLICE_BYTES
      this.slices.delete(index)
    }
  }

  /** Removes duplicates, so that `bytes` is as low as it can be. */
  tidy(): void {
    for (const { panes } of this.slices.values()) panes.forEach((pane) => this.store.tidy(pane))
  }

  /** The groups of the periods from `from` up to `until`, in the order in which they are reported. */
  groups(until = Infinity, from = -Infinity): Iterable<Group> {
    return this.groupsOf(
      [...this.slices.keys()],
      (index) => this.slices.get(index)?.panes.keys(),
      until,
      from,
    )
  }

  /**
   * The groups with a pane that has been given points since the last call. `isNew` may rule out a
   * pane whose points were all known.
   */
  takeChanges(isNew?: (pane: Pane) => boolean): Iterable<Group> {
    const changes = new Map<number, string[]>()
    for (const [index, slice] of this.slices) {
      const { panes, changed } = slice
      if (changed.length === 0) continue
      for (const key of changed) panes.get(key)!.changed = false
      changes.set(index, isNew ? changed.filter((key) => isNew(panes.get(key)!)) : changed)
      slice.changed = []
    }
    return this.groupsOf([...changes.keys()], (index) => changes.get(index))
  }

  panesOf({ period, key }: Group): Pane[] {
    const panes: Pane[] = []
    const first = this.periods.firstSliceOf(period)
    for (let index = first; index < first + this.periods.slicesPerPeriod; index++) {
      const pane = this.slices.get(index)?.panes.get(key)
      if (pane) panes.push(pane)
    }
    return panes
  }

  /** Finds or makes a slice. It gives undefined for one that has been dropped. */
  openSlice(index: number): Slice | undefined {
    let slice = this.slices.get(index)
    if (slice || index < this.periods.firstSliceOf(this.firstPeriod)) return slice
    this.slices.set(index, (slice = { panes: new Map(), changed: [] }))
    this.indexBytes += SLICE_BYTES
    return slice
  }

  /** Finds or makes a pane that is about to be given points. */
  openPane(slice: Slice, key: string): Pane {
    let pane = slice.panes.get(key)
    if (pane?.changed) return pane
    key = detach(key)
    if (!pane) {
      slice.panes.set(key, (pane = new Pane()))
      this.paneCount++
      this.indexBytes += bytesOfPane(key)
    }
    pane.changed = true
    slice.changed.push(key)
    return pane
  }

  /** Goes through the periods that have one of these slices, and lists the keys of each. */
  private *groupsOf(
    slices: number[],
    keysOf: (slice: number) => Iterable<string> | undefined,
    until = Infinity,
    from = -Infinity,
  ): Generator<Group> {
    const { periods } = this
    slices.sort((a, b) => a - b)
    for (let first = 0, period = from; first < slices.length;) {
      period = Math.max(period, periods.firstPeriodWith(slices[first]), this.firstPeriod)
      if (period >= until) return
      const start = periods.firstSliceOf(period)
      if (slices[first] < start) {
        first++
        continue
      }
      const keys = new Set<string>()
      for (let k = first; slices[k] < start + periods.slicesPerPeriod; k++) {
        for (const key of keysOf(slices[k]) ?? []) keys.add(key)
      }
      for (const key of sortKeys(keys)) yield { period, key }
      period++
    }
  }
}

/** Whole numbers come first, by their value, and then the other keys by their UTF-16 code units. */
function sortKeys(keys: Iterable<string>): string[] {
  const [numbers, others]: string[][] = [[], []]
  for (const key of keys) (/^(?:0|[1-9]\d*)$/.test(key) ? numbers : others).push(key)
  return numbers.sort((a, b) => a.length - b.length || (a < b ? -1 : 1)).concat(others.sort())
}

function bytesOfPane(key: string): number {
  return PANE_BYTES + 2 * key.length
}

/** A copy of a text. The original may be a slice that keeps a whole chunk of the input alive. */
function detach(text: string): string {
  return `${text} `.slice(0, -1)
}
