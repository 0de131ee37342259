// Writers of the binary formats that tests read.
import { readFileSync } from 'node:fs'
import { DuckDBInstance } from '@duckdb/node-api'
import { zipSync } from 'fflate'

let database

/** Has DuckDB write the result of a query to a Parquet file, and gives the file's bytes. */
export async function writeParquet(path, query, options = '') {
  const settings = { threads: '1', autoinstall_known_extensions: 'false' }
  database ??= DuckDBInstance.create(':memory:', settings).then((instance) => instance.connect())
  const format = ['FORMAT parquet', options].filter(Boolean).join(', ')
  await (await database).run(`COPY (${query}) TO '${path.replaceAll("'", "''")}' (${format})`)
  return readFileSync(path)
}

/** A zip archive of these files. Each is text or bytes. */
export function zipOf(files, options) {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])
  return Buffer.from(zipSync(Object.fromEntries(entries), options))
}

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships'

/**
 * A workbook with a sheet for each list of rows. A cell is a number, a string, `null`, or
 * `{ xml }` with what follows the cell's position. Style 1 is a date, and 2 a time with its date.
 * A sheet whose name starts with a dot is hidden. `parts` replaces files of the archive.
 */
export function workbookOf(sheets, parts = {}) {
  const strings = []
  const cellXml = (cell) => {
    if (typeof cell === 'string') return `t="s"><v>${strings.push(cell) - 1}</v>`
    return cell.xml ?? `><v>${cell}</v>`
  }
  const rowXml = (cells, row) => {
    const position = (column) => `${String.fromCharCode(65 + column)}${row + 1}`
    const filled = cells.map((c, i) =>
      c === null ? '' : `<c r="${position(i)}" ${cellXml(c)}</c>`,
    )
    return cells.length > 0 ? `<row r="${row + 1}">${filled.join('')}</row>` : ''
  }
  const link = (id, type, target) =>
    `<Relationship Id="${id}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`
  const files = {}
  let list = ''
  let links =
    link('s', 'sharedStrings', 'sharedStrings.xml') + link('t', 'styles', '/xl/styles.xml')
  Object.entries(sheets).forEach(([name, rows], i) => {
    list += `<sheet name="${name}" r:id="r${i}" state="${name[0] === '.' ? 'hidden' : 'visible'}"/>`
    links += link(`r${i}`, 'worksheet', `worksheets/sheet${i}.xml`)
    const data = rows.map(rowXml).join('')
    files[`xl/worksheets/sheet${i}.xml`] = `<worksheet><sheetData>${data}</sheetData></worksheet>`
  })
  const shared = strings.map((text) => `<si><t>${escaped(text)}</t></si>`).join('')
  return zipOf({
    'xl/workbook.xml': `<workbook xmlns:r="${RELATIONSHIPS}"><sheets>${list}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${shared}</sst>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd hh:mm"/>' +
      '<numFmt numFmtId="165" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts><cellXfs>' +
      '<xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>',
    ...files,
    ...parts,
  })
}
