import type { Count } from '../../sketch/distinct.js'
import { leastTotal } from '../../sketch/total.js'
import { PRIORITIES } from '../../sketch/window-sample.js'
import type { Job, Solution } from '../../solvers/job.js'
import { solveAll } from '../../solvers/solve.js'
import { run, type Task } from '../../solvers/task.js'
import { spanOf } from '../../solvers/witnesses.js'
import type { Bracket, SolveContext } from '../state.js'
import { isSolid, isThick, packCrowd } from './crowd.js'
import { Blocks, ItemBuilder, type Admits } from './items.js'
import type { Layout } from './layout.js'
import { between, DETAIL, paceFor } from './pace.js'
import type { Summary } from './summary.js'
import type { Windowed } from './windowed.js'

/** How the chance of a wrong bracket is divided. Each count has two bounds. */
const FAILURE = { count: 0.05, lower: 0.4, upper: 0.4 }

/** A copy of what a solve needs: the windows with the least priorities, and the counts. */
export interface Draw {
  summaries: Summary[]
  fraction: number
  cells: Count
  pieces: Count
  failure: number
}

/** Takes the longest prefix of the sample within the limits. A prefix is itself a fair sample. */
export function draw(state: Windowed, failure: number, mostItems: number, mostCells: number): Draw {
  const windows = state.sample.windows()
  let taken = 0
  for (let items = 0, cells = 0; taken < windows.length; taken++) {
    const { cellCount, cells: grid } = windows[taken].summary
    items += 16 + Math.min(grid.size, DETAIL.balanced * cellCount)
    cells += cellCount
    if (taken > 1 && (items > mostItems || cells > mostCells)) break
  }
  const threshold = windows[taken]?.priority ?? state.sample.threshold
  return {
    summaries: windows
      .filter(({ priority }) => priority < threshold)
      .map(({ summary }) => summary.clone()),
    fraction: threshold / PRIORITIES,
    cells: state.cells.count(FAILURE.count * failure),
    pieces: state.pieces.count(FAILURE.count * failure),
    failure,
  }
}

/** What one window, solved as if it were alone, adds to each total. */
interface Part {
  cells: number
  upper: number
  lower: number
  /** Its raster's packing, which adds only to those of other rasters. */
  raster: number
  /** The optimum's share of the window's middle, where borders do not bias it, and the cells there. */
  middle: number
  middleCells: number
}

/** Solves each window of a sample alone, and scales up. */
export async function solveSample(
  layout: Layout,
  sample: Draw,
  context: SolveContext,
): Promise<Bracket> {
  const parts = await solveParts(layout, sample.summaries, context)
  const { fraction, cells, pieces, failure } = sample
  const counts = parts.map((part) => part.cells)
  const least = (value: (part: Part) => number, total: number, chance: number): number =>
    leastTotal(
      { fraction, values: parts.map(value), cells: counts, mostCells: layout.mostCells },
      total,
      chance,
    )
  const bounds = function* (): Task<[number, number]> {
    // Whether rasters were made depends on the sample, so their part of the chance is always set aside.
    const lower = least((part) => part.lower, pieces.lower, 0.75 * FAILURE.lower * failure)
    yield
    const rasters = least((part) => part.raster, pieces.lower, 0.25 * FAILURE.lower * failure)
    yield
    // A window needs at most a disc a cell, so an upper bound is a lower bound on the discs saved.
    const saved = least((part) => part.cells - part.upper, pieces.upper, FAILURE.upper * failure)
    return [Math.max(1, lower, rasters), Math.min(cells.upper, pieces.upper - saved)]
  }
  const [lower, upper] = await run(bounds(), context.signal)

  const sum = (value: (part: Part) => number): number =>
    parts.reduce((total, part) => total + value(part), 0)
  const middleCells = sum((part) => part.middleCells)
  const allCells = sum((part) => part.cells)
  // Points that hug the borders leave too little in the middle to go by.
  const estimate =
    middleCells > allCells / 8
      ? (cells.estimate * sum((part) => part.middle)) / middleCells
      : (pieces.estimate * sum((part) => between(part.lower, part.upper))) / Math.max(1, allCells)
  return { estimate, lower, upper, confidence: layout.settings.confidence, complete: false }
}

async function solveParts(
  layout: Layout,
  summaries: Summary[],
  context: SolveContext,
): Promise<Part[]> {
  const { tiling, problem, space } = layout
  const { effort, signal, executor } = context
  const rim = Math.min(3, tiling.side / 4)
  const inMiddle = (u: number, v: number): boolean =>
    Math.min(u, v, tiling.side - u, tiling.side - v) >= rim
  const admits: Admits = (key, u, v, slack) =>
    tiling.clearance(key, u, v) > spanOf(problem) / 2 + slack

  const parts: Part[] = []
  const loose: { window: Blocks; part: Part; places?: Float32Array }[] = []
  const survey = function* (): Task<void> {
    for (const summary of summaries) {
      const window = new Blocks(layout, summary, DETAIL[effort])
      const lattice = summary.latticeCells()
      const middleCells = lattice.filter(({ u, v }) => inMiddle(u, v)).length
      const part = {
        cells: lattice.length,
        upper: lattice.length,
        lower: 0,
        raster: 0,
        middle: 0,
        middleCells,
      }
      parts.push(part)
      if (isSolid(layout, window)) {
        const { whole, inner } = yield* packCrowd(layout, window)
        const middle = between(whole * (1 - (2 * rim) / tiling.side) ** 2, middleCells)
        Object.assign(part, { lower: inner, raster: whole, middle })
      } else {
        loose.push({ window, part })
        if (window.solidity > 0.7 && isThick(layout, window))
          part.raster = (yield* packCrowd(layout, window)).whole
      }
      yield
    }
  }
  await run(survey(), signal)

  const pace = Math.min(1, paceFor(loose.reduce((sum, { window }) => sum + window.count, 0)))
  const make = function* (k: number): Task<Job> {
    const { items, witnesses, places } = yield* ItemBuilder.build(layout, [loose[k].window], admits)
    loose[k].places = places
    return { ...items, witnesses, problem, shape: space.shape, effort, pace }
  }
  const take = (k: number, { lower, upper, lowerShares, upperShares }: Solution): void => {
    const { part, places } = loose[k]
    part.lower = lower
    part.upper = Math.min(part.upper, upper)
    for (let item = 0; item < lowerShares.length; item++) {
      if (inMiddle(places![2 * item], places![2 * item + 1]))
        part.middle += between(lowerShares[item], upperShares[item])
    }
    loose[k].places = undefined
  }
  await solveAll(loose.length, make, take, signal, executor)
  return parts
}
