import type { Task } from '../../../runtime/scheduler.js'

/** Cubes of a grid that each hold a point somewhere, in any dimension. Distances are Euclidean. */
export interface OccupiedCells {
  /** The centres, in radii and in scan order. */
  centres: Float64Array
  dimensions: number
  side: number
}

/** Far above the rounding in a window, and far below a cell. */
const SAFETY = 1e-7

/** How many cells a task looks at before it yields. */
const STRIDE = 1 << 14

/** How far from its first cell a disc looks in each round. Near cells first keep it compact. */
const ROUNDS = [0.7, 1.4, 2]

/** The size of a cover of the whole cells by unit discs. */
export function* coverCells({ centres, dimensions, side }: OccupiedCells): Task<number> {
  const limit = 1 - (side * Math.sqrt(dimensions)) / 2 - SAFETY
  const left = centres.slice()
  let discs = 0
  for (let end = left.length; end > 0; discs++) {
    const centre = growBall(left, end, dimensions, limit)
    // The first cell is in the ball by construction.
    let kept = 0
    for (let at = dimensions; at < end; at += dimensions) {
      if (squaredDistance(centre, left, at) <= limit * limit) continue
      for (let axis = 0; axis < dimensions; axis++) left[kept++] = left[at + axis]
    }
    end = kept
    if (end > STRIDE) yield
  }
  return discs
}

/** How many cells can be picked with any two of their points more than `gap` apart. */
export function packCells(cells: OccupiedCells, gap: number): Task<number> {
  return pick(cells, -cells.side, gap + SAFETY)
}

/** How many cells it takes for any of their points to be within 2 of all points. */
export function dominateCells(cells: OccupiedCells): Task<number> {
  return pick(cells, cells.side, 2 - SAFETY)
}

/**
 * Picks each cell that is further than `reach` from all picked before. Widening the gap between
 * two centres by a side on each axis gives their farthest points, and narrowing it their nearest.
 */
function* pick({ centres, dimensions }: OccupiedCells, widen: number, reach: number): Task<number> {
  const picked: number[] = []
  for (let at = 0; at < centres.length; at += dimensions) {
    let free = true
    for (let i = picked.length - 1; free && i >= 0; i--) {
      let sum = 0
      for (let axis = 0; axis < dimensions; axis++) {
        sum += Math.max(Math.abs(centres[at + axis] - centres[picked[i] + axis]) + widen, 0) ** 2
      }
      free = sum > reach * reach
    }
    if (free) picked.push(at)
    if (at > 0 && at % STRIDE === 0) yield
  }
  return picked.length
}

/** The centre of a ball grown from the first cell, Ritter's way, to a radius of at most `limit`. */
function growBall(cells: Float64Array, end: number, dimensions: number, limit: number): number[] {
  const first = Array.from(cells.subarray(0, dimensions))
  const centre = first.slice()
  let radius = 0
  for (const round of ROUNDS) {
    for (let at = dimensions; at < end; at += dimensions) {
      if (squaredDistance(first, cells, at) > round * round) continue
      const distance = Math.sqrt(squaredDistance(centre, cells, at))
      if (distance <= radius || distance + radius > 2 * limit) continue
      const step = (distance - radius) / 2
      for (let axis = 0; axis < dimensions; axis++) {
        centre[axis] += ((cells[at + axis] - centre[axis]) * step) / distance
      }
      radius += step
    }
  }
  return centre
}

function squaredDistance(point: number[], cells: Float64Array, at: number): number {
  let sum = 0
  for (let axis = 0; axis < point.length; axis++) sum += (cells[at + axis] - point[axis]) ** 2
  return sum
}
