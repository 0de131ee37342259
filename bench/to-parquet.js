// node bench/to-parquet.js CSV PARQUET CODEC
import { renameSync } from 'node:fs'
import { DuckDBInstance } from '@duckdb/node-api'

const [csv, file, codec] = process.argv.slice(2)
const quoted = (text) => `'${text.replaceAll("'", "''")}'`
const connection = await (await DuckDBInstance.create()).connect()
const options = `FORMAT parquet, COMPRESSION ${quoted(codec)}`
await connection.run(
  `COPY (FROM read_csv(${quoted(csv)})) TO ${quoted(`${file}.part`)} (${options})`,
)
renameSync(`${file}.part`, file)
