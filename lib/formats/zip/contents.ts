// Decides what a zip archive is by the names in it, and reads the entries that hold its points.

import { show } from '../../errors.js'
import { convertGeodata, convertWorkbook } from '../detect/commands.js'
import { list, withinPart } from '../fault.js'
import type { Output, RandomAccess } from '../format.js'
import { Archive } from './archive.js'

/** A workbook or a KMZ may lie in a zip archive, but nothing is read from any deeper. */
const MAX_ARCHIVES = 2
/** What an archiver or a file manager adds by itself. */
const HIDDEN = /(?:^|\/)(?:\.[^./]|__MACOSX\/|Thumbs\.db$)/
const NOTES = /(?:^|\/)(?:read_?me|licen[cs]e|copying|notice|changelog|citation)[^/]*$/i
const POINTS =
  /\.(?:[ct]sv|tab|txt|dat|xyz|(?:nd|geo)?json[ls]?|(?:geo)?parquet|pq|gpx|km[lz]|xls[xm]|gz|zip)$/i

export async function readZip(file: RandomAccess, output: Output): Promise<void> {
  const { settings } = output.collector
  const archive = await Archive.open(file, output)
  if (++output.archives > MAX_ARCHIVES) {
    const problem = `zip archives are nested more than ${MAX_ARCHIVES} deep; ${archive.unpackAdvice}`
    archive.fail({ code: 'UDC_INPUT_LIMIT', problem })
  }
  if (archive.entries.has('xl/workbook.xml')) {
    return (await import('../xlsx/workbook.js')).readWorkbook(archive, output)
  }
  for (const path of chooseEntries(archive, settings.file)) {
    const content = output.openEntry()
    const locate = (error: unknown): never => {
      throw withinPart(error, `entry ${show(path)}`, settings.file)
    }
    for await (const bytes of archive.read(path)) await content.write(bytes).catch(locate)
    await content.end().catch(locate)
  }
}

function chooseEntries(archive: Archive, file: string | undefined): string[] {
  const paths = [...archive.entries.keys()].filter((path) => !HIDDEN.test(path))
  const refuse = (what: string, advice: string): never => {
    const problem = `the input is ${what}, which is not read; ${advice}`
    return archive.fail({ code: 'UDC_UNSUPPORTED_INPUT', problem })
  }
  if (paths.includes('xl/workbook.bin')) refuse('an xlsb workbook', convertWorkbook(file))
  if (paths.includes('content.xml')) refuse('an OpenDocument file', convertWorkbook(file))
  // The main document of a KMZ often holds only links to the others.
  if (paths.includes('doc.kml')) return paths.filter((path) => /\.kml$/i.test(path))

  const candidates = paths.filter((path) => POINTS.test(path) && !NOTES.test(path))
  const geodata = paths.find((path) => /\.(?:shp|gpkg|fgb)$/i.test(path))
  // The text files beside a shapefile describe it.
  if (geodata && candidates.every((path) => /\.txt$/i.test(path))) {
    const kind = /\.shp$/i.test(geodata) ? 'shapefile' : 'GeoPackage or FlatGeobuf file'
    refuse(`a zip archive with a ${kind}`, convertGeodata(file, geodata))
  }
  if (candidates.length === 1) return candidates
  if (paths.length <= 1) return paths
  const found =
    candidates.length > 1
      ? `several files that may hold points: ${list(candidates)}`
      : `no file whose name is that of a format that is read: ${list(paths)}`
  const problem = `the zip archive has ${found}. To name the files that you mean, ${archive.unpackAdvice}`
  const code = candidates.length > 1 ? 'UDC_AMBIGUOUS_INPUT' : 'UDC_UNSUPPORTED_INPUT'
  return archive.fail({ code, problem, value: candidates })
}
