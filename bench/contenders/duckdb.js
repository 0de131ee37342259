// DuckDB counts the grid cells whose diagonal is a disc's diameter. It is told the schema, so that
// it sniffs nothing, and it hashes one integer a row.
import { DuckDBInstance } from '@duckdb/node-api'
import { cellSides } from './cells.js'

const { file, form, threads } = JSON.parse(process.argv[2])

const path = `'${file.replaceAll("'", "''")}'`
const point = `x: 'DOUBLE', y: 'DOUBLE'`
const wide = `id: 'VARCHAR', time: 'VARCHAR', name: 'VARCHAR', ${point}, speed: 'VARCHAR', note: 'VARCHAR'`
const csv = (columns, quote) =>
  `read_csv(${path}, auto_detect = false, header = true, delim = ',', new_line = '\\n',
    quote = '${quote}', escape = '${quote}', columns = {${columns}})`
const source =
  form === 'ndjson'
    ? `read_json(${path}, format = 'newline_delimited', columns = {${point}})`
    : form === 'wide'
      ? csv(wide, '"')
      : csv(point, '')

const [width, height] = cellSides(form)
const cell = `floor(x * ${1 / width}::DOUBLE) * 67108864 + floor(y * ${1 / height}::DOUBLE)`

const database = await DuckDBInstance.create(':memory:', {
  threads: String(threads),
  preserve_insertion_order: 'false',
  autoinstall_known_extensions: 'false',
})
const connection = await database.connect()
const result = await connection.runAndReadAll(
  `SELECT approx_count_distinct(${cell}) FROM ${source}`,
)
console.log(JSON.stringify({ estimate: Number(result.getRows()[0][0]) }))
