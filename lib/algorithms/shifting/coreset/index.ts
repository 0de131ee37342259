import { HyperLogLog } from '../../../sketches/hyperloglog.js'
import type { Settings } from '../../settings.js'
import { onePass, type ShiftingAlgorithm } from '../framework/index.js'
import type { Method } from '../framework/plan.js'
import { bitmapSolver, type BitmapRecipe } from './bitmap.js'
import { cover, dominatingSet, independentSet } from './problems.js'
import { VertexCoverState, vertexPrecision } from './vertex-cover.js'

function recipeFor({ problem, windowSize, dimensions }: Settings): BitmapRecipe {
  if (problem === 'cover') return cover(windowSize!, dimensions)
  return problem === 'dominating-set' ? dominatingSet(windowSize!) : independentSet(windowSize!)
}

function method(settings: Settings): Method {
  const counts = settings.problem === 'vertex-cover'
  return {
    sizes: Array(settings.dimensions).fill(settings.windowSize),
    solver: bitmapSolver(recipeFor(settings)),
    reserved: counts ? HyperLogLog.bytesFor(vertexPrecision(settings)) : 0,
  }
}

const windowed = onePass({
  scope: "metric 'l2': problem 'cover' with any dimensions, and the graph problems in the plane",
  serves: ({ problem, metric, dimensions, sphere }) =>
    !sphere &&
    (problem === 'cover'
      ? metric === 'l2' || dimensions === 1
      : metric === 'l2' && dimensions === 2),
  windowSizes: ({ problem }) =>
    problem === 'cover' || problem === 'dominating-set' ? [1, 2, 3, 4] : [2, 3, 4],
  method,
})

/** Solves each sampled window on the occupied cells of a fine grid. */
export const coreset: ShiftingAlgorithm = {
  ...windowed,
  create(settings) {
    const state = windowed.create(settings)
    return settings.problem === 'vertex-cover' ? new VertexCoverState(settings, state) : state
  },
}
