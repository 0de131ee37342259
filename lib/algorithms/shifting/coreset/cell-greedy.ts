// Greedy covers, packings and dominating sets of the occupied cells of a grid, in any dimension and
// with Euclidean distances. Each result holds wherever in their cells the points really are.

import type { Task } from '../../../runtime/scheduler.js'

/** The cubes of a grid that hold at least one point. Lengths are in radii. */
export interface OccupiedCells {
  /** The centres of the cubes, row by row. */
  centres: Float64Array
  dimensions: number
  side: number
}

/** A margin on distances. It is far larger than any rounding error and far smaller than a cell. */
const MARGIN = 1e-7

/** Roughly how many cells or coordinates a task handles between two yields. */
const YIELD_INTERVAL = 1 << 14

/**
 * A disc grows in rounds, and in each it considers the cells within this distance of its first
 * cell. Taking near cells first keeps the disc compact. The last round reaches a full diameter.
 */
const SEARCH_DISTANCES = [0.7, 1.4, 2]

/**
 * Returns the size of a cover of the whole cells by unit discs. It grows a disc from the first
 * uncovered cell, removes the cells that the disc covers, and repeats.
 */
export function* coverCells({ centres, dimensions, side }: OccupiedCells): Task<number> {
  // A unit disc holds a whole cell if their centres are within 1 less half the cell's diagonal.
  const limit = 1 - (side * Math.sqrt(dimensions)) / 2 - MARGIN
  const uncovered = centres.slice()
  let discs = 0
  for (let end = uncovered.length; end > 0; discs++) {
    const centre = growBall(uncovered, end, dimensions, limit)
    // The ball was grown from the first cell, so that cell is covered and is skipped.
    let kept = 0
    for (let at = dimensions; at < end; at += dimensions) {
      if (squaredDistance(centre, uncovered, at) <= limit * limit) continue
      for (let axis = 0; axis < dimensions; axis++) uncovered[kept++] = uncovered[at + axis]
    }
    end = kept
    if (end > YIELD_INTERVAL) yield
  }
  return discs
}

/** Returns the size of a set of cells in which points of different cells are over `gap` apart. */
export function packCells(cells: OccupiedCells, gap: number): Task<number> {
  return pickFarApart(cells, -cells.side, gap + MARGIN)
}

/** Returns the size of a set of cells such that any one point from each dominates all points. */
export function dominateCells(cells: OccupiedCells): Task<number> {
  return pickFarApart(cells, cells.side, 2 - MARGIN)
}

/**
 * Scans the cells, picks each one that is further than `reach` from all those picked before, and
 * returns their number. `widen` is added to the gap between two centres on each axis. With plus one
 * side it measures between the cells' farthest points, and with minus one side between their
 * nearest.
 */
function* pickFarApart(
  { centres, dimensions }: OccupiedCells,
  widen: number,
  reach: number,
): Task<number> {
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
    if (at > 0 && at % YIELD_INTERVAL === 0) yield
  }
  return picked.length
}

/**
 * Grows a ball from the first cell to a radius of at most `limit`, and returns its centre. To take
 * in another cell, the ball is replaced by the smallest one that holds both itself and that cell's
 * centre. This is the update of Ritter, "An Efficient Bounding Sphere" (Graphics Gems, 1990).
 */
function growBall(cells: Float64Array, end: number, dimensions: number, limit: number): number[] {
  const first = Array.from(cells.subarray(0, dimensions))
  const centre = first.slice()
  let radius = 0
  for (const searchDistance of SEARCH_DISTANCES) {
    for (let at = dimensions; at < end; at += dimensions) {
      if (squaredDistance(first, cells, at) > searchDistance * searchDistance) continue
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
