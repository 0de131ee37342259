// The `coreset` algorithm serves L2 covers and the problems on unit disc graphs in one pass.
//
// Each sampled window is divided into a fine grid, and keeps one bit for each cell that holds a
// point (bitmap.ts). The occupied cells are the window's coreset. Solving on them gives bounds that
// hold wherever in their cells the points are (problems.ts). In the plane, the bounds of a window
// are within a factor of 3 for a cover, 4 for an independent set and 7 for a dominating set.
//
// Source: Liaw, Liu and Reiss (CCCG 2018), sections 4.1 and 4.3. docs/algorithms.md proves the
// factors, and lists where the constructions differ from the paper's.

import { HyperLogLog } from '../../../sketches/hyperloglog.js'
import type { Settings } from '../../settings.js'
import { defineOnePass, type ShiftingAlgorithm } from '../framework/index.js'
import type { Scheme } from '../framework/plan.js'
import { bitmapSolver, type WindowProblem } from './bitmap.js'
import { cover, dominatingSet, independentSet } from './problems.js'
import { VertexCoverState, vertexPrecision } from './vertex-cover.js'

function windowProblemFor({ problem, dimensions }: Settings, windowSize: number): WindowProblem {
  if (problem === 'cover') return cover(windowSize, dimensions)
  // A vertex cover is computed from the independent set.
  return problem === 'dominating-set' ? dominatingSet(windowSize) : independentSet(windowSize)
}

function scheme(settings: Settings, windowSize: number): Scheme {
  const countsVertices = settings.problem === 'vertex-cover'
  return {
    sizes: Array(settings.dimensions).fill(windowSize),
    solver: bitmapSolver(windowProblemFor(settings, windowSize)),
    reservedBytes: countsVertices ? HyperLogLog.bytesFor(vertexPrecision(settings)) : 0,
  }
}

const shifting = defineOnePass({
  scope: "metric 'l2': problem 'cover' with any dimensions, and the graph problems in the plane",
  serves: ({ problem, metric, dimensions, sphere }) =>
    !sphere &&
    (problem === 'cover'
      ? metric === 'l2' || dimensions === 1
      : metric === 'l2' && dimensions === 2),
  // An independent set drops the last diameter of each window, so it needs a size of at least 2.
  windowSizes: ({ problem }) =>
    problem === 'cover' || problem === 'dominating-set' ? [1, 2, 3, 4] : [2, 3, 4],
  scheme,
})

export const coreset: ShiftingAlgorithm = {
  ...shifting,
  create(settings) {
    const state = shifting.create(settings)
    return settings.problem === 'vertex-cover' ? new VertexCoverState(settings, state) : state
  },
}
