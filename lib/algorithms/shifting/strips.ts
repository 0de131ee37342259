// The `strips` algorithm covers points in the plane with squares (L∞ or L1) in one pass, within a
// factor of 3.
//
// It cuts the plane into horizontal strips as high as a square. Within a strip only x matters, so
// the `intervals` algorithm covers the strip within a factor of 3/2. A square of the optimal cover
// meets at most two strips, which doubles that factor. In the terms of the framework, a window is
// two diameters wide and one high.
//
// Source: Liaw, Liu and Reiss (CCCG 2018), section 4.2. docs/algorithms.md lists the differences.

import { defineOnePass } from './framework/index.js'
import { spanSolver } from './intervals.js'
import { coversSquares, SQUARES_SCOPE } from './scopes.js'

export const strips = defineOnePass({
  scope: SQUARES_SCOPE,
  serves: coversSquares,
  windowSizes: 2,
  scheme: () => ({ sizes: [2, 1], solver: spanSolver }),
})
