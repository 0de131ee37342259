/**
 * Solves a sampled window as if it were alone. A window's neighbours are unlikely
 * to be in the sample, so every value here is one that may be summed over all windows without
 * knowing them. Covers always add up. A packing adds up if it keeps a margin from the borders.
 */

import { runTask, type Task } from '../../../runtime/scheduler.js'
import { spanOf, type Effort, type Job, type Solution } from '../../../solver/job.js'
import { solveJob } from '../../../solver/solve.js'
import type { WindowLayout } from '../state/layout.js'
import type { WindowSummary } from '../state/window-summary.js'
import { WindowBlocks } from './blocks.js'
import { packToBorders } from './borders.js'
import { allowsRaster, isFull, packRaster } from './dense-windows.js'
import { WindowItems, type WitnessFilter } from './items.js'
import {
  bestGuess,
  ITEMS_PER_CELL,
  QUICK_RASTER,
  SAMPLE_BUDGET,
  SAMPLE_RASTER_FILL_RATIO,
} from './tuning.js'

/** What one window adds to each total. The three lower bounds must not be mixed in one sum. */
export interface WindowValues {
  /** Its occupied lattice cells. */
  cells: number
  upper: number
  /** A packing that keeps a margin from the borders. */
  lower: number
  /** Its raster packing, or 0 if it has none. */
  raster: number
  /** A packing with no margin, or 0 if it has none. See `packToBorders`. */
  toBorders: number
  /** An estimate of the discs that its interior needs, where the borders bias nothing. */
  interiorDiscs: number
  interiorCells: number
}

export interface WindowOptions {
  effort: Effort
  /** Solve the window as if it were coarse, with cell numbers of this length. */
  coarseBits?: number
  /** Its values from an earlier phase, so that its raster is not packed again. */
  earlier?: WindowValues
  /** Multiplies the budget of the search. */
  searchScale?: number
}

export async function solveWindow(
  layout: WindowLayout,
  summary: WindowSummary,
  options: WindowOptions,
  signal?: AbortSignal,
): Promise<WindowValues> {
  const { values, open } = await runTask(prepare(layout, summary, options), signal)
  if (open) addSolution(layout, values, await solveJob(open.job, signal), open.chartCoords)
  return values
}

/** Finds the values that need no solver and, unless the window is full, the job for the others. */
function* prepare(
  layout: WindowLayout,
  whole: WindowSummary,
  { effort, coarseBits, earlier, searchScale = 1 }: WindowOptions,
): Task<{ values: WindowValues; open?: { job: Job; chartCoords: Float32Array } }> {
  const { problem, space } = layout
  const summary = coarseBits ? whole.coarsened(coarseBits) : whole
  const window = new WindowBlocks(layout, summary, ITEMS_PER_CELL[effort])
  const lattice = latticeValues(layout, window)
  if (isFull(layout, window))
    return { values: earlier ?? (yield* withRaster(layout, window, lattice)) }
  const values = earlier ? lattice : yield* withRaster(layout, window, lattice)
  const built = yield* WindowItems.of(layout, [window], marginFilter(layout, summary.key))
  values.toBorders = yield* packToBorders(layout, summary.key, built)
  const { items, witnesses, chartCoords } = built
  const job: Job = {
    ...items,
    witnesses,
    problem,
    shape: space.shape,
    effort,
    // With many items per lattice cell the window is likely to be one component anyway.
    undivided: effort !== 'fast' && window.count > 4 * values.cells && window.count > 200,
    budgetScale: searchScale * SAMPLE_BUDGET.budgetScale,
    gap: SAMPLE_BUDGET.gap,
  }
  return { values, open: { job, chartCoords } }
}

/** Allows the witnesses of a window that no set can hold together with those of another. */
function marginFilter({ tiling, problem }: WindowLayout, key: readonly number[]): WitnessFilter {
  const margin = spanOf(problem) / 2
  // The exact clearance is slow on the sphere. Most witnesses are over 2 radii from the border even
  // where the chart stretches most, and that is enough for a margin of 1 and any usual slack.
  const far = margin === 1 ? 2 * tiling.maxStretch(key) : Infinity
  return (_, u, v, slack) =>
    (slack < 0.5 && Math.min(u, v, tiling.side - u, tiling.side - v) > far) ||
    tiling.clearance(key, u, v) > margin + slack
}

/** The values that the lattice alone gives. */
function latticeValues(layout: WindowLayout, window: WindowBlocks): WindowValues {
  const lattice = window.summary.latticeCells()
  const cells = lattice.length
  const interiorCells = lattice.filter(({ u, v }) => inInterior(layout, u, v)).length
  return {
    cells,
    upper: cells,
    lower: 0,
    raster: 0,
    toBorders: 0,
    interiorDiscs: 0,
    interiorCells,
  }
}

/** Adds a raster packing if the window is dense enough. For a full window the result is final. */
function* withRaster(
  layout: WindowLayout,
  window: WindowBlocks,
  values: WindowValues,
): Task<WindowValues> {
  if (window.fillRatio < SAMPLE_RASTER_FILL_RATIO || !allowsRaster(layout, window)) return values
  const { total, interior } = yield* packRaster(layout, window, QUICK_RASTER)
  if (!isFull(layout, window)) return { ...values, raster: total }
  const interiorShare = (1 - (2 * borderWidth(layout)) / layout.tiling.side) ** 2
  const interiorDiscs = bestGuess(total * interiorShare, values.interiorCells)
  return { ...values, lower: interior, raster: total, interiorDiscs }
}

function addSolution(
  layout: WindowLayout,
  values: WindowValues,
  { lower, upper, lowerShares, upperShares }: Solution,
  chartCoords: Float32Array,
): void {
  values.lower = lower
  values.upper = Math.min(values.upper, upper)
  for (let item = 0; item < lowerShares.length; item++) {
    if (!inInterior(layout, chartCoords[2 * item], chartCoords[2 * item + 1])) continue
    // A short search on items with slack is about as far above the optimum as the packing is below.
    values.interiorDiscs += (lowerShares[item] + upperShares[item]) / 2
  }
}

/** How far into a window its borders distort a solution, in radii. */
function borderWidth({ tiling }: WindowLayout): number {
  return Math.min(3, tiling.side / 4)
}

function inInterior(layout: WindowLayout, u: number, v: number): boolean {
  const { side } = layout.tiling
  return Math.min(u, v, side - u, side - v) >= borderWidth(layout)
}
