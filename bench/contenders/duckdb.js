// DuckDB counts the grid cells whose diagonal is a disc's diameter. It is told the schema, so that
// it sniffs nothing, and it hashes one integer a row.
import { DuckDBInstance } from '@duckdb/node-api'
import { isGeographic } from '../inputs.js'
import { cellSides } from './cells.js'

const { file, form, codec, grouped, threads } = JSON.parse(process.argv[2])

const path = `'${file.replaceAll("'", "''")}'`
const [x, y] = isGeographic(form) ? ['lon', 'lat'] : ['x', 'y']
const point = `${x}: 'DOUBLE', ${y}: 'DOUBLE'`
const csv = (columns, quote = '') =>
  `read_csv(${path}, auto_detect = false, header = true, delim = ',', new_line = '\\n',
    quote = '${quote}', escape = '${quote}', columns = {${columns}})`
const SOURCES = {
  ndjson: `read_json(${path}, format = 'newline_delimited', columns = {${point}})`,
  gps: csv(`id: 'VARCHAR', time: '${grouped ? 'TIMESTAMP' : 'VARCHAR'}', ${point}`),
  wide: csv(
    `id: 'VARCHAR', time: 'VARCHAR', name: 'VARCHAR', ${point}, speed: 'VARCHAR', note: 'VARCHAR'`,
    '"',
  ),
}
const source = codec ? `read_parquet(${path})` : (SOURCES[form] ?? csv(point))

const [width, height] = cellSides(form)
const cell = `floor(${x} * ${1 / width}::DOUBLE) * 67108864 + floor(${y} * ${1 / height}::DOUBLE)`

const database = await DuckDBInstance.create(':memory:', {
  threads: String(threads),
  preserve_insertion_order: 'false',
  autoinstall_known_extensions: 'false',
})
const connection = await database.connect()
const groupBy = grouped ? `GROUP BY id, date_trunc('day', time)` : ''
const result = await connection.runAndReadAll(
  `SELECT approx_count_distinct(${cell}) FROM ${source} ${groupBy}`,
)
const counts = result.getRows().map(([count]) => Number(count))
console.log(JSON.stringify({ estimate: counts.reduce((a, b) => a + b), groups: counts.length }))
