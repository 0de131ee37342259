import type { Effort, Job, Solution } from '../../../solver/job.js'
import { solveAll } from '../../../solver/solve.js'
import type { Task } from '../../../runtime/scheduler.js'
import { spanOf } from '../../../solver/job.js'
import type { SolveContext } from '../../algorithm.js'
import { Blocks } from './blocks.js'
import { packToBorders } from './borders.js'
import { isSolid, isThick, packCrowd } from './dense-windows.js'
import { ItemBuilder, type Admits } from './items.js'
import type { WindowLayout } from '../state/layout.js'
import { between, DETAIL } from './tuning.js'
import type { Summary } from '../state/summary.js'

/** What one window, solved as if it were alone, adds to each total. */
export interface Part {
  cells: number
  upper: number
  lower: number
  /** Its raster's packing, which adds only to those of other rasters. */
  raster: number
  /** Its packing with no margin, which adds only to those of its own kind: see `packToBorders`. */
  toBorders: number
  /** The optimum's share of the window's middle, where borders do not bias it, and the cells there. */
  middle: number
  middleCells: number
}

/** Windows are solved until they hold this many discs, and the effort's work is spent as well. */
const LEAST_DISCS = 32_000
const WORK: Record<Effort, number> = { fast: 1e8, balanced: 3e8, best: Infinity, exact: Infinity }

/** Borders and chance make the bracket far wider than a longer search would narrow it. */
const HASTE: Pick<Job, 'budgetScale' | 'gap'> = { budgetScale: 0.25, gap: 0.025 }

/** From this solidity a window of a sample gets a raster. */
const RASTER_SOLIDITY = 0.7

/** Solves a prefix of the windows, which depends on the results alone and not on the threads. */
export async function solveParts(
  layout: WindowLayout,
  summaries: Summary[],
  context: SolveContext,
): Promise<Part[]> {
  const { tiling, problem, space } = layout
  const { effort, signal, executor } = context
  const admits: Admits = (key, u, v, slack) =>
    tiling.clearance(key, u, v) > spanOf(problem) / 2 + slack
  const parts: Part[] = []
  const places = new Map<number, Float32Array>()
  /** The work on each window that was solved ahead of its turn. */
  const done = new Map<number, number>()
  let solved = 0
  let discs = 0
  let spent = 0
  const enough = (): boolean => discs > LEAST_DISCS && spent > WORK[effort]
  const finish = (k: number, work: number): void => {
    for (done.set(k, work); !enough() && done.has(solved); done.delete(solved++)) {
      discs += parts[solved].upper
      spent += done.get(solved)!
    }
  }

  const make = function* (k: number): Task<Job | undefined> {
    const window = new Blocks(layout, summaries[k], DETAIL[effort])
    parts[k] = yield* survey(layout, window)
    if (isSolid(layout, window)) return void finish(k, 0)
    const built = yield* ItemBuilder.build(layout, [window], admits)
    places.set(k, built.places)
    parts[k].toBorders = yield* packToBorders(layout, window.summary.key, built)
    return {
      ...built.items,
      witnesses: built.witnesses,
      problem,
      shape: space.shape,
      effort,
      undivided: effort !== 'fast' && window.count > 4 * parts[k].cells && window.count > 200,
      ...HASTE,
    }
  }
  const take = (k: number, { lower, upper, work, lowerShares, upperShares }: Solution): void => {
    const part = parts[k]
    const at = places.get(k)!
    part.lower = lower
    part.upper = Math.min(part.upper, upper)
    for (let item = 0; item < lowerShares.length; item++) {
      if (!inMiddle(layout, at[2 * item], at[2 * item + 1])) continue
      // A hasty search of items with slack is about as far off as the packing.
      part.middle += (lowerShares[item] + upperShares[item]) / 2
    }
    places.delete(k)
    finish(k, work)
  }
  const has = (k: number): boolean => k < summaries.length && !enough()
  await solveAll({ has, make, take }, signal, executor)
  // As in the sample itself, the window that overflows only sets the threshold.
  return parts.slice(0, enough() ? solved - 1 : solved)
}

/** A window's part as far as the lattice and a raster tell. For a solid window that is all. */
function* survey(layout: WindowLayout, window: Blocks): Task<Part> {
  const lattice = window.summary.latticeCells()
  const cells = lattice.length
  const middleCells = lattice.filter(({ u, v }) => inMiddle(layout, u, v)).length
  const part = { cells, upper: cells, lower: 0, raster: 0, toBorders: 0, middle: 0, middleCells }
  if (window.solidity < RASTER_SOLIDITY || !isThick(layout, window)) return part
  const { whole, inner } = yield* packCrowd(layout, window)
  if (!isSolid(layout, window)) return { ...part, raster: whole }
  const middle = between(whole * (1 - (2 * rimOf(layout)) / layout.tiling.side) ** 2, middleCells)
  return { ...part, lower: inner, raster: whole, middle }
}

/** How far into a window its borders bend a solution. */
function rimOf({ tiling }: WindowLayout): number {
  return Math.min(3, tiling.side / 4)
}

function inMiddle(layout: WindowLayout, u: number, v: number): boolean {
  const { side } = layout.tiling
  return Math.min(u, v, side - u, side - v) >= rimOf(layout)
}
