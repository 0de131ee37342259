import { coverCells, dominateCells, packCells, type OccupiedCells } from './cell-greedy.js'
import type { Job } from '../../../solver/job.js'
import { solveJob } from '../../../solver/solve.js'
import { runTask } from '../../../runtime/scheduler.js'
import type { WindowBounds, WindowContext } from '../framework/solver.js'
import type { BitmapRecipe } from './bitmap.js'

// docs/algorithms.md derives each size of cell from the ratio that it must keep.

/** Windows with up to this many cells get the full solver even if greed has kept the ratio. */
const CELLS_WORTH_SOLVING = { fast: 0, balanced: 32, best: 256, exact: Infinity }

export function cover(windowSize: number, dimensions: number): BitmapRecipe {
  // The cubes inscribed in a disc that tile the window.
  const maxValue = Math.ceil(windowSize * Math.sqrt(dimensions)) ** dimensions
  const ratio = dimensions <= 2 ? 3 : undefined
  // Beyond the plane the bitmap grows too fast for fine cells, but a cell must fit in a disc.
  const coarse = dimensions === 3 ? 4 : Math.floor(Math.sqrt(dimensions) / 2) + 1
  return {
    dimensions,
    diameters: windowSize,
    cellsPerRadius: dimensions <= 2 ? 10 : coarse,
    maxValue,
    ratio,
    solve: (cells, context) => bracket('cover', cells, maxValue, ratio, context),
  }
}

export function independentSet(windowSize: number): BitmapRecipe {
  const maxValue = mostApart(2 * (windowSize - 1), 2)
  return {
    dimensions: 2,
    diameters: windowSize - 1,
    cellsPerRadius: 5,
    maxValue,
    ratio: 4,
    solve: (cells, context) => bracket('independent-set', cells, maxValue, 4, context),
  }
}

/** Its `lower` bounds the discs of radius 2 that cover the window, wherever their centres are. */
export function dominatingSet(windowSize: number): BitmapRecipe {
  return {
    dimensions: 2,
    diameters: windowSize,
    cellsPerRadius: 11,
    maxValue: mostApart(2 * windowSize, 1.74),
    ratio: 7,
    async solve(cells, { signal }) {
      const upper = await runTask(dominateCells(cells), signal)
      return { lower: Math.max(await runTask(packCells(cells, 4), signal), upper / 7), upper }
    },
  }
}

/** Points more than 2 apart and a cover by unit discs bound both problems from either side. */
async function bracket(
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
  // The extra takes back the solver's tolerance, which a window's offsets already include.
  const slack = new Float64Array(count).fill(cells.side * Math.SQRT1_2 + 1e-8)
  const shape = { kind: 'round', curvature: 0 } as const
  const solution = await solveJob({ problem, shape, effort, coords, slack }, signal)
  return { lower: Math.max(lower, solution.lower), upper: Math.min(upper, solution.upper) }
}

/** Oler's bound on the points of a square that are at least `spacing` apart. */
function mostApart(side: number, spacing: number): number {
  const steps = side / spacing
  return Math.floor((2 / Math.sqrt(3)) * steps ** 2 + 2 * steps + 1)
}
