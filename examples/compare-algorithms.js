// Every algorithm on the US airports of the package vega-datasets, with degrees taken as a plane.
// It prints the measured figures of docs/algorithms.md.
import { createReadStream } from 'node:fs'
import { multiPass, parse } from 'udc-stream'

const file = new URL('../node_modules/vega-datasets/data/airports.csv', import.meta.url)
const airports = await createReadStream(file).pipe(parse()).toArray()
const longitudes = airports.map(({ lon }) => [lon])

const trials = [
  [{ metric: 'l2', radius: 0.25 }, ['lattice', 'coreset']],
  [{ metric: 'linf', radius: 0.25 }, ['lattice', 'strips', 'two-pass', 'multi-pass']],
  [{ metric: 'l1', radius: 0.25 }, ['lattice', 'strips', 'two-pass', 'multi-pass']],
  [{ dimensions: 1, radius: 0.01 }, ['lattice', 'intervals', 'multi-pass']],
]

/** A lower bound on the optimum: the exact greedy cover on a line, and `adaptive` in the plane. */
async function lowerBoundOf(options) {
  if (options.metric) {
    return (await multiPass(() => airports, { ...options, algorithm: 'adaptive' })).lower
  }
  const starts = []
  for (const x of Float64Array.from(longitudes.flat()).sort()) {
    if (!(x <= starts.at(-1) + 2 * options.radius)) starts.push(x)
  }
  return starts.length
}

const rows = []
for (const [options, algorithms] of trials) {
  const points = options.metric ? airports : longitudes
  const floor = await lowerBoundOf(options)
  for (const algorithm of algorithms) {
    const { lower, upper } = await multiPass(() => points, { ...options, algorithm })
    const measured = Number((upper / floor).toFixed(2))
    rows.push({ metric: options.metric ?? 'line', algorithm, floor, lower, upper, measured })
  }
}
console.table(rows)
