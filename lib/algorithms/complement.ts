// The vertices outside a maximum independent set are a minimum vertex cover. Every algorithm that
// serves the vertex cover computes it this way.

import type { Count } from '../sketches/hyperloglog.js'
import type { Answer } from './algorithm.js'

/**
 * Subtracts the independent set from the vertices. `confidence` is the probability that both of
 * their brackets hold. If the vertices were counted exactly, the independent set's own confidence
 * applies.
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
