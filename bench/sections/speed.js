// How fast a file becomes an answer.
import { race } from '../race.js'
import { BRACKET, CELL, checkBrackets, COST, fixed, table, target, whole } from '../report.js'

export const FILES = ['even', 'gps', 'skewed', 'crowded', 'track', 'lonlat', 'wide', 'ndjson']

/** The least speed of each contender on some inputs, as a multiple of DuckDB's. */
const SPEED_TARGETS = {
  lattice: { even: 3, gps: 2 },
  'adaptive-fast': { even: 1.8, gps: 1.3 },
  adaptive: { even: 1, gps: 1, ndjson: 0.8, crowded: 0.8 },
}

const rate = ({ rows, wall }) => rows / wall / 1e6
const RATE = { 'M rows/s': (result) => fixed(rate(result), 1) }

/** Whole processes on one thread. The peers that keep a Set read a tenth as many rows. */
export function peers(options) {
  const { rows, tenth } = options
  const cells = FILES.flatMap((input) => [
    ...['wc', 'duckdb', ...Object.keys(SPEED_TARGETS)].map((contender) => ({
      contender,
      input,
      rows,
    })),
    { contender: 'split2', input, rows: tenth },
    ...(input === 'lonlat' ? [{ contender: 'h3', input, rows: tenth }] : []),
  ])
  const { results, find } = race(cells, options)
  const againstPeer = (result) => rate(result) / rate(find('duckdb', { input: result.input }))
  table('Against the peers, on one thread', results, {
    ...CELL,
    ...COST,
    ...RATE,
    'speed / DuckDB': (result) => fixed(againstPeer(result)),
    optimum: ({ known }) => whole(known?.[0]),
    'answer / optimum': ({ estimate, known }) => fixed(estimate / known?.[0], 3),
    ...BRACKET,
  })
  for (const [contender, targets] of Object.entries(SPEED_TARGETS)) {
    for (const [input, least] of Object.entries(targets)) {
      const speed = againstPeer(find(contender, { input }))
      target(`${contender} on ${input}, speed / DuckDB's`, speed, { least })
    }
    const [sphere, plane] = ['lonlat', 'even'].map((input) => find(contender, { input }).wall)
    target(`${contender}, time on lonlat / time on even`, sphere / plane, { most: 1.5 })
  }
  for (const input of ['even', 'skewed']) checkAccuracy(find('adaptive', { input }))
  checkBrackets(results)
}

export function checkAccuracy({ input, rows, lower, estimate, upper, known }) {
  const what = `adaptive on ${whole(rows)} rows of ${input}`
  target(`${what}, upper / lower`, upper / lower, { most: 1.22 }, 3)
  target(`${what}, error of the estimate in %`, 100 * Math.abs(estimate / known?.[0] - 1), {
    most: 5,
  })
}

/** The stream pipeline against the command, and against itself with no periodic estimates or file stream. */
export function pipeline(options) {
  const { rows } = options
  const inputs = options.inputs?.filter((input) => FILES.includes(input)) ?? ['even', 'gps']
  const cells = inputs.flatMap((input) =>
    ['adaptive', 'pipeline', 'final-only', 'read-points'].map((contender) => ({
      contender,
      input,
      rows,
    })),
  )
  const { results, find } = race(cells, options)
  table('The pipeline against the command', results, { ...CELL, ...COST, ...RATE })
  for (const input of inputs) {
    const against = (other) => find('pipeline', { input }).wall / find(other, { input }).wall
    target(`pipeline on ${input}, time / the command's`, against('adaptive'), { most: 1.25 })
    const what = `pipeline on ${input}, time / time with no periodic estimates`
    target(what, against('final-only'), { most: 1.15 })
    const direct = against('adaptive') / against('read-points')
    target(`pipeline from readPoints on ${input}, time / the command's`, direct, { most: 1.25 })
  }
  checkBrackets(results)
}

export function objects(options) {
  const { rows } = options
  const cells = ['empty-transform', 'objects'].map((contender) => ({
    contender,
    input: 'even',
    rows,
  }))
  const { results, find } = race(cells, options)
  table('Point objects, up to the final solve', results, {
    ...CELL,
    seconds: ({ seconds }) => fixed(seconds),
    'M points/s': ({ seconds }) => fixed(rows / seconds / 1e6, 1),
  })
  const share = find('empty-transform').seconds / find('objects').seconds
  target("point objects, rate / an empty Transform's", share, { least: 0.6 })
}

export function threads(options) {
  const { rows } = options
  const inputs = options.inputs?.filter((input) => FILES.includes(input)) ?? ['even', 'gps']
  const cells = inputs.flatMap((input) =>
    ['reading', 'lattice', 'adaptive', 'duckdb'].flatMap((contender) =>
      [1, 2].map((threads) => ({ contender, input, rows, threads })),
    ),
  )
  const { results, find } = race(cells, options)
  const time = ({ seconds, wall }) => seconds ?? wall
  const gain = (result) =>
    time(find(result.contender, { input: result.input, threads: 1 })) / time(result)
  table('One thread and two', results, {
    ...CELL,
    threads: ({ threads }) => threads,
    ...COST,
    ...RATE,
    'speed / one thread': (result) => fixed(gain(result)),
  })
  for (const input of inputs) {
    const gainOf = (contender) => gain(find(contender, { input, threads: 2 }))
    target(`reading ${input}, speed on two threads / on one`, gainOf('reading'), { least: 1.7 })
    target(`adaptive on ${input}, the same`, gainOf('adaptive'), { least: 1.6 })
  }
  checkBrackets(results)
}

export function startup(options) {
  const cells = ['node', 'adaptive'].map((contender) => ({ contender, input: 'even', rows: 10 }))
  const { results, find } = race(cells, { ...options, runs: 7 * options.runs })
  table('Ten points, against an empty Node process', results, {
    contender: CELL.contender,
    ...COST,
  })
  const ratio = find('adaptive').wall / find('node').wall
  target("ten points, time / an empty process's", ratio, { most: 3 })
}
