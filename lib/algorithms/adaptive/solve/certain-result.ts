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
