import { isBlank, splitRow } from './fields.js'
import type { Start } from './layout.js'
import { findLineEnd, pastLineEnd } from './text.js'

const HASH = 35

/** A row near the top of a file, as one delimiter splits it. */
export interface SampleRow {
  fields: string[]
  /** Whether it starts with `#`, which `fields` leaves out. */
  comment: boolean
  /** Where it starts. */
  from: Start
  /** Where the next row starts. */
  to: Start
}

/** The rows of `bytes` that are not blank. */
export function sampleRows(bytes: Buffer, from: Start, delimiter: string): SampleRow[] {
  const rows: SampleRow[] = []
  const end = bytes.length
  while (from.dataStart < end) {
    const at = from.dataStart
    const comment = bytes[at] === HASH
    const lineEnd = findLineEnd(bytes, at, end)
    const code = delimiter.charCodeAt(0)
    let row = splitRow(bytes, at + +comment, end, code)
    // A title or a comment may hold a lone quote, which must not hide the header below it.
    if (!row || 'problem' in row) {
      const fields = bytes.toString('latin1', at + +comment, lineEnd).split(delimiter, 1000)
      row = { fields, lines: 1, next: Math.min(end, pastLineEnd(bytes, lineEnd, end)) }
    }
    const to = { dataStart: row.next, dataLine: from.dataLine + row.lines }
    if (!row.fields.every(isBlank)) rows.push({ fields: row.fields, comment, from, to })
    from = to
  }
  return rows
}

/** Code pages in which the names that we know are commonly saved. */
const CODE_PAGES = [
  'windows-1250',
  'windows-1251',
  'shift_jis',
  'gbk',
  'big5',
  'euc-kr',
  'macintosh',
  'ibm866',
]

/** The names in a row: as they are and, if they may be in a code page, as each would spell them. */
export function* spellings(fields: string[]): Generator<string[]> {
  const names = fields.map((field) => field.trim())
  yield names
  const text = names.join('')
  if (!/[\x80-\xff]/.test(text) || /[\u0100-\uffff]/.test(text)) return
  for (const label of CODE_PAGES) {
    let decoder: InstanceType<typeof TextDecoder>
    try {
      decoder = new TextDecoder(label)
    } catch {
      return // Node was built without these tables.
    }
    yield fields.map((field) => decoder.decode(Buffer.from(field, 'latin1')).trim())
  }
}
