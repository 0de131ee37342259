import type { Frame } from '../../../geometry/space.js'
import { PointSet } from '../../../sketches/point-set.js'
import type { Job, Solution } from '../../../solver/job.js'
import { solveAll, solveJob } from '../../../solver/solve.js'
import { runTask, type Task } from '../../../runtime/scheduler.js'
import type { Answer, SolveContext } from '../../algorithm.js'
import { Blocks, countItems } from './blocks.js'
import { isSolid, isThick, packCrowd } from './dense-windows.js'
import { exactItems, ItemBuilder } from './items.js'
import type { WindowLayout } from '../state/layout.js'
import { between, DETAIL, MOST_ITEMS, paceFor } from './tuning.js'
import { margins, split } from './regions.js'
import type { Summary } from '../state/summary.js'

/** A bracket that rests on no chance, with the discs of its cover if they were asked for. */
export interface Solved {
  bracket: Answer
  centres: Float64Array
}

export async function solvePoints(
  layout: WindowLayout,
  coords: Float64Array,
  { effort, signal, executor }: SolveContext,
  centres: boolean,
): Promise<Solved> {
  const { items, frame } = await runTask(exactItems(layout, coords, centres), signal)
  const pace = Math.max(0.6, paceFor(items.slack.length))
  const { problem, space } = layout
  const job = { ...items, problem, shape: space.shape, effort, budgetScale: pace, centres }
  const solution = await solveJob(job, signal, executor)
  return solved(solution, await runTask(project(frame, solution), signal), effort)
}

/**
 * Solves all the windows of a stream together. The lattice covers the solid ones and a raster
 * packs them. The others go to the solver, in as few regions as its memory allows.
 */
export async function solveWindows(
  layout: WindowLayout,
  summaries: Summary[],
  { effort, signal, executor }: SolveContext,
  centres: boolean,
): Promise<Solved> {
  const windows = await runTask(divide(layout, summaries, effort), signal)
  const large = countItems(windows) > 2 * MOST_ITEMS
  const solid = new Set(windows.filter((window) => large && isSolid(layout, window)))
  const loose = windows.filter((window) => !solid.has(window))
  const regions = split(loose)
  const admitsIn = margins(layout, regions, solid)
  const pace = paceFor(countItems(loose))
  // Between regions the margins cost about this much anyway.
  const gap = regions.length > 1 && effort === 'balanced' && !centres ? 0.015 : undefined
  const { problem, space } = layout
  const frame = space.frame(0, 0)
  const solutions: Solution[] = []
  const make = function* (k: number): Task<Job> {
    const { items, witnesses } = yield* ItemBuilder.build(layout, regions[k], admitsIn(k))
    return {
      ...items,
      witnesses,
      problem,
      shape: space.shape,
      effort,
      budgetScale: pace,
      gap,
      centres,
    }
  }
  const take = (k: number, solution: Solution): void => {
    solutions[k] = solution
  }
  await solveAll({ has: (k) => k < regions.length, make, take }, signal, executor)

  const sum = (field: 'lower' | 'upper' | 'open'): number =>
    solutions.reduce((total, s) => total + s[field], 0)
  let mixed = sum('lower')
  let rasters = 0
  if (windows.some((window) => isSolid(layout, window))) {
    for (const window of windows.filter((window) => isThick(layout, window))) {
      const { whole } = await runTask(packCrowd(layout, window), signal)
      rasters += whole
      if (solid.has(window)) mixed += whole
    }
  }
  const lower = Math.max(Math.min(1, windows.length), Math.ceil(Math.max(mixed, rasters) - 1e-6))

  let cover = await runTask(latticeCover(layout, windows), signal)
  const rest = await runTask(latticeCover(layout, [...solid]), signal)
  const upper = Math.min(cover.length / 2, rest.length / 2 + sum('upper'))
  if (centres && upper < cover.length / 2) {
    const parts = [rest]
    for (const solution of solutions) parts.push(await runTask(project(frame, solution), signal))
    cover = new Float64Array(2 * upper)
    let at = 0
    for (const part of parts) {
      cover.set(part, at)
      at += part.length
    }
  }
  return solved({ lower, upper, open: lower < upper ? Math.max(1, sum('open')) : 0 }, cover, effort)
}

function solved(
  { lower, upper, open }: Pick<Solution, 'lower' | 'upper' | 'open'>,
  centres: Float64Array,
  effort: SolveContext['effort'],
): Solved {
  const bracket = { estimate: between(lower, upper), lower, upper, confidence: 1, complete: true }
  return { bracket: effort === 'exact' ? { ...bracket, open } : bracket, centres }
}

function* divide(
  layout: WindowLayout,
  summaries: Summary[],
  effort: SolveContext['effort'],
): Task<Blocks[]> {
  const cells = summaries.reduce((sum, summary) => sum + summary.cellCount, 0)
  // A stream that takes up little ground can be solved in finer detail.
  const detail = Math.max(DETAIL[effort], (0.9 * MOST_ITEMS) / cells)
  const windows: Blocks[] = []
  for (const summary of summaries) {
    windows.push(new Blocks(layout, summary, detail))
    if (summary.cells.size > 64) yield
  }
  return windows
}

/** The centres of the lattice cells that hold a point of these windows. */
function* latticeCover({ tiling }: WindowLayout, windows: Blocks[]): Task<Float64Array> {
  const seen = new PointSet()
  const centres: number[] = []
  const point = new Float64Array(2)
  for (const { summary } of windows) {
    for (const { column, row, u, v } of summary.latticeCells()) {
      if (!seen.add(column, row)) continue
      tiling.pointAt(summary.key, u, v, point)
      centres.push(point[0], point[1])
    }
    yield
  }
  return new Float64Array(centres)
}

function* project(frame: Frame, { centres = new Float64Array(0) }: Solution): Task<Float64Array> {
  const points = new Float64Array((2 * centres.length) / 3)
  for (let k = 0; 3 * k < centres.length; k++) {
    frame.project(centres[3 * k], centres[3 * k + 1], centres[3 * k + 2], points, 2 * k)
    if (k % 4096 === 4095) yield
  }
  return points
}
