// The summary that `coreset` keeps for a window: a bitmap of the occupied cells of a fine grid.
// Bitmaps merge by a bitwise or, so the order of the points does not matter.

import type { Effort } from '../../../solver/job.js'
import type { BuiltInSolver, WindowBounds, WindowContext } from '../framework/solver.js'
import type { OccupiedCells } from './cell-greedy.js'

export interface Bitmap {
  /** One bit per cell. The index on the first axis varies fastest. */
  bits: Uint8Array
  /**
   * The bounds found so far at each effort. A bitmap shares this cache with its copies until it
   * gains a cell, so that a periodic estimate does not solve an unchanged window again.
   */
  cachedBounds: Partial<Record<Effort, WindowBounds>> | undefined
}

/** The grid that one problem needs in a window, and how the problem is solved on its cells. */
export interface WindowProblem extends Pick<BuiltInSolver<Bitmap>, 'maxValue' | 'ratio'> {
  dimensions: number
  /** The side of the part of a window that holds points, in diameters. */
  diameters: number
  cellsPerRadius: number
  solve(cells: OccupiedCells, context: WindowContext): Promise<WindowBounds>
}

export function bitmapSolver(problem: WindowProblem): BuiltInSolver<Bitmap> {
  const { dimensions, cellsPerRadius, maxValue, ratio } = problem
  const cellsPerSide = 2 * problem.diameters * cellsPerRadius
  const cellCount = cellsPerSide ** dimensions
  const bytes = Math.ceil(cellCount / 8)
  const create = (): Bitmap => ({ bits: new Uint8Array(bytes), cachedBounds: undefined })
  return {
    maxValue,
    ratio,
    bytes,
    create,

    add(bitmap, offset) {
      let cell = 0
      for (let axis = dimensions - 1; axis >= 0; axis--) {
        cell =
          cell * cellsPerSide +
          Math.min(Math.floor(offset[axis] * cellsPerRadius), cellsPerSide - 1)
      }
      if (bitmap.bits[cell >>> 3] & (1 << (cell & 7))) return
      bitmap.bits[cell >>> 3] |= 1 << (cell & 7)
      bitmap.cachedBounds = undefined
    },

    copy: (bitmap) => ({ bits: bitmap.bits.slice(), cachedBounds: (bitmap.cachedBounds ??= {}) }),

    async solve(bitmap, context) {
      const cachedBounds = (bitmap.cachedBounds ??= {})
      const known = cachedBounds[context.effort]
      if (known) return known
      const centres = centresOf(bitmap.bits, cellsPerSide, cellsPerRadius, dimensions)
      const bounds = await problem.solve({ centres, dimensions, side: 1 / cellsPerRadius }, context)
      return (cachedBounds[context.effort] = bounds)
    },

    summaryOps: {
      create,
      merge(into, { bits }) {
        for (let i = 0; i < bytes; i++) into.bits[i] |= bits[i]
        into.cachedBounds = undefined
      },
      write: ({ bits }, out) => out.bytes(bits),
      read(input) {
        const bits = new Uint8Array(input.bytes(bytes))
        // The unused bits of the last byte must be 0.
        input.check(bits[bytes - 1] >> (cellCount % 8 || 8) === 0, 'a cell is outside its window')
        return { bits, cachedBounds: undefined }
      },
    },
  }
}

/** Lists the centres of the occupied cells in the order of their bits. */
function centresOf(
  bits: Uint8Array,
  cellsPerSide: number,
  cellsPerRadius: number,
  dimensions: number,
): Float64Array {
  let count = 0
  for (let i = 0; i < bits.length; i++) for (let rest = bits[i]; rest; rest &= rest - 1) count++
  const centres = new Float64Array(count * dimensions)
  for (let i = 0, at = 0; i < bits.length; i++) {
    for (let rest = bits[i]; rest; rest &= rest - 1) {
      // `rest & -rest` is the lowest bit that is set.
      let cell = 8 * i + 31 - Math.clz32(rest & -rest)
      for (let axis = 0; axis < dimensions; axis++, cell = Math.floor(cell / cellsPerSide)) {
        centres[at++] = ((cell % cellsPerSide) + 0.5) / cellsPerRadius
      }
    }
  }
  return centres
}
