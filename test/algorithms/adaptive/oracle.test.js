import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { optimum as bruteForce } from '../shifting/oracle.js'
import { expectBracket } from '../../support/bracket.js'
import { blob, randomFrom, seeds, tangles, TURN } from '../../support/inputs.js'
import { distinct, optimum } from '../../support/optimum.js'
import { plane, WORLDS } from '../../support/worlds.js'
import { checkedCover, estimateOf, PROBLEMS, SMALL, TOO_MANY } from './support.js'

const efforts = fc.constantFrom('fast', 'balanced', 'best', 'exact')

test('the integer program agrees with brute force', () => {
  const cases = [...PROBLEMS.map((problem) => ['l2', problem]), ['l1', 'cover'], ['linf', 'cover']]
  for (const [metric, problem] of cases) {
    const world = plane(metric)
    const agrees = (points) => {
      expect(optimum(world, points, problem)).toBe(bruteForce(points, { metric, problem }))
    }
    fc.assert(fc.property(tangles(world, 9), agrees), { numRuns: 10 })
  }
})

describe.each(WORLDS)('$name', (world) => {
  test('exact points: every bracket holds the optimum, and every cover covers', async () => {
    const holds = async (points, effort) => {
      for (const problem of PROBLEMS.slice(0, 3)) {
        const best = optimum(world, points, problem)
        const estimate = await estimateOf(world, points, { problem, effort })
        expect(estimate).toMatchObject({ complete: true, confidence: 1 })
        expectBracket(estimate, best)
        if (problem === 'cover') expectBracket(await checkedCover(world, points, { effort }), best)
      }
    }
    await fc.assert(fc.asyncProperty(tangles(world), efforts, holds), { numRuns: 8 })
  })

  test('coarsened windows: the same', async () => {
    const windowSizes = fc.constantFrom(1, 3, 4, 8, 13, 32)
    const holds = async (few, effort, windowSize, seed) => {
      // A crowd that one disc holds, out of the others' reach. It coarsens any window it shares.
      const random = randomFrom(seed)
      const centre = world.step(world.origin, TURN * random(), 10.1)
      const points = [...few, ...blob(world, centre, TOO_MANY + 100, 0.9, random)]
      const options = { ...SMALL, effort: effort === 'best' ? 'fast' : effort, windowSize, seed }
      const independent = optimum(world, few, 'independent-set') + 1
      const optima = {
        cover: optimum(world, few) + 1,
        'independent-set': independent,
        'dominating-set': optimum(world, few, 'dominating-set') + 1,
        'vertex-cover': distinct(points).length - independent,
      }
      expectBracket(await checkedCover(world, points, options), optima.cover)
      for (const problem of PROBLEMS.slice(1)) {
        const estimate = await estimateOf(world, points, {
          ...options,
          problem,
          confidence: 0.9999,
        })
        expect(estimate.complete).toBe(true)
        expectBracket(estimate, optima[problem])
      }
    }
    const property = fc.asyncProperty(tangles(world), efforts, windowSizes, seeds, holds)
    await fc.assert(property, { numRuns: 3 })
  })
})
