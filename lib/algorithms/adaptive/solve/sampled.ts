/**
 * The third regime: the state has only a sample of the windows. Each is solved alone, and the
 * values are scaled up to bounds on their sums over all windows (see sketches/confidence-bounds.ts).
 * A window's values follow its number of lattice cells closely, and the sum of those numbers is
 * known from a counter. Using it as a control variate removes most of the sampling error.
 */

import { runTask, type Task } from '../../../runtime/scheduler.js'
import { lowerBoundOnTotal } from '../../../sketches/confidence-bounds.js'
import type { Count } from '../../../sketches/hyperloglog.js'
import { KEEP_ALL } from '../../../sketches/window-sample.js'
import type { Answer, SolveContext } from '../../algorithm.js'
import type { WindowLayout } from '../state/layout.js'
import { WindowSummary } from '../state/window-summary.js'
import type { WindowedParts } from '../state/windowed.js'
import { bestGuess, ITEMS_PER_CELL } from './tuning.js'
import { solveEachWindow, type WindowValues } from './window-values.js'

/**
 * How the probability of a wrong bracket is divided among the bounds that make it up. The two
 * counters have two bounds each, so `count` is used four times, and the shares sum to 1.
 */
const FAILURE_SHARES = { count: 0.05, lower: 0.3, raster: 0.04, toBorders: 0.01, upper: 0.45 }

/** Starting a job for a window costs about as much as solving this many items. */
const ITEMS_PER_JOB = 16

/** A copy of all that a solve needs, which later points do not affect. */
export interface SampleCopy {
  /** In order of priority. */
  summaries: WindowSummary[]
  /** The priority of the first window that was left out, or else the sample's own threshold. */
  threshold: number
  cells: Count
  windowCells: Count
  failureProbability: number
}

/** Copies the longest prefix of the sample that has about `maxItems`. A prefix is a sample too. */
export function copySample(
  { table, counts }: WindowedParts,
  failureProbability: number,
  maxItems = Infinity,
): SampleCopy {
  const slots = table.sample.slots()
  let length = 0
  for (let items = 0; length < slots.length; length++) {
    const limit = ITEMS_PER_CELL.fast * table.latticeCountOf(slots[length])
    items += ITEMS_PER_JOB + Math.min(table.gridCells.sizeOf(slots[length]), limit)
    if (items > maxItems && length > 1) break
  }
  const { sample } = table
  return {
    summaries: WindowSummary.copy(table, slots.subarray(0, length)),
    threshold: length < slots.length ? sample.priorityOf(slots[length]) : sample.threshold,
    cells: counts.cells.count(FAILURE_SHARES.count * failureProbability),
    windowCells: counts.windowCells.count(FAILURE_SHARES.count * failureProbability),
    failureProbability,
  }
}

export async function solveSample(
  layout: WindowLayout,
  sample: SampleCopy,
  context: SolveContext,
): Promise<Answer> {
  const { summaries } = sample
  const solved = await solveEachWindow(layout, summaries, context)
  const threshold = summaries[solved.length]?.priority ?? sample.threshold
  const windows = solved.filter((_, k) => summaries[k].priority < threshold)
  const bounding = boundOptimum(layout, sample, windows, threshold / KEEP_ALL)
  const { lower, upper } = await runTask(bounding, context.signal)
  const estimate = estimateOptimum(sample, windows, lower)
  return { estimate, lower, upper, confidence: layout.settings.confidence, complete: false }
}

/** Takes the values of windows that were each kept with probability `fraction`. */
function* boundOptimum(
  layout: WindowLayout,
  { cells, windowCells, failureProbability }: SampleCopy,
  windows: WindowValues[],
  fraction: number,
): Task<{ lower: number; upper: number }> {
  const controls = windows.map((window) => window.cells)
  const maxControl = layout.maxCellsPerWindow
  const totalAtLeast = (values: number[], totalControl: number, share: number): number =>
    lowerBoundOnTotal(
      { fraction, values, controls, maxControl },
      totalControl,
      share * failureProbability,
    )
  // The count of cells gives bounds on both sides, even if the sample is too small to tell anything.
  let lower = Math.max(1, cells.lower / layout.maxCellsPerDisc)
  for (const kind of ['lower', 'raster', 'toBorders'] as const) {
    const values = windows.map((window) => window[kind])
    lower = Math.max(lower, totalAtLeast(values, windowCells.lower, FAILURE_SHARES[kind]))
    yield
  }
  // A window needs at most one disc per cell, so bounding the discs saved from below is enough.
  const savings = windows.map((window) => window.cells - window.upper)
  const saved = totalAtLeast(savings, windowCells.upper, FAILURE_SHARES.upper)
  return { lower, upper: Math.min(cells.upper, windowCells.upper - saved) }
}

/** The count of lattice cells times the discs per cell, measured in the windows' interiors. */
function estimateOptimum(sample: SampleCopy, windows: WindowValues[], lower: number): number {
  const sum = (value: (window: WindowValues) => number): number =>
    windows.reduce((total, window) => total + value(window), 0)
  const interiorCells = sum((window) => window.interiorCells)
  const allCells = sum((window) => window.cells)
  const byInterior = (sample.cells.estimate * sum((window) => window.interiorDiscs)) / interiorCells
  if (interiorCells > allCells / 8 && byInterior >= lower) return byInterior
  // Points along the borders leave too little in the interiors to go by, so whole windows serve.
  const discs = sum((window) => bestGuess(window.lower, window.upper))
  return (sample.windowCells.estimate * discs) / Math.max(1, allCells)
}
