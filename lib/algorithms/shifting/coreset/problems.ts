// How `coreset` solves each problem in one window: how fine its cells are, the most that a window
// can be worth, and the bounds from the occupied cells. Lengths are in radii. docs/algorithms.md
// has the full proofs of the ratios.

import { runTask } from '../../../runtime/scheduler.js'
import type { Job } from '../../../solver/job.js'
import { solveJob } from '../../../solver/solve.js'
import type { WindowBounds, WindowContext } from '../framework/solver.js'
import type { WindowProblem } from './bitmap.js'
import { coverCells, dominateCells, packCells, type OccupiedCells } from './cell-greedy.js'

/**
 * With g the diagonal of a cell, three discs of radius 1 − g/2 must cover one of radius 1 + g/2.
 * They do if (1 + g/2) / (1 − g/2) ≤ 2/√3, which needs at least 9.85 cells per radius.
 */
const COVER = { cellsPerRadius: 10, ratio: 3 }

/**
 * If (2 + g) / (2 − g) < √2, the conflicts between the cells of an independent set form a planar
 * graph, and a quarter of those cells are free of conflicts. That needs over 4.12 cells per radius.
 */
const INDEPENDENT_SET = { cellsPerRadius: 5, ratio: 4 }

/**
 * The chosen points are more than 2 − 2g apart, which is above `spacing`. A disc of radius 2 holds
 * at most 7 points that are so far apart.
 */
const DOMINATING_SET = { cellsPerRadius: 11, ratio: 7, spacing: 1.74 }

/** In three dimensions a bitmap of fine cells would be too large. */
const CELLS_PER_RADIUS_3D = 4

/**
 * A window's offsets are in units that already include the tolerance of the radius. Adding this to
 * each item's slack keeps the in-memory solver from granting that tolerance a second time.
 */
const TOLERANCE_SLACK = 1e-8

/**
 * At each effort, a window with up to this many occupied cells goes to the in-memory solver even if
 * its greedy bounds already meet the approximation ratio.
 */
const CELLS_WORTH_SOLVING = { fast: 0, balanced: 32, best: 256, exact: Infinity }

export function cover(windowSize: number, dimensions: number): WindowProblem {
  // A cube of side 2/√d fits in a disc, and this many such cubes tile the window.
  const maxValue = Math.ceil(windowSize * Math.sqrt(dimensions)) ** dimensions
  const ratio = dimensions <= 2 ? COVER.ratio : undefined
  // From four dimensions on, the cells are the coarsest that still fit in a disc.
  const coarse = dimensions === 3 ? CELLS_PER_RADIUS_3D : Math.floor(Math.sqrt(dimensions) / 2) + 1
  return {
    dimensions,
    diameters: windowSize,
    cellsPerRadius: dimensions <= 2 ? COVER.cellsPerRadius : coarse,
    maxValue,
    ratio,
    solve: (cells, context) => boundWindow('cover', cells, maxValue, ratio, context),
  }
}

export function independentSet(windowSize: number): WindowProblem {
  const { cellsPerRadius, ratio } = INDEPENDENT_SET
  // The router has dropped the points in the last diameter of the window.
  const maxValue = maxSeparatedPoints(2 * (windowSize - 1), 2)
  return {
    dimensions: 2,
    diameters: windowSize - 1,
    cellsPerRadius,
    maxValue,
    ratio,
    solve: (cells, context) => boundWindow('independent-set', cells, maxValue, ratio, context),
  }
}

/**
 * A point may be dominated from outside its window. So `lower` bounds the number of discs of radius
 * 2 that cover the window's points, wherever their centres are. Such a disc holds at most one of
 * any points that are more than 4 apart, and at most 7 of the points chosen for `upper`.
 */
export function dominatingSet(windowSize: number): WindowProblem {
  const { cellsPerRadius, ratio, spacing } = DOMINATING_SET
  return {
    dimensions: 2,
    diameters: windowSize,
    cellsPerRadius,
    maxValue: maxSeparatedPoints(2 * windowSize, spacing),
    ratio,
    async solve(cells, { signal }) {
      const upper = await runTask(dominateCells(cells), signal)
      return { lower: Math.max(await runTask(packCells(cells, 4), signal), upper / ratio), upper }
    },
  }
}

/**
 * Bounds a window's cover or its independent set. A unit disc holds at most one point of an
 * independent set, so a greedy packing is a lower bound for both problems and a greedy cover an
 * upper bound for both. In the plane the in-memory solver then narrows the bounds, if the window is
 * small or they miss the ratio.
 */
async function boundWindow(
  problem: Job['problem'],
  cells: OccupiedCells,
  maxValue: number,
  ratio: number | undefined,
  { effort, signal }: WindowContext,
): Promise<WindowBounds> {
  const lower = await runTask(packCells(cells, 2), signal)
  const upper = Math.min(await runTask(coverCells(cells), signal), maxValue)
  if (lower === upper || cells.dimensions !== 2) return { lower, upper }
  const count = cells.centres.length / 2
  if (count > CELLS_WORTH_SOLVING[effort] && upper <= ratio! * lower) return { lower, upper }
  const coords = new Float64Array(3 * count)
  for (let i = 0; i < count; i++) coords.set(cells.centres.subarray(2 * i, 2 * i + 2), 3 * i)
  // A point is within half a diagonal of its cell's centre.
  const slack = new Float64Array(count).fill(cells.side * Math.SQRT1_2 + TOLERANCE_SLACK)
  const shape = { kind: 'round', curvature: 0 } as const
  const solution = await solveJob({ problem, shape, effort, coords, slack }, signal)
  return { lower: Math.max(lower, solution.lower), upper: Math.min(upper, solution.upper) }
}

/**
 * Bounds the number of points in a square that are at least `spacing` apart. By Oler's inequality,
 * a convex region holds at most (2/√3) × area + perimeter / 2 + 1 points that are at least 1 apart.
 */
function maxSeparatedPoints(side: number, spacing: number): number {
  const steps = side / spacing
  return Math.floor((2 / Math.sqrt(3)) * steps ** 2 + 2 * steps + 1)
}
