// The `two-pass` algorithm covers points in the plane with squares (L∞ or L1), within a factor of
// 3.
//
// Windows are 4 × 4. The first pass finds the bounding box of each window's points. Four squares,
// one pushed into each corner of the box, always cover it. The second pass finds the fewest of
// these corner squares that cover the points. They are numbered as follows, and may overlap:
//
//     +---+---+
//     | 2 | 3 |
//     +---+---+
//     | 0 | 1 |
//     +---+---+
//
// If one or two squares cover the points, then so do that many corner squares. An answer of 1, 2 or
// 3 is therefore optimal, and an answer of 4 means that at least 3 are needed. The ratio is 4/3
// within a window, times 9/4 for shifting.
//
// Source: Liaw, Liu and Reiss (CCCG 2018), section 6.1.

import { defineSeveralPasses } from './framework/index.js'
import type { BuiltInSolver } from './framework/solver.js'
import { coversSquares, SQUARES_SCOPE } from './scopes.js'

/** The bounding box of a window's points, and what the second pass has learnt about them. */
interface Box {
  left: number
  right: number
  bottom: number
  top: number
  /** Whether the first pass, which finds the box, is over. */
  secondPass: boolean
  /** Bit m is set if, for some point, the corner squares that contain it are exactly the set m. */
  seen: number
}

/** Sets of corner squares, as bit masks. */
const LEFT = 0b0101
const RIGHT = 0b1010
const BOTTOM = 0b0011
const TOP = 0b1100

/** Every set of corner squares but the empty one. */
const CORNER_SETS = Array.from({ length: 15 }, (_, i) => i + 1)

const cornerSolver: BuiltInSolver<Box> = {
  maxValue: 4,
  ratio: 4 / 3,
  // A summary is four doubles, a flag and a mask of 16 bits.
  bytes: 35,
  create: () => ({ left: 4, right: 0, bottom: 4, top: 0, secondPass: false, seen: 0 }),

  add(box, offset) {
    const x = offset[0]
    const y = offset[1]
    if (box.secondPass) {
      const columns = (x - box.left <= 2 ? LEFT : 0) | (box.right - x <= 2 ? RIGHT : 0)
      const rows = (y - box.bottom <= 2 ? BOTTOM : 0) | (box.top - y <= 2 ? TOP : 0)
      box.seen |= 1 << (columns & rows)
    } else {
      box.left = Math.min(box.left, x)
      box.right = Math.max(box.right, x)
      box.bottom = Math.min(box.bottom, y)
      box.top = Math.max(box.top, y)
    }
  },

  endPass(box) {
    const again = !box.secondPass
    box.secondPass = true
    return again
  },

  solve({ seen }) {
    // A choice of squares is a cover if it has a square in common with the set of every point.
    const pointSets = CORNER_SETS.filter((set) => (seen >> set) & 1)
    const covers = CORNER_SETS.filter((chosen) => pointSets.every((set) => set & chosen))
    const upper = Math.min(...covers.map(sizeOf))
    // Where all four corner squares are needed, three squares placed elsewhere may be enough.
    return { lower: Math.min(upper, 3), upper }
  },
}

function sizeOf(set: number): number {
  return (set & 1) + ((set >> 1) & 1) + ((set >> 2) & 1) + (set >> 3)
}

export const twoPass = defineSeveralPasses({
  scope: SQUARES_SCOPE,
  serves: coversSquares,
  windowSizes: 2,
  scheme: () => ({ sizes: [2, 2], solver: cornerSolver }),
})
