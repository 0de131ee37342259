import { describe, expect, test } from 'vitest'
import { randomShifts } from '../../../lib/algorithms/shifts.js'
import { CELL_SCALE } from '../../../lib/geometry/lattice.js'
import { expectBracket } from '../../support/bracket.js'
import { randomFrom } from '../../support/inputs.js'
import { circle, estimateOf, range, rotated, square } from '../shifting/cases.js'

describe('near the worst case', () => {
  const worstUpper = async (inputs, options) => {
    let worst = 0
    for (const points of inputs) worst = Math.max(worst, (await estimateOf(points, options)).upper)
    return worst
  }

  test('one disc meets seven hexagons', async () => {
    const centres = range(400, (i) => [(i % 20) / 10, Math.floor(i / 20) / 10])
    const discs = centres.map((centre) => [centre, ...circle(90, 1, centre)])
    expect(await worstUpper(discs, { algorithm: 'lattice' })).toBe(7)
  })

  test('one disc meets nine inscribed squares', async () => {
    const centre = randomShifts(0, 1, 2)[0].map((shift) => (0.5 - shift) * Math.SQRT2 * CELL_SCALE)
    const disc = [centre, ...circle(8, 1, centre)]
    const result = await estimateOf(disc, { algorithm: 'lattice', lattice: 'square' })
    expect(result).toMatchObject({ lower: 1, upper: 9 })
  })

  test('one square meets four cells', async () => {
    const options = { algorithm: 'lattice', metric: 'linf' }
    expect(await estimateOf(square(0, 0), options)).toMatchObject({ lower: 1, upper: 4 })
    const diamond = await estimateOf(rotated(square(0, 0)), { ...options, metric: 'l1' })
    expect(diamond).toMatchObject({ lower: 1, upper: 4 })
  })
})

test.each([
  { metric: 'l1', dimensions: 3 },
  { metric: 'l2', dimensions: 6 },
  { metric: 'linf', dimensions: 9 },
  { metric: 'l2', dimensions: 3, shifts: 'all', windowSize: 2 },
])('brackets one full ball, and lone points, with %j', async (space) => {
  const options = { ...space, algorithm: 'lattice' }
  const random = randomFrom(1)
  const norms = {
    l1: (v) => v.reduce((sum, x) => sum + Math.abs(x), 0),
    l2: (v) => Math.hypot(...v),
    linf: (v) => Math.max(...v.map(Math.abs)),
  }
  const ball = Array.from({ length: 5000 }, () => {
    const point = Array.from({ length: space.dimensions }, () => random() - 0.5)
    return point.map((x) => x / norms[space.metric](point))
  })
  expectBracket(await estimateOf(ball, options), 1)
  // Along the diagonal a cell is as long as it can be, and these are just over 2 apart.
  const step = 2.001 / norms[space.metric](Array(space.dimensions).fill(1))
  const diagonal = ball.map((point, i) => point.map(() => i * step))
  expect(await estimateOf(diagonal, options)).toMatchObject({ upper: 5000 })
})
