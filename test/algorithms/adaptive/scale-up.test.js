// Borders make real brackets so wide that they would hide a fault in the statistics. Here each
// window's last values are its exact optimum, so only the sampling stands between them and the sum.

import { expect, test } from 'vitest'
import { scaleUp } from '../../../lib/algorithms/adaptive/solve/scale-up.js'
import { runTaskNow } from '../../../lib/runtime/scheduler.js'
import { randomFrom, times } from '../../support/inputs.js'

const MAX_CELLS = 400
const layout = { maxCellsPerWindow: MAX_CELLS, maxCellsPerDisc: Infinity }

/** Each gives window i its cells, its optimum, and by what part a first sweep misses that. */
const POPULATIONS = {
  even: (i, random) => [300, 150 + Math.floor(20 * random()), 0.2 * random()],
  'a few windows that gain much': (i) => (i < 60 ? [MAX_CELLS, 200, 0.9] : [40, 20, 0]),
  'a few windows that gain nothing': (i) => (i < 20 ? [MAX_CELLS, MAX_CELLS, 0] : [40, 20, 0.4]),
}

test.each(Object.keys(POPULATIONS))('%s: three phases hold at confidence 0.5', (name) => {
  const random = randomFrom(1)
  const windows = times(2000, (i) => POPULATIONS[name](i, random))
  const [cells, optimum] = [0, 1].map((k) => windows.reduce((sum, window) => sum + window[k], 0))
  const known = { lower: cells, estimate: cells, upper: cells }
  const totals = { cells: known, windowCells: known, failureProbability: 0.5 }

  const brackets = times(60, () => {
    const ranked = windows.map((window) => [random(), window]).sort(([a], [b]) => a - b)
    const phases = [0.6, 0.25, 0.1].map((fraction, phase) => ({
      threshold: fraction * 2 ** 32,
      values: ranked
        .filter(([priority]) => priority < fraction)
        .map(([, [cells, best, miss]]) => {
          const off = Math.floor((best * miss * (2 - phase)) / 2)
          const unused = { raster: 0, toBorders: 0, interiorDiscs: 0, interiorCells: 0 }
          return { ...unused, cells, lower: best - off, upper: Math.min(cells, best + off) }
        }),
    }))
    return runTaskNow(scaleUp(layout, totals, phases))
  })
  const held = brackets.filter(({ lower, upper }) => lower <= optimum && optimum <= upper)
  // Half would do, but the shares of the failure probability are used cautiously.
  expect(held.length).toBeGreaterThanOrEqual(54)
  const widths = brackets.map(({ lower, upper }) => upper / lower).sort((a, b) => a - b)
  expect(widths[30]).toBeLessThan(name === 'even' ? 1.05 : 1.4)
})
