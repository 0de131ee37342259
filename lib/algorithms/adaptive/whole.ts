import type { Frame } from '../../geometry/space.js'
import { PointSet } from '../../sketch/point-set.js'
import type { Job, Solution } from '../../solvers/job.js'
import { solveAll, solveJob } from '../../solvers/solve.js'
import { run, type Task } from '../../solvers/task.js'
import { spanOf } from '../../solvers/witnesses.js'
import type { Bracket, SolveContext } from '../state.js'
import { isSolid, isThick, packCrowd } from './crowd.js'
import { Blocks, exactItems, ItemBuilder, type Admits } from './items.js'
import type { Layout } from './layout.js'
import { between, DETAIL, paceFor } from './pace.js'
import type { Summary } from './summary.js'

/** A bracket that rests on no chance, with the discs of its cover if they were asked for. */
export interface Solved {
  bracket: Bracket
  centres: Float64Array
}

/** The most items in one job, which bounds the solver's memory. */
const MOST_ITEMS = 150_000

export async function solvePoints(
  layout: Layout,
  coords: Float64Array,
  { effort, signal, executor }: SolveContext,
  centres: boolean,
): Promise<Solved> {
  const { items, frame } = await run(exactItems(layout, coords, centres), signal)
  const pace = Math.max(1, paceFor(items.slack.length))
  const job = {
    ...items,
    problem: layout.problem,
    shape: layout.space.shape,
    effort,
    pace,
    centres,
  }
  const solution = await solveJob(job, signal, executor)
  return solved(solution, await run(project(frame, solution), signal), effort)
}

/**
 * Solves all the windows of a stream together. The lattice covers the solid ones and a raster
 * packs them. The others go to the solver, in as few regions as its memory allows.
 */
export async function solveWindows(
  layout: Layout,
  summaries: Summary[],
  { effort, signal, executor }: SolveContext,
  centres: boolean,
): Promise<Solved> {
  const windows = await run(divide(layout, summaries, effort), signal)
  const large = countItems(windows) > MOST_ITEMS
  const solid = new Set(windows.filter((window) => large && isSolid(layout, window)))
  const loose = windows.filter((window) => !solid.has(window))
  const regions = split(loose)
  const admitsIn = margins(layout, regions, solid)
  const pace = paceFor(countItems(loose))
  const frame = layout.space.frame(0, 0)
  const solutions: Solution[] = []
  const make = function* (k: number): Task<Job> {
    const { items, witnesses } = yield* ItemBuilder.build(layout, regions[k], admitsIn(k))
    return {
      ...items,
      witnesses,
      problem: layout.problem,
      shape: layout.space.shape,
      effort,
      pace,
      centres,
    }
  }
  const take = (k: number, solution: Solution): void => void (solutions[k] = solution)
  await solveAll({ has: (k) => k < regions.length, make, take }, signal, executor)

  const sum = (field: 'lower' | 'upper' | 'open'): number =>
    solutions.reduce((total, s) => total + s[field], 0)
  let mixed = sum('lower')
  let rasters = 0
  if (windows.some((window) => isSolid(layout, window))) {
    for (const window of windows.filter((window) => isThick(layout, window))) {
      const { whole } = await run(packCrowd(layout, window), signal)
      rasters += whole
      if (solid.has(window)) mixed += whole
    }
  }
  const lower = Math.max(1, Math.ceil(Math.max(mixed, rasters) - 1e-6))

  let cover = await run(latticeCover(layout, windows), signal)
  const rest = await run(latticeCover(layout, [...solid]), signal)
  const upper = Math.min(cover.length / 2, rest.length / 2 + sum('upper'))
  if (centres && upper < cover.length / 2) {
    const parts = [rest]
    for (const solution of solutions) parts.push(await run(project(frame, solution), signal))
    cover = new Float64Array(2 * upper)
    parts.reduce((at, part) => (cover.set(part, at), at + part.length), 0)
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

function countItems(windows: Blocks[]): number {
  return windows.reduce((sum, { count }) => sum + count, 0)
}

function* divide(
  layout: Layout,
  summaries: Summary[],
  effort: SolveContext['effort'],
): Task<Blocks[]> {
  const cells = summaries.reduce((sum, summary) => sum + summary.cellCount, 0)
  // A stream that takes up little ground can be solved in finer detail.
  const detail = Math.max(DETAIL[effort], MOST_ITEMS / 2 / cells)
  const windows: Blocks[] = []
  for (const summary of summaries) {
    windows.push(new Blocks(layout, summary, detail))
    if (summary.cells.size > 64) yield
  }
  return windows
}

/** Halves a set of windows along its longer side, until each part fits one job. */
function split(windows: Blocks[]): Blocks[][] {
  const total = countItems(windows)
  if (total <= MOST_ITEMS || windows.length === 1) return windows.length > 0 ? [windows] : []
  const extent = (axis: number): number =>
    windows.reduce((most, { summary }) => Math.max(most, summary.key[axis]), -Infinity) -
    windows.reduce((least, { summary }) => Math.min(least, summary.key[axis]), Infinity)
  const axis = Number(extent(1) > extent(0))
  const sorted = windows.toSorted(
    ({ summary: a }, { summary: b }) =>
      a.key[axis] - b.key[axis] || a.key[1 - axis] - b.key[1 - axis],
  )
  let cut = 1
  for (let left = sorted[0].count; 2 * left < total && cut < sorted.length - 1; cut++)
    left += sorted[cut].count
  return [...split(sorted.slice(0, cut)), ...split(sorted.slice(cut))]
}

/**
 * Lower bounds add up only if no set can hold witnesses of two. Two regions each keep half that
 * distance from their common border. A raster keeps none, so its neighbours keep all of it.
 */
function margins(
  layout: Layout,
  regions: Blocks[][],
  solid: Set<Blocks>,
): (region: number) => Admits {
  const { tiling } = layout
  const SOLID = -1
  const owners = new Map<string, number>()
  for (const { summary } of solid) owners.set(String(summary.key), SOLID)
  regions.forEach((windows, k) =>
    windows.forEach(({ summary }) => owners.set(String(summary.key), k)),
  )
  const span = spanOf(layout.problem)
  if (solid.size === 0 && regions.length === 1) return () => () => true
  return (region) => (key, u, v, slack) => {
    const clearance = tiling.clearance(key, u, v)
    const meets = (distance: number, test: (owner: number) => boolean): boolean =>
      clearance <= distance &&
      tiling.around(key, u, v, distance).some((other) => test(owners.get(String(other)) ?? region))
    return !(
      meets(span / 2 + slack, (owner) => owner !== region) ||
      (solid.size > 0 && meets(span + 2 * slack, (owner) => owner === SOLID))
    )
  }
}

/** The centres of the lattice cells that hold a point of these windows. */
function* latticeCover({ tiling }: Layout, windows: Blocks[]): Task<Float64Array> {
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
