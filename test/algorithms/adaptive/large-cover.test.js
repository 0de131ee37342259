// Covers of many exact points, with parts so small that every input is cut many times.

import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { solveLargeCover } from '../../../lib/algorithms/adaptive/solve/large-cover.js'
import { LARGE_COVER } from '../../../lib/algorithms/adaptive/solve/tuning.js'
import { WindowLayout } from '../../../lib/algorithms/adaptive/state/layout.js'
import { openSketch } from '../../../lib/api/sketch.js'
import { cover } from '../../../lib/core.js'
import { expectBracket } from '../../support/bracket.js'
import { batchOf, planted, randomFrom, shuffled, tangles, times } from '../../support/inputs.js'
import { distinct, optimum } from '../../support/optimum.js'
import { globe, missed, plane, WORLDS } from '../../support/worlds.js'

const WAYS = {
  'in parts': { cellsFrom: Infinity, partsUpTo: Infinity },
  'by cells': { cellsFrom: 0, partsUpTo: 0 },
  'in both ways': { cellsFrom: 0, partsUpTo: Infinity },
  'by cells and from a sample': { cellsFrom: 0, partsUpTo: 0, sampleFrom: 0 },
}

async function coverOf(world, points, limits, effort = 'balanced') {
  const layout = WindowLayout.of(openSketch(world.options).settings, 2)
  const { state } = openSketch(world.options).add(batchOf(points))
  const solved = await solveLargeCover(layout, state.content.coords, { effort }, limits)
  const centres = times(solved.answer.upper, (k) => [...solved.centres.subarray(2 * k, 2 * k + 2)])
  expect(missed(world, points, centres)).toHaveLength(0)
  return { ...solved.answer, centres }
}

describe.each(WORLDS)('$name', (world) => {
  test.each(Object.keys(WAYS))('%s, the bracket holds the optimum', async (way) => {
    const holds = async (points, partPoints) =>
      expectBracket(
        await coverOf(world, points, { ...WAYS[way], partPoints }),
        await optimum(world, points),
      )
    await fc.assert(fc.asyncProperty(tangles(world), fc.integer({ min: 1, max: 12 }), holds), {
      numRuns: 15,
    })
  })
})

const ROOMY = [
  plane('l2'),
  plane('l1', 3, [3 * 2 ** 39, 0]),
  globe(2000, [180, 55]),
  globe(100, [0, -90]),
]

describe.each(ROOMY)('$name', (world) => {
  // The lower bound is tight here, so a cluster that counted in two parts would break it.
  test('clusters that the cuts go through count once, in any order of the points', async () => {
    const points = distinct(planted(world, { count: 100, each: 12, gap: 6.1 }))
    const limits = { ...WAYS['in parts'], partPoints: 50 }
    const answer = await coverOf(world, points, limits)
    expectBracket(answer, 100)
    expect(answer.lower).toBe(100)
    expect(answer.upper).toBeGreaterThan(100)
    expect(await coverOf(world, shuffled(points, randomFrom(1)), limits)).toEqual(answer)
  })
})

test('a lattice placed on a sample improves the cover of dense points, in any order', async () => {
  const world = plane('l2')
  const random = randomFrom(1)
  const points = times(250_000, () => [55 * random(), 55 * random()])
  const limits = { ...LARGE_COVER, partsUpTo: 0, partPoints: 40_000 }
  const answer = await coverOf(world, points, limits, 'fast')
  const without = await coverOf(world, points, { ...limits, sampleFrom: Infinity }, 'fast')
  expect(answer.upper).toBeLessThan(without.upper)
  expect(await coverOf(world, shuffled(points, random), limits, 'fast')).toEqual(answer)
})

test.each([
  ['sparse', 1000],
  ['crowded', 5],
])('half a million %s points are covered, and a lone one is its own centre', async (_, side) => {
  const random = randomFrom(1)
  const coords = Float64Array.from({ length: 1_000_004 }, () => side * random())
  coords.set([-11.1, 48.2])
  const { centres, estimate } = await cover({ coords }, { radius: 1, effort: 'fast' })
  expect(centres).toContainEqual({ x: -11.1, y: 48.2 })
  expect(centres).toHaveLength(estimate.upper)
  expect(estimate.upper / estimate.lower).toBeLessThan(2)
})
