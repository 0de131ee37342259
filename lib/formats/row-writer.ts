/** Writes rows of named cells as CSV, NDJSON or GeoJSON. */

import { UdcError, show } from '../errors.js'
import { isNumber } from './numbers/parse-number.js'

export const OUTPUT_FORMATS = ['csv', 'ndjson', 'geojson'] as const
export type OutputFormat = (typeof OUTPUT_FORMATS)[number]

/** The format that a file's name suggests. */
export function formatOf(path = ''): OutputFormat {
  if (/\.(?:ndjson|jsonl)$/i.test(path)) return 'ndjson'
  return /\.(?:geo)?json$/i.test(path) ? 'geojson' : 'csv'
}

/** Some rows, stored by column. A cell that a row does not have is `undefined`. */
export interface Rows {
  count: number
  columns: Map<string, ArrayLike<unknown>>
  /** What a row's GeoJSON feature has besides its properties. */
  featureOf(row: number): { id?: unknown; geometry: unknown }
}

/** Turns rows into text. The text of `end` follows that of all the rows. */
export interface RowWriter {
  write(rows: Rows): string
  end(): string
}

/** A spreadsheet takes a cell that starts like this for a formula. OWASP lists the characters. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/

/** `headings` maps the name of each column to the text that the header has for it. */
export function csvWriter(headings: Map<string, string>, escapeFormulas = false): RowWriter {
  // Some spreadsheets also start a new cell at a semicolon or a tab.
  const needsQuotes = escapeFormulas ? /[",;\t\r\n]/ : /[",\r\n]/
  function field(value: unknown): string {
    if (typeof value === 'number') return String(value)
    let text = textOf(value)
    if (escapeFormulas && FORMULA.test(text) && !isNumber(text)) text = `'${text}`
    return needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text
  }
  let header = `${[...headings.values()].map(field).join()}\n`
  return {
    write({ count, columns }) {
      const unknown = [...columns.keys()].find((name) => !headings.has(name))
      if (unknown !== undefined) throw notInHeader(unknown)
      const lists = [...headings.keys()].map((name) => columns.get(name))
      let text = header
      header = ''
      for (let row = 0; row < count; row++) {
        for (let i = 0; i < lists.length; i++) {
          text += field(lists[i]?.[row]) + (i + 1 < lists.length ? ',' : '\n')
        }
      }
      return text
    },
    end: () => header,
  }
}

function notInHeader(name: string): UdcError {
  const message =
    `the field ${show(name)} first appears after the header of the CSV has been written; give ` +
    'the points as a file rather than through a pipe, or choose --format ndjson'
  return new UdcError('UDC_INPUT_LIMIT', message, { column: name })
}

export function ndjsonWriter(): RowWriter {
  return {
    write: (rows) => objectsOf(rows).reduce((text, object) => `${text}${object}\n`, ''),
    end: () => '',
  }
}

export function geojsonWriter(): RowWriter {
  const opening = '{"type":"FeatureCollection","features":['
  let started = false
  return {
    write(rows) {
      let text = ''
      objectsOf(rows).forEach((properties, row) => {
        const members = JSON.stringify({ type: 'Feature', ...rows.featureOf(row) }).slice(1, -1)
        text += `${started ? ',' : opening}\n{${members},"properties":${properties}}`
        started = true
      })
      return text
    },
    end: () => `${started ? '' : opening}\n]}\n`,
  }
}

/** Each row as a JSON object. It is built as text, because an object would reorder some keys. */
function objectsOf({ count, columns }: Rows): string[] {
  const keys = [...columns.keys()].map((name) => `${JSON.stringify(name)}:`)
  const lists = [...columns.values()]
  return Array.from({ length: count }, (_, row) => {
    let members = ''
    for (let i = 0; i < lists.length; i++) {
      const value = lists[i][row]
      if (value !== undefined) members += `${members && ','}${keys[i]}${jsonOf(value)}`
    }
    return `{${members}}`
  })
}

export function textOf(value: unknown): string {
  if (value instanceof Uint8Array) {
    return value.reduce((hex, byte) => hex + byte.toString(16).padStart(2, '0'), '')
  }
  return typeof value === 'object' && value !== null ? jsonOf(value) : String(value ?? '')
}

/** JSON has no bytes and no big integers, so those become text. */
export function jsonOf(value: unknown): string {
  if (typeof value !== 'object' && typeof value !== 'bigint') return JSON.stringify(value)
  return JSON.stringify(value, (_, each) =>
    each instanceof Uint8Array || typeof each === 'bigint' ? textOf(each) : each,
  )
}
