// A problem that the package does not ship: each gateway serves a square, and one radio band only.
// How many gateways do these sensors need? We solve one window, and the stages do the rest.
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { hashWindows, routeWindows, sampleWindows, solveWindows } from 'udc-stream'

const BANDS = ['433 MHz', '868 MHz', '2.4 GHz']

function* sensors() {
  for (let i = 0; i < 50_000; i++) {
    yield { x: 20_000 * Math.random(), y: 20_000 * Math.random(), band: BANDS[i % BANDS.length] }
  }
}

// A window of size 2 is 4 radii wide, so four squares serve any one band in it.
const gateways = {
  name: 'gateways',
  maxValue: 4 * BANDS.length,
  create: () => new Map(),

  add(boxes, [u, v], { band }) {
    const [left, right, bottom, top] = boxes.get(band) ?? [u, u, v, v]
    boxes.set(band, [Math.min(left, u), Math.max(right, u), Math.min(bottom, v), Math.max(top, v)])
  },

  solve(boxes) {
    const bounds = { lower: 0, upper: 0 }
    for (const [left, right, bottom, top] of boxes.values()) {
      const squares = (right - left > 2 ? 2 : 1) * (top - bottom > 2 ? 2 : 1)
      bounds.lower += Math.min(squares, 2)
      bounds.upper += squares
    }
    return bounds
  },
}

const options = { radius: 50, metric: 'linf', windowSize: 2, sampleSize: 2000 }
const solver = solveWindows(gateways, options)
solver.on('estimate', ({ points, lower, upper }) => {
  console.log(`${points} sensors need between ${lower} and ${upper} gateways.`)
})

await pipeline(
  Readable.from(sensors()),
  routeWindows(options),
  hashWindows(options),
  sampleWindows(options),
  solver,
)
