import type { Count } from '../sketches/hyperloglog.js'
import type { Answer } from './algorithm.js'

/**
 * A least vertex cover is what a largest independent set leaves of the vertices. `confidence` is that
 * of both together, which counts only if the vertices were not counted exactly.
 */
export function complement(
  vertices: Count,
  independent: Answer,
  confidence: number,
): Omit<Answer, 'complete'> {
  return {
    estimate: vertices.estimate - independent.estimate,
    lower: vertices.lower - independent.upper,
    upper: vertices.upper - independent.lower,
    confidence: vertices.exact ? independent.confidence : confidence,
  }
}
