import { errorAt } from '../fault.js'
import { refuseForeign } from './foreign.js'
import { isCollection } from '../json/records.js'
import type { Start, TableShape } from '../layout.js'
import type { ReadSettings } from '../options.js'
import { sniffTable, type Extent } from './table.js'
import { breaksLine } from '../text.js'

/** Enough to recognise a format that need not have lines. */
const PEEK_BYTES = 2 ** 16
/** Enough rows to judge columns by their values. */
const SAMPLE_LINES = 128
/** How far to look for the first row of data. */
const MAX_LINES = 4096
const MAX_BYTES = 2 ** 20

const JSON_START = /^(?:\{\s*(?:["'}]|\w+\s*:)|\[\s*(?:[[\]{"\d-]|null)|null\s*(?:[\r\n]|$))/

export type Recognised = Start & (TableShape | { format: 'ndjson' | 'json' })

/**
 * Recognises the format from the head of the input. It judges only prefixes that end at set line
 * counts or sizes, so the verdict does not depend on how the bytes were cut into chunks.
 */
export class Sniffer {
  private seen = 0
  private lines = 0
  private nextTry = 1

  constructor(private readonly settings: ReadSettings) {}

  /** Looks at the head so far. At the `last` look, `undefined` means that the input is empty. */
  look(head: Buffer, last: boolean): Recognised | undefined {
    while (this.seen < head.length) {
      const endsLine = breaksLine(head, this.seen++)
      let found: Recognised | undefined
      if (endsLine && (++this.lines === this.nextTry || this.seen > MAX_BYTES)) {
        this.nextTry += this.lines < 8 ? 1 : this.lines
        const all = this.lines >= MAX_LINES || (this.seen > MAX_BYTES && this.lines > 1)
        const extent = all ? 'all' : this.lines >= SAMPLE_LINES ? 'long' : 'short'
        found = this.judge(head.subarray(0, this.seen), extent)
        if (all && !found) {
          const problem = `found only blank lines and comments in the first ${this.lines} lines`
          throw errorAt({ code: 'UDC_INPUT_LIMIT', problem }, this.settings.file)
        }
      } else if (this.seen === PEEK_BYTES) {
        found = this.judge(head.subarray(0, this.seen), 'long', false)
      }
      if (found) return found
    }
    return last ? this.judge(head, 'all') : undefined
  }

  private judge(bytes: Buffer, extent: Extent, wholeLines = true): Recognised | undefined {
    const { settings } = this
    let dataStart = 0
    while (bytes.toString('latin1', dataStart, dataStart + 3) === '\xef\xbb\xbf') dataStart += 3
    const from = { dataStart, dataLine: 1 }
    const text = bytes.toString('latin1', dataStart, dataStart + PEEK_BYTES)
    if (refuseForeign(text, extent !== 'short', settings)) return undefined
    const tabular = settings.format === 'csv' || (!settings.format && settings.delimiter)
    if (settings.format && settings.format !== 'csv') return { ...from, format: settings.format }
    const start = text.replaceAll('\x1e', '').trimStart()
    if (!tabular && (JSON_START.test(start) || /^[[{]\s*$/.test(start))) {
      const format = jsonFormat(start, extent)
      return format && { ...from, format }
    }
    return wholeLines ? sniffTable(bytes, from, settings, extent) : undefined
  }
}

/** NDJSON has a record on its first line or, if that one is damaged, on the next two. */
function jsonFormat(text: string, extent: Extent): 'ndjson' | 'json' | undefined {
  const lines = text.split(/[\r\n]\s*/, 4).filter(Boolean)
  const [first, ...next] = lines.slice(0, 3).map((line) => {
    try {
      return JSON.parse(line) as unknown
    } catch {
      return undefined
    }
  })
  if (first !== undefined) return isCollection(first) ? 'json' : 'ndjson'
  if (next.some((value) => typeof value !== 'object')) return 'json'
  return next.length === 2 ? 'ndjson' : extent === 'short' ? undefined : 'json'
}
