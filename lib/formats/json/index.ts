// JSON in its two layouts: one record per line (NDJSON), and documents that hold a list of records.
// GeoJSON may come in either.

import type { Format, FormatReader, Opener, Output } from '../format.js'
import type { JsonFields, JsonShape } from '../layout.js'
import { ScanningReader } from '../scanning.js'
import { detectJson, type JsonStart } from './detect.js'
import { JsonRecords } from './records.js'

export const json: Format = {
  names: ['ndjson', 'json', 'geojson'],

  detect(head, settings) {
    const { format, delimiter } = settings
    if (format) return opener({ ...head.start, format: format === 'ndjson' ? 'ndjson' : 'json' })
    const found = delimiter ? undefined : detectJson(head, settings)
    return typeof found === 'object' ? opener(found) : found
  },

  resume(layout, output) {
    if (layout.format !== 'ndjson') return undefined
    return openReader('ndjson', new JsonRecords(output.collector, layout), output, 0)
  },
}

function opener(start: JsonStart): Opener {
  const { format } = start
  return (output) => {
    output.collector.line = start.dataLine
    const announce = (fields: JsonFields): void =>
      output.announce({ ...start, ...fields, splittable: format === 'ndjson' })
    const records = new JsonRecords(output.collector, undefined, announce)
    return openReader(format, records, output, start.dataStart)
  }
}

async function openReader(
  format: JsonShape['format'],
  records: JsonRecords,
  output: Output,
  skip: number,
): Promise<FormatReader> {
  const Scanner =
    format === 'json'
      ? (await import('./document.js')).JsonDocumentScanner
      : (await import('./lines.js')).JsonLinesScanner
  return new ScanningReader(new Scanner(records, output.collector), output, skip)
}
