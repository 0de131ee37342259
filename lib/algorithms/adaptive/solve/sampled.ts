import { Arena } from '../../../collections/arena.js'
import type { Count } from '../../../sketches/hyperloglog.js'
import { leastTotal } from '../../../sketches/confidence-bounds.js'
import { PRIORITIES } from '../../../sketches/window-sample.js'
import { runTask, type Task } from '../../../runtime/scheduler.js'
import type { Answer, SolveContext } from '../../algorithm.js'
import type { WindowLayout } from '../state/layout.js'
import { between, DETAIL } from './tuning.js'
import { solveParts, type Part } from './window-values.js'
import type { Summary } from '../state/summary.js'
import type { Settled } from '../state/windowed.js'

/** How the chance of a wrong bracket is divided. The two counts have four bounds. */
const FAILURE = { count: 0.05, lower: 0.3, raster: 0.04, toBorders: 0.01, upper: 0.45 }

/** A copy of what a solve needs: the windows with the least priorities, and the counts. */
export interface SampleCopy {
  summaries: Summary[]
  /** The priority of each, and then the threshold. */
  priorities: number[]
  cells: Count
  pieces: Count
  failure: number
}

/** Takes the longest prefix of the sample within the limit. A prefix is itself a fair sample. */
export function draw(
  { sample, cells, pieces }: Settled,
  failure: number,
  mostItems: number,
): SampleCopy {
  const summaries: Summary[] = []
  const priorities: number[] = []
  let items = 0
  for (const { summary, priority } of sample.windows()) {
    priorities.push(priority)
    items += 16 + Math.min(summary.cells.size, DETAIL.fast * summary.cellCount)
    if (items > mostItems && summaries.length > 1) break
    summaries.push(summary)
  }
  if (priorities.length === summaries.length) priorities.push(sample.threshold)
  const arena = new Arena(summaries.reduce((sum, summary) => sum + summary.cells.room, 0))
  const chance = FAILURE.count * failure
  return {
    summaries: summaries.map((summary) => summary.clone(arena)),
    priorities,
    cells: cells.count(chance),
    pieces: pieces.count(chance),
    failure,
  }
}

/** Solves each window of a sample alone, and scales up. */
export async function solveSample(
  layout: WindowLayout,
  sample: SampleCopy,
  context: SolveContext,
): Promise<Answer> {
  const { priorities, cells, pieces, failure } = sample
  const solved = await solveParts(layout, sample.summaries, context)
  const threshold = priorities[solved.length]
  const parts = solved.filter((_, k) => priorities[k] < threshold)
  const fraction = threshold / PRIORITIES
  const counts = parts.map((part) => part.cells)
  const least = (value: (part: Part) => number, total: number, chance: number): number =>
    leastTotal(
      { fraction, values: parts.map(value), cells: counts, mostCells: layout.mostCells },
      total,
      chance,
    )
  const bounds = function* (): Task<[number, number]> {
    const lower = least((part) => part.lower, pieces.lower, FAILURE.lower * failure)
    yield
    const rasters = least((part) => part.raster, pieces.lower, FAILURE.raster * failure)
    yield
    const toBorders = least((part) => part.toBorders, pieces.lower, FAILURE.toBorders * failure)
    yield
    // A window needs at most a disc a cell, so an upper bound is a lower bound on the discs saved.
    const saved = least((part) => part.cells - part.upper, pieces.upper, FAILURE.upper * failure)
    // The count of cells holds even if the sample is too small to tell anything.
    const floor = Math.max(1, cells.lower / layout.cellsADisc)
    return [Math.max(floor, lower, rasters, toBorders), Math.min(cells.upper, pieces.upper - saved)]
  }
  const [lower, upper] = await runTask(bounds(), context.signal)

  const sum = (value: (part: Part) => number): number =>
    parts.reduce((total, part) => total + value(part), 0)
  const middleCells = sum((part) => part.middleCells)
  const allCells = sum((part) => part.cells)
  const byMiddle = (cells.estimate * sum((part) => part.middle)) / middleCells
  // Points that hug the borders leave too little in the middle to go by, or cells without points.
  const estimate =
    middleCells > allCells / 8 && byMiddle >= lower
      ? byMiddle
      : (pieces.estimate * sum((part) => between(part.lower, part.upper))) / Math.max(1, allCells)
  return { estimate, lower, upper, confidence: layout.settings.confidence, complete: false }
}
