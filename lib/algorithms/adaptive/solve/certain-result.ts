import type { Frame } from '../../../geometry/space.js'
import type { Task } from '../../../runtime/scheduler.js'
import type { Effort, Solution } from '../../../solver/job.js'
import type { Answer } from '../../algorithm.js'
import { bestGuess } from './tuning.js'

/** An answer that does not rest on chance. */
export interface CertainResult {
  answer: Answer
  /** Two of the user's coordinates for each disc of the cover, if the centres were asked for. */
  centres: Float64Array
}

export function certainResult(
  { lower, upper, open }: Pick<Solution, 'lower' | 'upper' | 'open'>,
  centres: Float64Array,
  effort: Effort,
): CertainResult {
  const answer = { estimate: bestGuess(lower, upper), lower, upper, confidence: 1, complete: true }
  return { answer: effort === 'exact' ? { ...answer, open } : answer, centres }
}

/** Takes a solution's centres from the solver's three coordinates to the user's two. */
export function* projectCentres(
  frame: Frame,
  { centres = new Float64Array(0) }: Solution,
): Task<Float64Array> {
  const points = new Float64Array((2 * centres.length) / 3)
  for (let k = 0; 3 * k < centres.length; k++) {
    frame.project(centres[3 * k], centres[3 * k + 1], centres[3 * k + 2], points, 2 * k)
    if (k % 4096 === 4095) yield
  }
  return points
}
