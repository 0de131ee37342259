import fc from 'fast-check'
import { expect, test } from 'vitest'
import { smallOptimum } from '../../../lib/algorithms/adaptive/solve/small/discs.js'
import { spaceOf } from '../../../lib/algorithms/settings.js'
import { resolveSettings } from '../../../lib/api/options.js'
import { blob, randomFrom, seeds, shuffled, tangles } from '../../support/inputs.js'
import { distinct, optimum } from '../../support/optimum.js'
import { globe, plane } from '../../support/worlds.js'

const RUNS = 8

function solve(world, points) {
  const space = spaceOf(resolveSettings(world.options))
  const frame = space.frame(...world.origin)
  const coords = new Float64Array(3 * points.length)
  const slack = Float64Array.from(points, ([x, y], i) => frame.embed(x, y, coords, 3 * i))
  return smallOptimum({ coords, slack }, space.shape)
}

test.each([plane('l2'), globe(1, [180, -33]), globe(500, [77, -89.99]), globe(1e6, [100, 70])])(
  'a few points get their true optimum or none, in any order: $name',
  (world) => {
    let solved = 0
    const blobs = fc.tuple(fc.noBias(fc.nat(63)), seeds).map(([count, seed]) => {
      const random = randomFrom(seed)
      return blob(world, world.origin, count + 1, 0.8 + 6 * random(), random)
    })
    fc.assert(
      fc.property(fc.oneof(blobs, tangles(world, 12)), (input) => {
        const points = distinct(input)
        const found = solve(world, points)
        expect(solve(world, shuffled(points, randomFrom(1)))).toBe(found)
        if (found === undefined) return
        expect(found).toBe(optimum(world, points))
        solved++
      }),
      { numRuns: RUNS },
    )
    expect(solved).toBeGreaterThan(RUNS / 4)
  },
)

test('a tie is left to the general solver', () => {
  const world = plane('l2')
  const pairAt = (distance) =>
    solve(world, [
      [0, 0],
      [distance, 0],
    ])
  expect([1.999, 2, 2 + 1e-9, 2.001].map(pairAt)).toEqual([1, undefined, undefined, 2])
})
