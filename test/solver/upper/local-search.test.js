import { describe, expect, test } from 'vitest'
import { runTaskNow } from '../../../lib/runtime/scheduler.js'
import { NeighbourIndex } from '../../../lib/solver/spatial/neighbour-index.js'
import { SEARCH } from '../../../lib/solver/tuning.js'
import { sweepCover } from '../../../lib/solver/upper/greedy.js'
import { CoverSearch } from '../../../lib/solver/upper/local-search.js'
import { setBuilderFor } from '../../../lib/solver/upper/choose-builder.js'
import { randomFrom, uniform } from '../../support/inputs.js'
import { optimum } from '../../support/optimum.js'
import { globe, missed, plane } from '../../support/worlds.js'
import { embed, withTuning } from '../support.js'

/** A search that starts from the greedy cover. */
function start(world, points) {
  const { shape, items, project } = embed(world, points)
  const index = runTaskNow(NeighbourIndex.of(shape, items))
  const builder = setBuilderFor({ problem: 'cover' }, index)
  const search = new CoverSearch({ problem: 'cover' }, index)
  runTaskNow(sweepCover(index, builder, (...set) => search.insert(...set)))
  return { search, centres: () => project(search.best().centres, search.size) }
}

const CASES = [plane('l2'), plane('l1'), globe(20_000, [179.9, 62])].flatMap((world) =>
  [64, 3].map((most) => [world.name, most, world]),
)

describe.each(CASES)('%s, with up to %i active items per group', (_, most, world) => {
  withTuning(SEARCH, { activePerGroup: { whole: most, first: 1, most }, tileSide: 16 })

  test('the search reaches the optimum where the greedy cover does not', () => {
    let gained = 0
    for (let seed = 1; seed <= 3; seed++) {
      const points = uniform(world, 70, 9, randomFrom(seed))
      const { search, centres } = start(world, points)
      const best = optimum(world, points)
      gained += search.size - best
      runTaskNow(search.run(1e7, best))
      expect(search.size).toBe(best)
      expect(missed(world, points, centres())).toEqual([])
    }
    expect(gained).toBeGreaterThan(0)
  })

  test('wherever a run over several tiles stops, it leaves a cover that is no larger', () => {
    const points = uniform(world, 2500, 35, randomFrom(1))
    const { search, centres } = start(world, points)
    const sizes = [search.size]
    for (const work of [0, 1e3, 1e5, 3e6, 5e6]) {
      runTaskNow(search.run(work, 0))
      expect(search.size).toBeLessThanOrEqual(sizes.at(-1))
      expect(missed(world, points, centres())).toEqual([])
      sizes.push(search.size)
    }
    expect(search.size).toBeLessThan(0.97 * sizes[0])
  })
})
