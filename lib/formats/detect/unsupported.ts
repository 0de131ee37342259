// Formats that people keep points in but that are not read. Each is refused by its name, with
// advice, so that it is never misread as text.

import { errorAt } from '../fault.js'
import type { Format } from '../format.js'

const EXPORT = 'save the points as CSV or GeoJSON'
const UNPACK = 'unpack it first; only gzip is read as it is'

/** The first bytes of each format, its name in a message, and the advice that follows it. */
const SIGNATURES: [start: string, name: string, advice: string][] = [
  ['PK\x03\x04', 'an xlsx workbook or another zip archive', `unpack it, or ${EXPORT}`],
  ['\xd0\xcf\x11\xe0', 'an xls workbook', EXPORT],
  ['PAR1\x15', 'a Parquet file', EXPORT],
  ['PAR1\0', 'a Parquet file', EXPORT],
  ['ARROW1\0', 'an Arrow file', EXPORT],
  ['\0\0\x27\x0a', 'a shapefile', EXPORT],
  ['SQLite format 3\0', 'a GeoPackage or another SQLite database', EXPORT],
  ['fgb\x03', 'a FlatGeobuf file', EXPORT],
  ['\x93NUMPY', 'a NumPy array', EXPORT],
  ['\x89HDF', 'an HDF5 or NetCDF file', EXPORT],
  ['UDCS\x01\0', 'a snapshot', 'restore or merge it instead'],
  ['%PDF-', 'a PDF document', EXPORT],
  ['\x1f\x8b', 'compressed with gzip twice', UNPACK],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd', UNPACK],
  ['\xfd7zXZ', 'compressed with xz', UNPACK],
  ['7z\xbc\xaf', 'a 7z archive', UNPACK],
]

function identify(head: string): [name: string, advice: string] | undefined {
  const known = SIGNATURES.find(([start]) => head.startsWith(start))
  if (known) return [known[1], known[2]]
  if (/^BZh\d1AY/.test(head)) return ['compressed with bzip2', UNPACK]
  if (head.startsWith('ustar', 257)) return ['a tar archive', UNPACK]
  if (/^\s*<(?:[?!]|(?:gpx|kml|html|osm)\b)/i.test(head)) {
    const root = /<(gpx|kml|html|osm)\b/i.exec(head)?.[1].toUpperCase()
    return [`${root ?? 'XML'} markup`, EXPORT]
  }
  const [firstLine] = head.slice(0, 256).split(/[\r\n]/, 1)
  if (!firstLine.includes('\0')) return undefined
  if (head.startsWith('PAR1')) return ['a Parquet file', EXPORT]
  return ['binary, or text in an encoding such as UTF-32', `${EXPORT}, in UTF-8`]
}

export const unsupported: Format = {
  names: [],

  detect({ text, extent }, { file }) {
    const found = identify(text)
    if (!found) return undefined
    // A longer head may name the format more exactly, such as GPX rather than XML.
    if (extent === 'short') return 'undecided'
    const [name, advice] = found
    const problem = `the input is ${name}, which is not read; ${advice}`
    throw errorAt({ code: 'UDC_UNSUPPORTED_INPUT', problem }, file)
  },
}
