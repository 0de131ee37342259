// Parquet against the same rows as CSV, and against DuckDB's `read_parquet`.
import { race } from '../race.js'
import { CELL, checkBrackets, COST, fixed, table, target } from '../report.js'

/** Snappy is the default of DuckDB, pyarrow and Spark, and zstd that of Polars. */
const CODECS = ['snappy', 'zstd']

/** `lattice` does little besides reading, so it shows a difference that `adaptive` would hide. */
export function parquet(options) {
  const { rows, inputs = ['even', 'gps'] } = options
  const cells = inputs.flatMap((input) =>
    [undefined, ...CODECS].flatMap((codec) =>
      ['duckdb', 'lattice', 'adaptive'].map((contender) => ({ contender, input, rows, codec })),
    ),
  )
  const { results, find } = race(cells, options)
  const againstCsv = ({ contender, input, cpu }) =>
    cpu / find(contender, { input, codec: undefined }).cpu
  table('Parquet against CSV, on one thread', results, {
    ...CELL,
    file: ({ codec }) => (codec ? `Parquet, ${codec}` : 'CSV'),
    ...COST,
    'CPU / CSV': (result) => fixed(againstCsv(result)),
    'speed / DuckDB': ({ input, codec, wall }) =>
      fixed(find('duckdb', { input, codec }).wall / wall),
  })
  for (const result of results.filter(({ codec, contender }) => codec && contender !== 'duckdb')) {
    const what = `${result.contender} on ${result.input} with ${result.codec}`
    target(`${what}, CPU time / that on CSV`, againstCsv(result), { most: 1 })
    target(`${what}, peak memory in MB`, result.peak / 1e6, { most: 300 }, 0)
  }
  checkBrackets(results)
}
