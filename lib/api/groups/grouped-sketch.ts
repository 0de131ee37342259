/**
 * A sketch of sketches, with one estimate for each key, period of time and radius. It reads records
 * (row-reader.ts) into a table (table.ts), and solves the table's groups (estimates.ts).
 *
 * Dates such as 03/04/2021 may be day first or month first. Until a date shows which, the records go
 * into two tables, one for each reading, so that the result does not depend on when that date comes.
 */

import type { Settings } from '../../algorithms/settings.js'
import { ByteWriter } from '../../collections/bytes.js'
import { invalidOption, UdcError } from '../../errors.js'
import type { Point, PointBatch } from '../../points.js'
import type { Task } from '../../runtime/scheduler.js'
import { decodeSnapshot, encodeSnapshot, savedOptions } from '../../snapshot/envelope.js'
import { bytesOf, type EstimateOptions, type GroupEstimate, type Sketch } from '../core-sketch.js'
import { checkCompatible, checkSaved, overSaved } from '../identity.js'
import { resolveSettings } from '../options.js'
import { readTable, writeTable } from './codec.js'
import { solveGroups, type SolvedGroup } from './estimates.js'
import { resolveGroups, smallestOf, type GroupedOptions, type GroupSettings } from './options.js'
import { noValues, tooLarge } from './problems.js'
import { RowReader, type RowTally } from './row-reader.js'
import { mergeShard, shardOf, type TableShard } from './shard.js'
import { GroupTable, type Group, type Rows } from './table.js'

/** What one thread has read, for another to add to its own. */
export interface GroupShard extends TableShard {
  tally: RowTally
}

/** Removing duplicates must bring the state this far below the cap, or it would soon be due again. */
const HEADROOM = 15 / 16

export class GroupedSketch implements Sketch {
  /** Those of the smallest radius, with the fields that a reader of files must keep. */
  readonly settings: Settings & Pick<GroupSettings, 'by' | 'time'>
  readonly reader: RowReader
  /** While dates are in doubt it has them day first, and `monthFirst` has the other reading. */
  table: GroupTable
  private monthFirst?: GroupTable
  /** Set by `follow`. */
  private onAdd?: () => void
  /** The rows from the index `from` wait until the periods that are due have been closed. */
  private waiting?: { rows: Rows; from: number }

  constructor(
    readonly groups: GroupSettings,
    readonly signal?: AbortSignal,
  ) {
    const { by, time } = groups
    this.settings = { ...smallestOf(groups.radii), by, time }
    this.table = new GroupTable(groups)
    this.reader = new RowReader(groups, this.table.periods.zone)
  }

  /** Starts a sketch, or restores one. `own` is the table of the caller's own options. */
  static open(options: GroupedOptions, own?: object): GroupedSketch {
    const { restore, signal, radius, metric } = options
    if (restore === undefined) return new GroupedSketch(resolveGroups(options, own), signal)
    if (!(restore instanceof Uint8Array)) throw invalidOption('restore', 'a Uint8Array', restore)
    const { options: saved, state } = decodeSnapshot(restore)
    const { identity } = checkSaved(() => new GroupedSketch(resolveGroups(saved))).groups
    const groups = resolveGroups(overSaved(saved, options), own)
    checkCompatible(groups.identity, identity, 'cannot restore the snapshot')
    // As for a plain sketch, only the caller's own metric lets a bare radius take degrees.
    if (typeof [radius].flat()[0] === 'number') {
      for (const settings of groups.radii) settings.takesLonLat = metric !== undefined
    }
    const sketch = new GroupedSketch(groups, signal)
    readTable(sketch.table, state, groups)
    state.check(state.remaining === 0, 'it has bytes left over')
    return sketch
  }

  /** How many records `add` has taken, including those that are in no group. */
  get records(): number {
    return this.reader.records
  }

  /** The records without a key or a time. */
  get missing(): number {
    return this.reader.missing
  }

  /** The records that came after their periods were closed. Those past `retain` are not late. */
  get late(): number {
    return this.groups.grace === undefined ? 0 : this.table.late
  }

  add(input: Point | PointBatch): this {
    this.checkSize()
    const rows = this.reader.read(input)
    if (this.reader.inDoubt || this.monthFirst) this.followDoubt()
    this.insert(rows, 0)
    this.onAdd?.()
    this.checkSize()
    return this
  }

  merge(other: Sketch): this {
    const action = 'cannot merge the sketch'
    if (!(other instanceof GroupedSketch)) {
      const restore = bytesOf(other)
      const saved = checkSaved(() => resolveGroups(savedOptions(restore)))
      checkCompatible(this.groups.identity, saved.identity, action)
      return this.merge(GroupedSketch.open({ restore, maxTotalBytes: this.groups.maxTotalBytes }))
    }
    checkCompatible(this.groups.identity, other.groups.identity, action)
    other.checkSettled()
    if (other === this) return this
    this.table.merge(other.table)
    this.monthFirst?.merge(other.table)
    this.checkSize()
    return this
  }

  async estimate(): Promise<never> {
    const message = 'the sketch has an estimate for each key, period or radius: call estimates()'
    throw new UdcError('UDC_INVALID_OPTION', message)
  }

  async estimates(options: EstimateOptions = {}): Promise<GroupEstimate[]> {
    const estimates: GroupEstimate[] = []
    for await (const { estimate } of this.solve(this.allGroups(), options)) estimates.push(estimate)
    return estimates
  }

  /** Every group, for the end of the input. */
  allGroups(): Iterable<Group> {
    const { records, groups, reader } = this
    this.checkSettled()
    for (const option of ['by', 'time'] as const) {
      if (records > 0 && reader.without[option] === records) throw noValues(option, groups, reader)
    }
    // A list of radii alone has its one group even without points, as a plain sketch has an estimate.
    const isOneGroup = groups.by === undefined && groups.time === undefined
    return isOneGroup ? [{ period: 0, key: '' }] : this.table.groups()
  }

  solve(
    groups: Iterable<Group>,
    options: EstimateOptions & { preview?: boolean },
  ): AsyncGenerator<SolvedGroup> {
    const { effort = this.settings.effort, signal = this.signal } = options
    resolveSettings({ effort, signal })
    signal?.throwIfAborted()
    return solveGroups(this.table, groups, this.groups, { ...options, effort, signal })
  }

  toBytes(): Uint8Array {
    this.checkSettled()
    const { identity, radiusList } = this.groups
    const out = new ByteWriter()
    writeTable(this.table, out)
    return encodeSnapshot(
      2,
      { ...identity, ...(radiusList && { radius: radiusList }) },
      out.finish(),
    )
  }

  /** It gives undefined while dates are in doubt. */
  toShard(): GroupShard | undefined {
    return this.reader.inDoubt ? undefined : { ...shardOf(this.table), tally: this.reader.tally }
  }

  /** Returns false, and adds nothing, if the shard read its dates in the other order. */
  *addShard(shard: GroupShard): Task<boolean> {
    if (!this.reader.addTally(shard.tally)) return false
    if (this.monthFirst && !this.reader.inDoubt) this.followDoubt()
    yield* mergeShard(this.table, shard)
    if (this.monthFirst) yield* mergeShard(this.monthFirst, shard)
    this.checkSize()
    return true
  }

  /**
   * Has `onAdd` called after each `add`, and makes the sketch observe `grace`. Whenever periods are
   * due to close, it holds back the records after the one that made them due. Before it adds more,
   * the caller must report those periods and call `closeDue`, for as long as `table.isDue`.
   */
  follow(onAdd: () => void): void {
    this.onAdd = onAdd
    this.applyGrace()
  }

  /** Frees the periods that are due, and goes on with the records that were held back. */
  closeDue(): void {
    const { table, waiting } = this
    table.dropBefore(table.firstOpenPeriod)
    this.waiting = undefined
    if (waiting) this.insert(waiting.rows, waiting.from)
    this.checkSize()
  }

  private insert(rows: Rows, from: number): void {
    const stop = this.table.insert(rows, from)
    if (stop === rows.length) return
    // The coordinates may be the caller's, who is free to reuse them once `add` has returned.
    const coords =
      from > 0 ? rows.coords : rows.coords.slice(0, rows.length * this.settings.dimensions)
    this.waiting = { rows: { ...rows, coords }, from: stop }
  }

  /** No period can be closed before it is known which records belong to it. */
  private applyGrace(): void {
    const { grace } = this.groups
    if (!this.onAdd || grace === undefined) return
    this.table.pauseWhenDue(this.monthFirst ? Infinity : grace)
    this.monthFirst?.pauseWhenDue(Infinity)
  }

  /** Keeps the second table while dates are in doubt, and chooses one of the two when that ends. */
  private followDoubt(): void {
    const { reader } = this
    if (!reader.inDoubt) {
      if (reader.times.order === 'month-first') this.table = this.monthFirst!
      this.monthFirst = undefined
      return this.applyGrace()
    }
    if (!this.monthFirst) {
      this.monthFirst = new GroupTable(this.groups)
      this.monthFirst.late = this.table.late
      this.applyGrace()
      this.monthFirst.merge(this.table)
    }
    this.monthFirst.insert(reader.readMonthFirst(), 0)
  }

  private checkSettled(): void {
    if (this.reader.inDoubt) throw this.reader.doubtError()
  }

  private checkSize(): void {
    const { table, monthFirst } = this
    const { maxTotalBytes: value } = this.groups
    // Records wait only if periods are about to be freed.
    if (this.waiting || table.bytes + (monthFirst?.bytes ?? 0) <= value) return
    table.tidy()
    monthFirst?.tidy()
    if (table.bytes + (monthFirst?.bytes ?? 0) <= HEADROOM * value) return
    throw tooLarge(table, this.groups, this.records)
  }
}
