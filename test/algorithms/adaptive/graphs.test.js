import { describe, expect, test } from 'vitest'
import { createSketch } from '../../../lib/index.js'
import { expectBracket } from '../../support/bracket.js'
import { blob, randomFrom, times, TURN } from '../../support/inputs.js'
import { plane } from '../../support/worlds.js'
import { estimateOf, SMALL, TOO_MANY } from './support.js'

const l2 = plane('l2')

// A crowd far away adds 1 to the dominating set, and leaves no room for exact points.
const crowd = blob(l2, [500, 500], TOO_MANY, 0.5, randomFrom(1))

describe.each([
  ['exact', [], 0],
  ['coarsened', crowd, 1],
])('inputs that fool a coreset, %s', (regime, padding, extra) => {
  async function expectDominating(points, optimum) {
    const options = { ...SMALL, problem: 'dominating-set' }
    const estimate = await estimateOf(l2, [...points, ...padding], options)
    expectBracket(estimate, optimum + extra)
    if (regime === 'exact') expect(estimate.upper).toBe(estimate.lower)
  }

  test.each([
    [true, 1],
    [false, 4],
  ])('one hidden vertex, present: %s, decides between 1 and 4', (present, optimum) => {
    // Without it, a vertex on the line reaches only one of the four.
    const step = 2 ** -12
    const line = times(40, (t) => [t * step, 0]).filter((_, t) => present || t !== 17)
    const cross = times(4, (k) => l2.step([17 * step, 0], (TURN * k) / 4, 2))
    return expectDominating([...line, ...cross], optimum)
  })

  test('a hub reaches five vertices, each with a twin just beyond it', () => {
    const ring = (length) => times(5, (k) => l2.step([0, 0], (TURN * k) / 5, length))
    return expectDominating([[0, 0], ...ring(1.9999), ...ring(2.0001)], 5)
  })
})

describe('vertex cover', () => {
  test.each([0, 1])('tells or brackets %i edge among isolated vertices', async (edges) => {
    const bits = times(6000, (t) => [10 * t, 0]).filter((_, t) => edges || t !== 77)
    const points = [...bits, [771, 0]]
    const exact = await estimateOf(l2, points, { problem: 'vertex-cover' })
    expect(exact).toMatchObject({ lower: edges, upper: edges, confidence: 1 })
    expectBracket(await estimateOf(l2, points, { ...SMALL, problem: 'vertex-cover' }), edges)
  })

  test('finds one cell of a million among 100,000 isolated points', async () => {
    const random = randomFrom(1)
    const coords = new Float64Array(2 * 1_100_000).map(() => -50 + random() / 10)
    for (let i = 0; i < 100_000; i++) coords.set([10 * (i % 400), 10 * Math.floor(i / 400)], 2 * i)
    const sketch = createSketch({ problem: 'vertex-cover', maxBytes: '256KiB' })
    const estimate = await sketch.add({ coords }).estimate()
    expectBracket(estimate, 999_999)
    expect(estimate.upper / estimate.lower).toBeLessThanOrEqual(1.2)
  })
})
