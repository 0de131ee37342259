/**
 * Periodic estimates for a state of windows. They rest on a small sample, whose values are kept
 * from one estimate to the next, so that only the windows that have changed are solved again.
 *
 * A changed window keeps its old lower bound, and its upper bound rises by one for each new
 * cell, up to its count of lattice cells. When that makes the bracket too wide, the windows that
 * promise most are solved again, within a budget that grows with the points read and the estimates
 * given. A window that has grown much is always solved again, which happens only a few times in its life.
 *
 * Which windows are out of date depends on the sample, but that does no harm. Their values are still
 * bounds on each window's own optimum, and weaker values can only give weaker confidence bounds.
 */

import { runTask } from '../../../runtime/scheduler.js'
import { KEEP_ALL } from '../../../sketches/window-sample.js'
import type { Answer, SolveContext } from '../../algorithm.js'
import type { Ladder } from '../state/ladder.js'
import type { WindowLayout } from '../state/layout.js'
import { WindowSummary } from '../state/window-summary.js'
import type { WindowedParts } from '../state/windowed.js'
import { itemsOf, prefixWithin } from './sampled.js'
import { scaleUp, totalsOf } from './scale-up.js'
import { PREVIEW } from './tuning.js'
import { solveEachWindow } from './window-batches.js'
import type { WindowValues } from './window-values.js'

/** A window's size, by which a change is noticed. */
interface WindowSize {
  gridCount: number
  gridBits: number
  latticeCount: number
}

/** A window of the sample as it is now, and as it was when it was last solved. */
interface TrackedWindow {
  slot: number
  priority: number
  now: WindowSize
  solved?: WindowSize & { values: WindowValues }
}

export class WindowPreviews {
  /** How many items may still be solved. */
  private budget = PREVIEW.firstItems
  /** The windows of the last sample, by slot. */
  private tracked = new Map<number, TrackedWindow>()
  /** The threshold of the last sample. Windows only grow, so no later sample can reach past it. */
  private threshold = KEEP_ALL
  /** How much wider scaling up made the last bracket. */
  private samplingWidth = 1
  /** How many points have been added, now and when the last answer was begun. */
  private added = 0
  private last?: { answer: Answer; added: number }

  constructor(private readonly layout: WindowLayout) {}

  /** Takes note of how many points the state is about to add. */
  follow(count: number): void {
    this.added += count
  }

  async next(
    parts: WindowedParts,
    failureProbability: number,
    context: SolveContext,
  ): Promise<Answer> {
    const { layout, last, added } = this
    const { ladder } = parts
    const { sample } = ladder.table
    const { confidence } = layout.settings
    const newPoints = added - (last?.added ?? 0)
    if (last && newPoints < PREVIEW.addedShare * last.answer.lower) {
      // Each new point needs at most one more disc.
      return { ...last.answer, upper: last.answer.upper + newPoints }
    }
    const earned = Math.max(PREVIEW.itemsPerEstimate, newPoints / PREVIEW.pointsPerItem)
    this.budget = Math.min(PREVIEW.firstItems, this.budget + earned)

    const totals = totalsOf(parts, failureProbability)
    const { cells } = totals
    const threshold = Math.min(this.threshold, sample.threshold)
    const slots = sample.slots(threshold)
    const prefix = prefixWithin(ladder, slots, threshold, PREVIEW.cells, weightOf)
    this.threshold = prefix.threshold
    const values = await this.valuesOf(ladder, slots.subarray(0, prefix.length), context)
    let answer: Answer
    if (prefix.threshold === KEEP_ALL) {
      answer = sumOf(values, cells.exact ? cells.upper : Infinity)
    } else {
      const scaling = scaleUp(layout, totals, [{ values, threshold: prefix.threshold }])
      answer = { ...(await runTask(scaling, context.signal)), confidence, complete: false }
      const { lower, upper } = sumOf(values, Infinity)
      this.samplingWidth = answer.upper / answer.lower / (upper / lower) || 1
    }
    this.last = { answer, added }
    return answer
  }

  /** Values that hold for these windows as they are now. It reads the state before it first awaits. */
  private async valuesOf(
    ladder: Ladder,
    slots: Int32Array,
    context: SolveContext,
  ): Promise<WindowValues[]> {
    const windows: TrackedWindow[] = []
    for (const slot of slots) windows.push(this.track(ladder, slot))
    const due = this.chooseDue(ladder, windows)
    const summaries = WindowSummary.copy(
      ladder,
      Int32Array.from(due, ({ slot }) => slot),
    )
    // Solved as coarse, a window ignores its offsets, so the solver covers the whole of each cell.
    const values = await solveEachWindow(this.layout, summaries, context, {
      coarseBits: this.layout.finestBits,
    })
    due.forEach((window, k) => (window.solved = { ...window.now, values: values[k] }))
    this.tracked = new Map(windows.map((window) => [window.slot, window]))
    return windows.map(presentValues)
  }

  private track({ table }: Ladder, slot: number): TrackedWindow {
    const priority = table.sample.priorityOf(slot)
    const now = {
      gridCount: table.gridCells.sizeOf(slot),
      gridBits: table.gridCells.bitsOf(slot),
      latticeCount: table.latticeCountOf(slot),
    }
    // A slot is given out again after a drop, but only to a window of another priority.
    const known = this.tracked.get(slot)
    return { slot, priority, now, solved: known?.priority === priority ? known.solved : undefined }
  }

  /** Picks the windows to solve, and takes their cost from the budget. */
  private chooseDue(ladder: Ladder, windows: TrackedWindow[]): TrackedWindow[] {
    // The bracket is narrow enough while the sum of upper − width × lower is not positive.
    const width = PREVIEW.width / this.samplingWidth
    let excess = 0
    const due: TrackedWindow[] = []
    const optional: { window: TrackedWindow; gain: number; cost: number }[] = []
    for (const window of windows) {
      const growth = window.now.latticeCount / (window.solved?.latticeCount ?? 0)
      if (growth > PREVIEW.windowGrowth) {
        due.push(window)
        continue
      }
      const [present, old] = [presentValues(window), window.solved!.values]
      const own = present.upper - width * present.lower
      excess += own
      // A new solve will probably give the old values, grown as the lattice cells have.
      const gain = own - growth * (old.upper - width * old.lower)
      const changed = newCells(window) > 0
      if (changed && gain > 0) optional.push({ window, gain, cost: itemsOf(ladder, window.slot) })
    }
    optional.sort((a, b) => b.gain / b.cost - a.gain / a.cost)
    for (const { window, gain, cost } of optional) {
      if (excess <= 0 || cost > this.budget) break
      excess -= gain
      this.budget -= cost
      due.push(window)
    }
    return due
  }
}

/** How much of the sample's size a window takes up. */
function weightOf({ table }: Ladder, slot: number): number {
  return PREVIEW.cellsPerJob + table.latticeCountOf(slot)
}

/**
 * At most how many more discs a window needs than when it was solved. Its cover was either of its
 * grid cells or of its lattice cells, and a new point may be in a new cell of just one kind.
 */
function newCells({ now, solved }: TrackedWindow): number {
  const { gridBits, gridCount, latticeCount } = solved!
  if (now.gridBits !== gridBits) return Infinity
  return Math.max(now.gridCount - gridCount, now.latticeCount - latticeCount)
}

function presentValues(window: TrackedWindow): WindowValues {
  const { values } = window.solved!
  const cells = window.now.latticeCount
  return { ...values, cells, upper: Math.min(cells, values.upper + newCells(window)) }
}

/** The certain answer that the values of all the windows give. */
function sumOf(values: WindowValues[], knownCover: number): Answer {
  const sum = (field: keyof WindowValues): number =>
    values.reduce((total, window) => total + window[field], 0)
  // Each window has a point, so there is at least one disc if there is a window.
  const lower = Math.max(Math.min(1, values.length), sum('lower'), sum('raster'), sum('toBorders'))
  const upper = Math.min(sum('upper'), knownCover)
  return { estimate: (lower + upper) / 2, lower, upper, confidence: 1, complete: true }
}
