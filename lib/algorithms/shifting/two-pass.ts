import { coversSquares, SQUARES } from './intervals.js'
import { severalPasses } from './framework/index.js'
import type { BuiltInSolver } from './framework/plan.js'

interface Box {
  left: number
  right: number
  bottom: number
  top: number
  /** Whether the first pass, which finds the box, is over. */
  fixed: boolean
  /** Bit m is set if some point lies in exactly the set m of the four squares in its corners. */
  seen: number
}

const SETS = Array.from({ length: 15 }, (_, i) => i + 1)

/**
 * If one or two squares cover a window, so do that many in the corners of its bounding box. The
 * four corner squares always do, so the answer is optimal or 4 for 3.
 */
const corners: BuiltInSolver<Box> = {
  maxValue: 4,
  ratio: 4 / 3,
  bytes: 35,
  create: () => ({ left: 4, right: 0, bottom: 4, top: 0, fixed: false, seen: 0 }),

  add(box, offset) {
    const x = offset[0]
    const y = offset[1]
    if (box.fixed) {
      const columns = (x - box.left <= 2 ? 0b0101 : 0) | (box.right - x <= 2 ? 0b1010 : 0)
      const rows = (y - box.bottom <= 2 ? 0b0011 : 0) | (box.top - y <= 2 ? 0b1100 : 0)
      box.seen |= 1 << (columns & rows)
    } else {
      box.left = Math.min(box.left, x)
      box.right = Math.max(box.right, x)
      box.bottom = Math.min(box.bottom, y)
      box.top = Math.max(box.top, y)
    }
  },

  endPass(box) {
    const again = !box.fixed
    box.fixed = true
    return again
  },

  solve({ seen }) {
    const needs = SETS.filter((set) => (seen >> set) & 1)
    const covers = SETS.filter((chosen) => needs.every((set) => set & chosen))
    const upper = Math.min(...covers.map(sizeOf))
    return { lower: Math.min(upper, 3), upper }
  },
}

function sizeOf(set: number): number {
  return (set & 1) + ((set >> 1) & 1) + ((set >> 2) & 1) + (set >> 3)
}

export const twoPass = severalPasses({
  scope: SQUARES,
  serves: coversSquares,
  windowSizes: 2,
  method: () => ({ sizes: [2, 2], solver: corners }),
})
