// One trial is a fresh planted stream and a fresh hash seed, given to each algorithm.
import { multiPass } from 'udc-stream'
import { plant } from '../planted.js'

export const SHAPES = ['even', 'skewed', 'towns']

/** On average. In `towns` a lone point has a disc to itself, and the towns hold the rest. */
const POINTS_PER_DISC = 3

/** The optimum for each KiB of state, so that a stream outgrows a state of any size. */
export const SCALE = 256

/** Each in a space that it serves. */
export const ALGORITHMS = {
  adaptive: {},
  lattice: {},
  coreset: {},
  strips: { metric: 'linf' },
  'two-pass': { metric: 'linf' },
  'multi-pass': { metric: 'linf' },
  intervals: { dimensions: 1 },
}

export async function trial({ algorithms, shape, kib, seed, scale = SCALE, ...given }) {
  const discs = scale * kib
  const streams = {}
  const results = []
  for (const algorithm of algorithms) {
    const { metric, dimensions = 2 } = ALGORITHMS[algorithm]
    const stream = { shape, discs, points: POINTS_PER_DISC * discs, seed, dimensions }
    streams[dimensions] ??= [...plant(stream).batches()]
    const options = { algorithm, metric, dimensions, maxBytes: 1024 * kib, seed, ...given }
    const result = await multiPass(() => streams[dimensions], options)
    results.push({ ...result, shape, kib, seed, optimum: discs })
  }
  return results
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length

/** Sums up the trials of one algorithm, shape and size. Errors are relative to the optimum. */
export function summarise(results) {
  const { algorithm, shape, kib, optimum } = results[0]
  const average = (figure) => mean(results.map(figure))
  const error = ({ estimate }) => estimate / optimum - 1
  const bias = average(error)
  const missed = results.filter(({ lower, upper }) => !(lower <= optimum && optimum <= upper))
  const risk = average(({ confidence }) => 1 - confidence)
  return {
    algorithm,
    shape,
    kib,
    optimum,
    bias,
    trials: results.length,
    missed: missed.map(({ seed }) => seed),
    honest:
      missed.every(({ confidence }) => confidence < 1) &&
      missed.length <= mostMisses(results.length, risk),
    confidence: 1 - risk,
    sampled: average(({ complete }) => (complete ? 0 : 1)),
    bytes: average(({ bytes }) => bytes),
    lower: average(({ lower }) => lower / optimum),
    upper: average(({ upper }) => upper / optimum),
    width: average(({ lower, upper }) => upper / lower),
    spread: Math.sqrt(average((result) => (error(result) - bias) ** 2)),
    error: Math.sqrt(average((result) => error(result) ** 2)),
  }
}

/** The count that honest brackets, which each miss with chance `risk`, exceed once in 1,000 runs. */
export function mostMisses(trials, risk) {
  let logChance = trials * Math.log1p(-risk)
  let misses = 0
  for (let sum = Math.exp(logChance); sum < 0.999; sum += Math.exp(logChance)) {
    logChance += Math.log(((trials - misses) * risk) / ((misses + 1) * (1 - risk)))
    misses++
  }
  return misses
}
