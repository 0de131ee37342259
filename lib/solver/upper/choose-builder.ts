/** Chooses the set builder for a problem. In set-builder.ts this would make an import circle. */

import type { Job } from '../job.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { discBuilder } from './disc-builders.js'
import { CliqueBuilder, VertexBuilder } from './graph-builders.js'
import type { SetBuilder } from './set-builder.js'
import { SiteBuilder } from './site-builder.js'

export function setBuilderFor(
  { problem, sites }: Pick<Job, 'problem' | 'sites'>,
  index: NeighbourIndex,
): SetBuilder {
  if (problem === 'cover') return sites ? new SiteBuilder(index, sites) : discBuilder(index)
  return problem === 'dominating-set' ? new VertexBuilder(index) : new CliqueBuilder(index)
}
