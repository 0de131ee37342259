// How narrow the default algorithm's bracket is, at the end of a stream and along the way.
import { fileURLToPath } from 'node:url'
import { race } from '../race.js'
import { BRACKET, COST, fixed, table, target, whole } from '../report.js'

const vega = (name) =>
  fileURLToPath(new URL(`../../node_modules/vega-datasets/data/${name}.csv`, import.meta.url))

/** Times the command, and the README's pipeline with and without its periodic estimates. */
function compare(title, cases, options) {
  const contenders = ['adaptive', 'pipeline', 'final-only']
  const cells = cases.flatMap((one) => contenders.map((contender) => ({ contender, ...one })))
  const { results, find } = race(cells, options)
  const beside = (contender, { input, rows, radius }) => find(contender, { input, rows, radius })
  const overhead = (result) => beside('pipeline', result).wall / beside('final-only', result).wall
  const commands = results.filter(({ contender }) => contender === 'adaptive')
  table(title, commands, {
    input: ({ input }) => input,
    rows: (result) => whole(beside('pipeline', result).points ?? result.rows),
    radius: ({ radius }) => radius,
    ...BRACKET,
    ...COST,
    'widest periodic upper / lower': (result) => fixed(beside('pipeline', result).widest, 2),
    'time with / without them': (result) => fixed(overhead(result)),
  })
  return commands.map((result) => ({
    ...result,
    widest: beside('pipeline', result).widest,
    overhead: overhead(result),
  }))
}

/** The file that `--file` names, at each radius of `--radius`. */
export function file(options) {
  if (options.file === undefined) return
  const cases = options.radius.map((radius) => ({ input: 'yours', file: options.file, radius }))
  compare(`Brackets for ${options.file}`, cases, { ...options, inputs: undefined })
}

/** From a few points in each disc to about a thousand. */
export function real(options) {
  const cases = ['10km', '100km', '250km', '500km'].map((radius) => ({
    input: 'zipcodes',
    file: vega('zipcodes'),
    radius,
  }))
  compare('Brackets for real data', cases, options)
}

/** Clustered tracks that are driven again and again, in order of time. */
export function fleet(options) {
  const cases = [options.tenth, options.rows].map((rows) => ({ input: 'fleet', rows }))
  for (const { rows, widest, overhead, peak } of compare('Brackets for tracks', cases, options)) {
    const what = `${whole(rows)} rows of fleet`
    target(`${what}, widest periodic upper / lower`, widest, { most: 2 })
    target(`${what}, time / time with no periodic estimates`, overhead, { most: 1.25 })
    target(`${what}, peak memory in MB`, peak / 1e6, { most: 250 }, 0)
  }
}
