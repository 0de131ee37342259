/**
 * The third regime: the answer rests on a sample of the windows. Each is solved alone, and
 * scale-up.ts turns their values into bounds on the sums over all windows.
 *
 * There are up to three phases, each on fewer windows than the one before:
 *
 * 1. A sweep of many windows, all with coarse cells, since a gain must be measured from values that
 *    do not depend on whether a window happens to be fine.
 * 2. A sweep of the fine windows, with their own cells.
 * 3. A search of some of those, at the effort that was asked for.
 */

import { runTask } from '../../../runtime/scheduler.js'
import type { Effort } from '../../../solver/job.js'
import type { Answer, SolveContext } from '../../algorithm.js'
import type { Ladder } from '../state/ladder.js'
import type { WindowLayout } from '../state/layout.js'
import { WindowSummary } from '../state/window-summary.js'
import type { WindowedParts } from '../state/windowed.js'
import { scaleUp, totalsOf, type Phase, type Totals } from './scale-up.js'
import {
  AMPLE_SAMPLE_CELLS,
  ITEMS_PER_CELL,
  ITEMS_PER_JOB,
  SAMPLING_WIDTH,
  MIN_PHASE_RATIO,
  SAMPLE_ITEMS,
  searchScaleFor,
  TRIAL_ITEMS,
} from './tuning.js'
import { solveEachWindow } from './window-batches.js'

/** The windows with a priority below `threshold` are the first `length` in order of priority. */
export interface Prefix {
  length: number
  threshold: number
}

/**
 * The longest prefix of the windows below `threshold` whose costs fit a budget, with at least two
 * windows if there are two. Such a prefix is a sample like the one that it is cut from.
 */
export function prefixWithin(
  ladder: Ladder,
  slots: Int32Array,
  threshold: number,
  budget: number,
  cost: (ladder: Ladder, slot: number) => number,
): Prefix {
  const { sample } = ladder.table
  let length = 0
  for (; length < slots.length && sample.priorityOf(slots[length]) < threshold; length++) {
    budget -= cost(ladder, slots[length])
    if (budget >= 0 || length < 2) continue
    threshold = sample.priorityOf(slots[length])
    while (length > 0 && sample.priorityOf(slots[length - 1]) === threshold) length--
    break
  }
  return { length, threshold }
}

/** About how much work a window is for the solver, counted in items. */
export function itemsOf({ table }: Ladder, slot: number): number {
  const maxItems = ITEMS_PER_CELL.fast * table.latticeCountOf(slot)
  return ITEMS_PER_JOB + Math.min(table.gridCells.sizeOf(slot), maxItems)
}

/** How the windows of one phase are to be solved. */
interface PhasePlan extends Prefix {
  effort: Effort
  /** If it is set, the windows are solved as coarse, with cell numbers of this length. */
  coarseBits?: number
  searchScale?: number
}

/** A copy of all that a solve needs, which later points do not affect. */
export interface SampleCopy {
  /** In order of priority. They are those of the first phase, or all if the state is complete. */
  summaries: WindowSummary[]
  plans: PhasePlan[]
  totals: Totals
}

export function copySample(
  parts: WindowedParts,
  failureProbability: number,
  effort: Effort,
): SampleCopy {
  const { ladder } = parts
  const { rung, table } = ladder
  const slots = table.sample.slots()
  const within = (threshold: number, items: number): Prefix =>
    prefixWithin(ladder, slots, threshold, items, itemsOf)
  const { coarse, fine, searched } = SAMPLE_ITEMS[effort]
  const swept: PhasePlan = { ...within(rung.fineThreshold, fine), effort: 'fast' }
  const all = [swept]
  const searchScale = searchScaleFor(table.sample.fraction, effort)
  if (searched > 0) {
    all.push({ ...within(rung.fineThreshold, searchScale * searched), effort, searchScale })
  }
  const fineCells = slots
    .subarray(0, swept.length)
    .reduce((sum, slot) => sum + table.latticeCountOf(slot), 0)
  if (fineCells < AMPLE_SAMPLE_CELLS[effort]) {
    const { coarseBits } = rung
    all.unshift({ ...within(table.sample.threshold, coarse), effort: 'fast', coarseBits })
  }
  // A phase is not worth its time unless it has far more windows than the next one.
  const plans = all.filter(
    ({ threshold }, k) => threshold > MIN_PHASE_RATIO * (all[k + 1]?.threshold ?? 0),
  )
  const copied = table.sample.complete ? slots : slots.subarray(0, plans[0].length)
  return {
    summaries: WindowSummary.copy(ladder, copied),
    plans,
    totals: totalsOf(parts, failureProbability),
  }
}

export async function solveSample(
  layout: WindowLayout,
  { summaries, plans, totals }: SampleCopy,
  context: SolveContext,
): Promise<Answer> {
  const phases: Phase[] = []
  for (const { length, threshold, effort, coarseBits, searchScale } of plans) {
    const windows = summaries.slice(0, length)
    const values = await solveEachWindow(
      layout,
      windows,
      { ...context, effort },
      { coarseBits, searchScale, earlier: phases.at(-1)?.values },
    )
    phases.push({ values, threshold })
  }
  const bracket = await runTask(scaleUp(layout, totals, phases), context.signal)
  return { ...bracket, confidence: layout.settings.confidence, complete: false }
}

/**
 * Whether coarse cells cost so much that a sample of fine windows gives a narrower bracket than all
 * of the windows would. That is so for clusters that only just fit in a disc. It compares sweeps of
 * the first few fine windows with and without their detail.
 */
export async function needsFineCells(
  layout: WindowLayout,
  summaries: WindowSummary[],
  coarseBits: number,
  context: SolveContext,
): Promise<boolean> {
  let items = 0
  const trial = summaries.filter(({ fine, gridCount }) => {
    const taken = fine && items < TRIAL_ITEMS
    items += ITEMS_PER_JOB + gridCount
    return taken
  })
  const ratio = async (bits?: number): Promise<number> => {
    const values = await solveEachWindow(
      layout,
      trial,
      { ...context, effort: 'fast' },
      { coarseBits: bits },
    )
    const sum = (field: 'lower' | 'upper'): number =>
      values.reduce((total, window) => total + window[field], 0)
    return sum('upper') / sum('lower')
  }
  return (await ratio(coarseBits)) > SAMPLING_WIDTH * (await ratio())
}
