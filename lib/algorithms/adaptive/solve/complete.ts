/**
 * The second regime: the state has every window, so the windows are solved together, across their
 * borders. In a large state the full windows are covered by the lattice and packed by a raster. The
 * rest go to the solver, in as few regions as its memory allows.
 */

import { runTask, type Task } from '../../../runtime/scheduler.js'
import type { Effort, Job, Solution } from '../../../solver/job.js'
import { solveAll, solveJob } from '../../../solver/solve.js'
import type { SolveContext } from '../../algorithm.js'
import { projectCentres } from '../../embedding.js'
import type { WindowLayout } from '../state/layout.js'
import type { WindowSummary } from '../state/window-summary.js'
import { countCells, countItems, WindowBlocks } from './blocks.js'
import { certainResult, type CertainResult } from './certain-result.js'
import { allowsRaster, isFull, packRaster } from './dense-windows.js'
import { WindowItems } from './items.js'
import { latticeCover } from './lattice-cover.js'
import { splitIntoRegions } from './partition.js'
import { regionFilters } from './regions.js'
import {
  COMPLETE_ITEMS_PER_CELL,
  DENSE_FILL_RATIO,
  LOAD_PER_CELL,
  rasterEffortFor,
  MAX_JOB_ITEMS,
  MAX_SLACK_COST,
  MIN_REGIONS_TO_TRY,
  REGION_GAP,
  regionBudgetScaleFor,
  SEARCHED_CELLS,
} from './tuning.js'

/** What is kept of a region's solution. The items' shares would take 8 bytes for every item. */
type RegionSolution = Pick<Solution, 'lower' | 'upper' | 'open' | 'centres'>

export async function solveAllWindows(
  layout: WindowLayout,
  summaries: WindowSummary[],
  context: SolveContext,
  withCentres: boolean,
): Promise<CertainResult> {
  const { effort, signal } = context
  const windows = await runTask(toBlocks(layout, summaries, effort), signal)
  const large = countItems(windows) > 2 * MAX_JOB_ITEMS
  const full = new Set(windows.filter((window) => large && isFull(layout, window)))
  const sparse = windows.filter((window) => !full.has(window))
  const regions = await runTask(splitIntoRegions(layout.tiling, sparse), signal)
  const mayStopEarly = (effort === 'fast' || effort === 'balanced') && !withCentres
  const sweepOnly = mayStopEarly && (await isLimitedBySlack(layout, regions, signal))
  const regionContext = sweepOnly ? { ...context, effort: 'fast' as const } : context
  const solutions = await solveRegions(layout, regions, full, regionContext, withCentres)
  const sum = (field: 'lower' | 'upper' | 'open'): number =>
    solutions.reduce((total, solution) => total + solution[field], 0)

  // There are two lower bounds: the regions with the full windows' rasters, and rasters alone.
  const rasters = await runTask(
    packRasters(layout, sweepOnly ? [...full] : windows, full, effort),
    signal,
  )
  const withRegions = sum('lower') + rasters.ofFull
  const packed = Math.ceil(Math.max(withRegions, rasters.ofAll) - 1e-6)
  const lower = Math.max(Math.min(1, windows.length), packed)

  // There are two covers as well: the regions' with the full windows' lattice, and the lattice alone.
  const ofAll = await runTask(latticeCover(layout, windows, withCentres), signal)
  const ofFull = await runTask(latticeCover(layout, [...full], withCentres), signal)
  const upper = Math.min(ofAll.count, ofFull.count + sum('upper'))
  let { centres } = ofAll
  if (withCentres && upper < ofAll.count) {
    centres = await runTask(joinCentres(layout, ofFull.centres, solutions, upper), signal)
  }
  const open = lower < upper ? Math.max(1, sum('open')) : 0
  return certainResult({ lower, upper, open }, centres, effort)
}

function* toBlocks(
  layout: WindowLayout,
  summaries: WindowSummary[],
  effort: Effort,
): Task<WindowBlocks[]> {
  const latticeCount = summaries.reduce((sum, summary) => sum + summary.latticeCount, 0)
  // Points that occupy little ground can be solved in finer detail, and still be one job.
  const itemsPerCell = Math.max(
    COMPLETE_ITEMS_PER_CELL[effort],
    (0.9 * MAX_JOB_ITEMS) / latticeCount,
  )
  const windows: WindowBlocks[] = []
  for (const summary of summaries) {
    windows.push(new WindowBlocks(layout, summary, itemsPerCell))
    if (summary.gridCount > 64) yield
  }
  return windows
}

/** Whether a large state has so little detail that only a sweep is worth its time. It tries one region. */
async function isLimitedBySlack(
  layout: WindowLayout,
  regions: WindowBlocks[][],
  signal?: AbortSignal,
): Promise<boolean> {
  if (regions.length < MIN_REGIONS_TO_TRY) return false
  const region = regions[regions.length >> 1]
  const { items } = await runTask(
    WindowItems.of(layout, region, () => true),
    signal,
  )
  const sweep = async (slack: Float64Array): Promise<number> => {
    const job: Job = {
      ...items,
      slack,
      problem: layout.problem,
      shape: layout.space.shape,
      effort: 'fast',
    }
    return (await solveJob(job, signal)).upper
  }
  const withoutSlack = await sweep(new Float64Array(items.slack.length))
  return (await sweep(items.slack)) > MAX_SLACK_COST * withoutSlack
}

/** Solves the regions, which hold the windows that are not `full`. */
async function solveRegions(
  layout: WindowLayout,
  regions: WindowBlocks[][],
  full: Set<WindowBlocks>,
  { effort, signal, executor }: SolveContext,
  centres: boolean,
): Promise<RegionSolution[]> {
  const { problem, space } = layout
  const sparse = regions.flat()
  const filterOf = regionFilters(layout, regions, full)
  const itemCount = countItems(sparse)
  const load = sparse.reduce(
    (sum, { count, summary }) => sum + Math.min(count, LOAD_PER_CELL * summary.latticeCount),
    0,
  )
  const budgetScale = regionBudgetScaleFor(itemCount, load)
  const gap = regions.length > 1 && effort === 'balanced' && !centres ? REGION_GAP : undefined
  // The regions that are searched are spread evenly. A cover is always searched in full.
  const searchedShare = centres ? 1 : Math.min(1, SEARCHED_CELLS[effort] / countCells(sparse))
  let unspent = 0
  const searched = regions.map((region) => {
    const size = countCells(region)
    unspent += searchedShare * size
    if (unspent < size / 2) return false
    unspent -= size
    return true
  })
  const solutions: RegionSolution[] = []
  const make = function* (k: number): Task<Job> {
    const { items, witnesses } = yield* WindowItems.of(layout, regions[k], filterOf(k))
    return {
      ...items,
      witnesses,
      problem,
      shape: space.shape,
      effort: searched[k] ? effort : 'fast',
      budgetScale,
      floorShare: items.slack.length / itemCount,
      gap,
      centres,
    }
  }
  const take = (k: number, { lower, upper, open, centres }: Solution): void => {
    solutions[k] = { lower, upper, open, centres }
  }
  await solveAll({ large: true, has: (k) => k < regions.length, make, take }, signal, executor)
  return solutions
}

/** Packs the `full` windows by rasters, and the others too if the state is dense on the whole. */
function* packRasters(
  layout: WindowLayout,
  windows: WindowBlocks[],
  full: Set<WindowBlocks>,
  effort: Effort,
): Task<{ ofFull: number; ofAll: number }> {
  const cellsOf = (
    some: WindowBlocks[],
    weight: (window: WindowBlocks) => number = () => 1,
  ): number => some.reduce((sum, window) => sum + weight(window) * window.summary.latticeCount, 0)
  const dense =
    cellsOf(windows, ({ fillRatio }) => fillRatio) >= DENSE_FILL_RATIO * cellsOf(windows)
  const packed = dense ? windows.filter((window) => allowsRaster(layout, window)) : [...full]
  const rasterEffort = rasterEffortFor(cellsOf(packed), effort)
  const sums = { ofFull: 0, ofAll: 0 }
  for (const window of packed) {
    const { total } = yield* packRaster(layout, window, rasterEffort)
    sums.ofAll += total
    if (full.has(window)) sums.ofFull += total
  }
  return sums
}

/** The `first` centres followed by those of each solution, which make `count` in all. */
function* joinCentres(
  { space }: WindowLayout,
  first: Float64Array,
  solutions: RegionSolution[],
  count: number,
): Task<Float64Array> {
  const centres = new Float64Array(2 * count)
  centres.set(first)
  let at = first.length
  for (const solution of solutions) {
    const more = yield* projectCentres(space.frame(0, 0), solution)
    centres.set(more, at)
    at += more.length
  }
  return centres
}
