import { expect, test } from 'vitest'
import { lowerBoundOnTotal } from '../../lib/sketches/confidence-bounds.js'
import { randomFrom, times } from '../support/inputs.js'

const MOST = 400
const pareto = (random) => Math.min(MOST, Math.floor(random() ** -1.1))

/** The cells and the value of window i, and the part of the total that the bound usually reaches. */
const POPULATIONS = {
  even: [(i, random) => [300, 150 + Math.floor(20 * random())], 0.9],
  'heavy-tailed': [(i, random) => ((cells) => [cells, Math.ceil(cells / 2)])(pareto(random)), 0.4],
  'rare heavy windows worth nothing': [(i) => (i < 12 ? [MOST, 0] : [2, 2]), 0.5],
  'rare heavy windows worth all': [(i) => (i < 30 ? [MOST, MOST] : [1, 0]), 0.1],
  'values that ignore the cells': [(i, random) => [MOST, pareto(random)], 0.3],
}

const sum = (values) => values.reduce((a, b) => a + b, 0)

const SAMPLERS = {
  'each window by a coin': () => 0.1,
  // As in a sketch, where heavy windows crowd others out.
  'the longest prefix that fits': (ranked, cells) => {
    let room = (cells + 5 * ranked.length) / 10
    return ranked.find(([, [own]]) => (room -= 5 + own) < 0)[0]
  },
}

const CASES = Object.keys(POPULATIONS).flatMap((name) =>
  Object.keys(SAMPLERS).map((sampler) => [name, sampler]),
)

test.each(CASES)('%s, %s: it is seldom above the total, and not far below', (name, sampler) => {
  const [make, reach] = POPULATIONS[name]
  const random = randomFrom(1)
  const windows = times(1500, (i) => make(i, random))
  const [cells, total] = [0, 1].map((k) => sum(windows.map((window) => window[k])))
  const [runs, failure] = [200, 0.1]
  const bounds = times(runs, () => {
    const ranked = windows.map((window) => [random(), window]).sort(([a], [b]) => a - b)
    const fraction = SAMPLERS[sampler](ranked, cells)
    const kept = ranked.filter(([priority]) => priority < fraction).map(([, window]) => window)
    const [counts, values] = [0, 1].map((k) => kept.map((window) => window[k]))
    return lowerBoundOnTotal(
      { fraction, values, controls: counts, maxControl: MOST },
      cells,
      failure,
    )
  })
  expect(bounds.filter((bound) => bound > total).length).toBeLessThanOrEqual(failure * runs)
  expect(bounds.sort((a, b) => a - b)[runs / 2]).toBeGreaterThan(reach * total)
})

test('it is never less than what was seen', () => {
  const sample = { fraction: 0.999, values: [5, 7], controls: [9, 9], maxControl: MOST }
  expect(lowerBoundOnTotal(sample, 18, 1e-9)).toBeGreaterThanOrEqual(12)
  expect(lowerBoundOnTotal({ ...sample, values: [], controls: [] }, 18, 0.01)).toBe(0)
})
