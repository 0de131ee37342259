// One trial is a fresh planted stream and a fresh hash seed, given to each algorithm.
import { Readable } from 'node:stream'
import { crc32 } from 'node:zlib'
import { createSketch, loadSketch, multiPass, udcEstimator } from 'udc-stream'
import { plant } from '../planted.js'

export const SHAPES = ['even', 'skewed', 'towns']

/** The optimum for each KiB of state, so that a stream outgrows a state of any size. */
export const SCALE = 256

/**
 * The ways in which `adaptive` can come by a bracket. The other algorithms are tried only in the
 * first. `scale` multiplies the optimum, and `pointsPerDisc` is an average: in `towns` a lone point
 * has a disc to itself, and the towns hold the rest.
 */
export const REGIMES = {
  /** Some coarse windows have been dropped. */
  sampled: { scale: 1, pointsPerDisc: 3 },
  /** On an even stream, every window is kept and many are coarse. */
  coarse: { scale: 0.5, pointsPerDisc: 3 },
  /** So many have been dropped that all the rest are fine. */
  wide: { scale: 10, pointsPerDisc: 3 },
  /** The clusters are too tight for coarse cells, so the gain of the fine windows matters most. */
  clusters: { scale: 1 / 24, pointsPerDisc: 100 },
  /** Half of the stream was sketched in snapshot format 1. */
  mixed: { scale: 1, pointsPerDisc: 3, answer: mixedFormats },
  /** The last periodic estimate, which keeps values from earlier ones. */
  periodic: { scale: 1, pointsPerDisc: 3, answer: lastPeriodic },
}

async function mixedFormats(batches, options) {
  const newer = createSketch(options)
  // An empty state is the same in both formats, so only the version and the checksum change.
  const empty = Buffer.from(newer.toBytes())
  empty.writeUInt32LE(1, 4)
  empty.writeUInt32LE(crc32(empty.subarray(0, -4)), empty.length - 4)
  const older = loadSketch(empty, options)
  for (const { coords } of batches) {
    const half = 2 * Math.floor(coords.length / 4)
    older.add({ coords: coords.subarray(0, half) })
    newer.add({ coords: coords.subarray(half) })
  }
  return newer.merge(older).estimate()
}

async function lastPeriodic(batches, options) {
  const points = batches.reduce((sum, { coords }) => sum + coords.length / 2, 0)
  const estimator = udcEstimator({ ...options, every: points / 6 })
  for await (const estimate of Readable.from(batches).pipe(estimator)) {
    if (estimate.points === points) return estimate
  }
}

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

export async function trial({
  algorithms,
  shape,
  kib,
  seed,
  scale = SCALE,
  regime = 'sampled',
  ...given
}) {
  const { pointsPerDisc, answer = (batches, options) => multiPass(() => batches, options) } =
    REGIMES[regime]
  // It is even, so that the points divide into six periods.
  const discs = 2 * Math.round((REGIMES[regime].scale * scale * kib) / 2)
  const streams = {}
  const results = []
  for (const algorithm of algorithms) {
    const { metric, dimensions = 2 } = ALGORITHMS[algorithm]
    const stream = { shape, discs, points: pointsPerDisc * discs, seed, dimensions }
    streams[dimensions] ??= [...plant(stream).batches()]
    const options = { algorithm, metric, dimensions, maxBytes: 1024 * kib, seed, ...given }
    const result = await answer(streams[dimensions], options)
    results.push({ ...result, regime, shape, kib, seed, optimum: discs })
  }
  return results
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length

/** Sums up the trials of one algorithm, regime, shape and size. Errors are relative to the optimum. */
export function summarise(results) {
  const { algorithm, regime, shape, kib, optimum } = results[0]
  const average = (figure) => mean(results.map(figure))
  const error = ({ estimate }) => estimate / optimum - 1
  const bias = average(error)
  const missed = results.filter(({ lower, upper }) => !(lower <= optimum && optimum <= upper))
  const risk = average(({ confidence }) => 1 - confidence)
  return {
    algorithm,
    regime,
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
