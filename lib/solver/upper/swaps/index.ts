import type { Random } from '../../../collections/random.js'
import type { Sites } from '../../job.js'
import type { NeighbourIndex } from '../../spatial/neighbour-index.js'
import type { SearchState } from '../search-state.js'
import { RimSwap } from './rim-swap.js'
import { SiteSwap } from './site-swap.js'
import type { SwapMove } from './swap-move.js'

/** Without sites, a centre may go anywhere. */
export function swapMoveFor(
  index: NeighbourIndex,
  state: SearchState,
  random: Random,
  sites?: Sites,
): SwapMove {
  return sites ? new SiteSwap(index, state, random, sites) : new RimSwap(index, state, random)
}
