// Formats that people keep points in but that are not read. Each is refused by its name, with
// advice, so that it is never misread as text.

import { errorAt } from '../fault.js'
import type { Format } from '../format.js'
import { convertArrow, convertGeodata, convertWorkbook } from './commands.js'

const EXPORT = 'save the points as CSV or GeoJSON'
const UNPACK = 'unpack it first; only one layer of gzip or zip is read as it is'

/** Some advice has a command in it, which needs the name of the file. */
type Advice = string | ((file: string | undefined) => string)

/** The first bytes of each format, its name in a message, and the advice that follows it. */
const SIGNATURES: [start: string, name: string, advice: Advice][] = [
  ['\xd0\xcf\x11\xe0', 'an xls workbook, or one with a password', convertWorkbook],
  ['ARROW1\0', 'an Arrow file', (file) => convertArrow(file, 'file')],
  ['\xff\xff\xff\xff', 'an Arrow stream', (file) => convertArrow(file, 'stream')],
  ['\0\0\x27\x0a', 'a shapefile', convertGeodata],
  ['SQLite format 3\0', 'a GeoPackage or another SQLite database', convertGeodata],
  ['fgb\x03', 'a FlatGeobuf file', convertGeodata],
  ['\x93NUMPY', 'a NumPy array', EXPORT],
  ['\x89HDF', 'an HDF5 or NetCDF file', EXPORT],
  ['UDCS\x01\0', 'a snapshot', 'restore or merge it instead'],
  ['%PDF-', 'a PDF document', EXPORT],
  ['\x1f\x8b', 'compressed twice, the first time with gzip', UNPACK],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd', UNPACK],
  ['\xfd7zXZ', 'compressed with xz', UNPACK],
  ['7z\xbc\xaf', 'a 7z archive', UNPACK],
]

function identify(head: string): [name: string, advice: Advice] | undefined {
  const known = SIGNATURES.find(([start]) => head.startsWith(start))
  if (known) return [known[1], known[2]]
  if (/^BZh\d1AY/.test(head)) return ['compressed with bzip2', UNPACK]
  if (head.startsWith('ustar', 257)) return ['a tar archive', UNPACK]
  if (/^\s*<(?:[?!]|(?:html|osm)\b)/i.test(head)) {
    const root = /<(html|osm)\b/i.exec(head)?.[1].toUpperCase()
    return [`${root ?? 'XML'} markup`, EXPORT]
  }
  const [firstLine] = head.slice(0, 256).split(/[\r\n]/, 1)
  if (!firstLine.includes('\0')) return undefined
  return ['binary, or text in an encoding such as UTF-32', `${EXPORT}, in UTF-8`]
}

export const unsupported: Format = {
  names: [],

  detect({ text, extent }, { file }) {
    const found = identify(text)
    if (!found) return undefined
    // A longer head may name the format more exactly, such as HTML rather than XML.
    if (extent === 'short') return 'undecided'
    const [name, advice] = found
    const remedy = typeof advice === 'string' ? advice : advice(file)
    const problem = `the input is ${name}, which is not read; ${remedy}`
    throw errorAt({ code: 'UDC_UNSUPPORTED_INPUT', problem }, file)
  },
}
