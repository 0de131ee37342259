// JSON in its two layouts: one record per line (NDJSON), and documents that hold a list of records.
// GeoJSON may come in either.

import type { Extent, Format, FormatReader, Opener, Output } from '../format.js'
import type { JsonFields, JsonShape, Start } from '../layout.js'
import { ScanningReader } from '../scanning.js'
import { isCollection, JsonRecords, parseJson } from './records.js'

type Layout = JsonShape['format']

/** An object's first key, an array's first value, or a line that holds only `null`. */
const JSON_START = /^(?:\{\s*(?:["'}]|\w+\s*:)|\[\s*(?:[[\]{"\d-]|null)|null\s*(?:[\r\n]|$))/
const LONE_BRACKET = /^[[{]\s*$/

export const json: Format = {
  names: ['ndjson', 'json', 'geojson'],

  detect({ text, start, extent }, { format, delimiter }) {
    if (format) return opener(format === 'ndjson' ? 'ndjson' : 'json', start)
    // A GeoJSON text sequence starts each line with a record separator.
    const content = text.replaceAll('\x1e', '').trimStart()
    if (delimiter || !(JSON_START.test(content) || LONE_BRACKET.test(content))) return undefined
    const layout = chooseLayout(content, extent)
    return layout ? opener(layout, start) : 'undecided'
  },

  resume(layout, output) {
    if (layout.format !== 'ndjson') return undefined
    return openReader('ndjson', new JsonRecords(output.collector, layout), output, 0)
  },
}

/** NDJSON has a whole record on its first line or, if that line is damaged, on the next two. */
function chooseLayout(text: string, extent: Extent): Layout | undefined {
  const lines = text.split(/[\r\n]\s*/, 4).filter(Boolean)
  const [first, ...next] = lines.slice(0, 3).map(parseJson)
  if (first !== undefined) return isCollection(first) ? 'json' : 'ndjson'
  if (next.some((value) => typeof value !== 'object')) return 'json'
  if (next.length === 2) return 'ndjson'
  return extent === 'short' ? undefined : 'json'
}

function opener(format: Layout, start: Start): Opener {
  return (output) => {
    const announce = (fields: JsonFields): void =>
      output.announce({ ...start, format, ...fields, splittable: format === 'ndjson' })
    const records = new JsonRecords(output.collector, undefined, announce)
    return openReader(format, records, output, start.dataStart)
  }
}

async function openReader(
  format: Layout,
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
