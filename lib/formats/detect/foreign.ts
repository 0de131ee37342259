import { errorAt } from '../fault.js'
import type { ReadSettings } from '../options.js'

const EXPORT = 'save the points as CSV or GeoJSON'
const UNPACK = 'unpack it first; only gzip is read as it is'

/** The first bytes of formats that people keep points in, and what to do with each. */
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
  if (
    !head
      .slice(0, 256)
      .split(/[\r\n]/, 1)[0]
      .includes('\0')
  )
    return undefined
  if (head.startsWith('PAR1')) return ['a Parquet file', EXPORT]
  return ['binary, or text in an encoding such as UTF-32', `${EXPORT}, in UTF-8`]
}

/**
 * Refuses a format that is not read, by its name. Until there is `enough` of the head to name it
 * well, returns `true` instead.
 */
export function refuseForeign(head: string, enough: boolean, { file }: ReadSettings): boolean {
  const found = identify(head)
  if (!found || !enough) return found !== undefined
  const problem = `the input is ${found[0]}, which is not read; ${found[1]}`
  throw errorAt({ code: 'UDC_UNSUPPORTED_INPUT', problem }, file)
}
