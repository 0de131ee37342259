import type { OccupiedCells } from './cell-greedy.js'
import type { Effort } from '../../../solver/job.js'
import type { BuiltInSolver } from '../framework/plan.js'
import type { WindowBounds, WindowContext } from '../framework/solver.js'

/** A window's coreset: a bit for each cell of a fine grid. */
export interface Bitmap {
  bits: Uint8Array
  /** Shared with its copies until it gains a cell, so that a periodic estimate skips it. */
  solved: Partial<Record<Effort, WindowBounds>> | undefined
}

export interface BitmapRecipe extends Pick<BuiltInSolver<Bitmap>, 'maxValue' | 'ratio'> {
  dimensions: number
  /** The side of the part of a window that holds points, in diameters. */
  diameters: number
  cellsPerRadius: number
  solve(cells: OccupiedCells, context: WindowContext): Promise<WindowBounds>
}

export function bitmapSolver(recipe: BitmapRecipe): BuiltInSolver<Bitmap> {
  const { dimensions, cellsPerRadius, maxValue, ratio } = recipe
  const across = 2 * recipe.diameters * cellsPerRadius
  const cellCount = across ** dimensions
  const bytes = Math.ceil(cellCount / 8)
  const create = (): Bitmap => ({ bits: new Uint8Array(bytes), solved: undefined })
  return {
    maxValue,
    ratio,
    bytes,
    create,

    add(bitmap, offset) {
      let cell = 0
      for (let axis = dimensions - 1; axis >= 0; axis--) {
        cell = cell * across + Math.min(Math.floor(offset[axis] * cellsPerRadius), across - 1)
      }
      if (bitmap.bits[cell >>> 3] & (1 << (cell & 7))) return
      bitmap.bits[cell >>> 3] |= 1 << (cell & 7)
      bitmap.solved = undefined
    },

    copy: (bitmap) => ({ bits: bitmap.bits.slice(), solved: (bitmap.solved ??= {}) }),

    async solve(bitmap, context) {
      const solved = (bitmap.solved ??= {})
      const known = solved[context.effort]
      if (known) return known
      const centres = centresOf(bitmap.bits, across, cellsPerRadius, dimensions)
      const bounds = await recipe.solve({ centres, dimensions, side: 1 / cellsPerRadius }, context)
      return (solved[context.effort] = bounds)
    },

    summaryOps: {
      create,
      merge(into, { bits }) {
        for (let i = 0; i < bytes; i++) into.bits[i] |= bits[i]
        into.solved = undefined
      },
      write: ({ bits }, out) => out.bytes(bits),
      read(input) {
        const bits = new Uint8Array(input.bytes(bytes))
        input.check(bits[bytes - 1] >> (cellCount % 8 || 8) === 0, 'a cell is outside its window')
        return { bits, solved: undefined }
      },
    },
  }
}

function centresOf(
  bits: Uint8Array,
  across: number,
  cellsPerRadius: number,
  dimensions: number,
): Float64Array {
  let count = 0
  for (let i = 0; i < bits.length; i++) for (let rest = bits[i]; rest; rest &= rest - 1) count++
  const centres = new Float64Array(count * dimensions)
  for (let i = 0, at = 0; i < bits.length; i++) {
    for (let rest = bits[i]; rest; rest &= rest - 1) {
      let cell = 8 * i + 31 - Math.clz32(rest & -rest)
      for (let axis = 0; axis < dimensions; axis++, cell = Math.floor(cell / across)) {
        centres[at++] = ((cell % across) + 0.5) / cellsPerRadius
      }
    }
  }
  return centres
}
