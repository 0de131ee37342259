/**
 * The state once the points themselves no longer fit: a table of windows, and distinct counts of
 * the whole stream. The table is complete until the ladder makes it drop a window, and from then on
 * it is a sample. Every point is counted, but only those in kept windows go further.
 */

import { RUN_POINTS } from '../../../kernels/run.js'
import { runTaskNow, type Task } from '../../../runtime/scheduler.js'
import { KEEP_ALL } from '../../../sketches/window-sample.js'
import type { Priorities } from '../../algorithm.js'
import { Backlog } from './backlog.js'
import { WINDOWS_HEADER_BYTES } from './format.js'
import { Ladder } from './ladder.js'
import type { WindowLayout } from './layout.js'
import { StreamCounts } from './stream-counts.js'

/** How many of the inherited points are added along with each new one. */
const INHERITED_PER_POINT = 2

/** Up to this many windows, it is cheaper for each thread to keep its own than to share a table. */
const FEW_WINDOWS = 1024

/**
 * The share of the windows whose points are never deferred. The main thread can just keep up with those,
 * because adding a point to the table takes about four times as long as reading one.
 */
const UNDEFERRED_SHARE = 1 / 4

/** The parts of the state, with every point added. */
export interface WindowedParts {
  ladder: Ladder
  counts: StreamCounts
}

export class WindowedState {
  private readonly ladder: Ladder
  private readonly counts: StreamCounts
  /** It takes up to 10 MB, so it is given up after an exact drain. */
  private backlog: Backlog | undefined

  /**
   * `inherited` has the exact points that the state held until now. They are added a few at a time,
   * because adding them all at once would hold the event loop.
   */
  constructor(
    private readonly layout: WindowLayout,
    private inherited: Float64Array = new Float64Array(0),
  ) {
    this.ladder = new Ladder(layout)
    this.counts = new StreamCounts(layout)
  }

  /** The size of the state. It may be low, unless the state has been drained exactly. */
  get bytes(): number {
    return this.counts.bytes + WINDOWS_HEADER_BYTES[this.layout.format] + this.ladder.byteCost
  }

  /** Whether a window has been dropped. It does not allow for points that are still queued. */
  get sampled(): boolean {
    return !this.ladder.table.sample.complete
  }

  /** The windows of this priority or more have been dropped. */
  get threshold(): number {
    return this.ladder.table.sample.threshold
  }

  /** Whether each thread should keep a table of its own. */
  get hasFewWindows(): boolean {
    const { complete, size } = this.ladder.table.sample
    return complete && this.inherited.length === 0 && size > 0 && size <= FEW_WINDOWS
  }

  /** See `Prefilter`. A state that may turn out to have few windows is unlikely to drop any. */
  get deferrable(): number {
    return this.ladder.table.sample.size > FEW_WINDOWS ? UNDEFERRED_SHARE * KEEP_ALL : KEEP_ALL
  }

  add(coords: Float64Array, from: number, to: number): void {
    this.addRuns(coords, from, to)
    this.addInherited(INHERITED_PER_POINT * (to - from))
  }

  /** See `Prefilter`. */
  prefilter(
    coords: Float64Array,
    from: number,
    to: number,
    { least, threshold }: Priorities,
    out: Float64Array,
  ): number {
    let length = 0
    for (let start = from; start < to; start += RUN_POINTS) {
      const count = Math.min(RUN_POINTS, to - start)
      const run = this.counts.addRun(coords, start, count)
      const kept = run.selectBetween(run.windowHashes.highs, least, threshold - 1)
      run.copySelected(kept, out, length)
      length += kept
    }
    return length
  }

  /** Adds the points that are still inherited or queued. See `State.drain` for `exact`. */
  *drain(exact: boolean): Task<void> {
    while (this.inherited.length > 0) {
      this.addInherited(RUN_POINTS)
      yield
    }
    while (this.backlog && !this.backlog.empty) {
      this.backlog.step()
      yield
    }
    if (exact) this.backlog = undefined
    yield* exact ? this.ladder.makeExact() : this.ladder.updateAllStale()
  }

  /** Drains the state and returns its parts, which later points go on changing. */
  parts(exact = true): WindowedParts {
    runTaskNow(this.drain(exact))
    return { ladder: this.ladder, counts: this.counts }
  }

  merge(other: WindowedState): void {
    const [ours, theirs] = [this.parts(false), other.parts()]
    ours.ladder.merge(theirs.ladder)
    ours.counts.merge(theirs.counts)
  }

  private addInherited(limit: number): void {
    const { inherited } = this
    if (inherited.length === 0) return
    const count = Math.min(limit, inherited.length / 2)
    // An empty view would keep the whole array alive.
    const done = 2 * count === inherited.length
    this.inherited = done ? new Float64Array(0) : inherited.subarray(2 * count)
    this.addRuns(inherited, 0, count)
  }

  private addRuns(coords: Float64Array, from: number, to: number): void {
    const backlog = (this.backlog ??= new Backlog(this.ladder))
    for (let start = from; start < to; start += RUN_POINTS) {
      const count = Math.min(RUN_POINTS, to - start)
      backlog.offer(this.counts.addRun(coords, start, count))
    }
  }
}
