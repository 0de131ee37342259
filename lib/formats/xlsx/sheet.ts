// Streams the rows of one sheet. A cell gives a number, a boolean or text. A formula gives the result
// that was saved with it, and a date gives ISO 8601 text without a zone.

import { show } from '../../errors.js'
import { errorAt, type Fault } from '../fault.js'
import { MAX_FIELDS, MAX_RECORD_BYTES } from '../layout.js'
import { isoDate, isoTime, isoTimestamp } from '../times.js'
import { XmlReader, type Attributes, type XmlHandler } from '../xml/parser.js'
import type { Archive } from '../zip/archive.js'
import { isTextRun, unescapeText, type Sheet, type Workbook } from './parts.js'

export type Cell = string | number | boolean

export interface SheetRow {
  /** Its number as a spreadsheet shows it. */
  number: number
  /** It has holes where cells are empty. */
  cells: (Cell | undefined)[]
}

const MS_PER_DAY = 86_400_000
/** The serial numbers of 1970-01-01 in the two systems of dates. */
const EPOCH_SERIAL = { from1900: 25_569, from1904: 24_107 }

/** Yields the rows that are not empty, a few at a time. */
export async function* readSheet(
  archive: Archive,
  workbook: Workbook,
  { path }: Sheet,
  file: string | undefined,
): AsyncGenerator<SheetRow[]> {
  const handler = new SheetHandler(workbook, file)
  const reader = new XmlReader(handler, { file })
  for await (const bytes of archive.read(path)) {
    await reader.write(bytes)
    yield handler.rows.splice(0)
  }
  await reader.end()
  yield handler.rows
}

class SheetHandler implements XmlHandler {
  /** The rows that have been completed. */
  readonly rows: SheetRow[] = []
  private row: SheetRow = { number: 0, cells: [] }
  private rowLength = 0
  private column = -1
  private cell: Attributes = {}
  private text = ''

  constructor(
    private readonly workbook: Workbook,
    private readonly file: string | undefined,
  ) {}

  // A row or a cell may leave out its position, and then follows the one before.
  open(name: string, attributes: Attributes): void {
    if (name === 'row') {
      this.row = { number: Number(attributes.r) || this.row.number + 1, cells: [] }
      this.rowLength = 0
      this.column = -1
    } else if (name === 'c') {
      this.column = attributes.r ? columnOf(attributes.r) : this.column + 1
      this.cell = attributes
      this.text = ''
    }
  }

  close(name: string, text = '', parents: readonly string[]): void {
    if (name === 'v' || isTextRun(name, parents)) {
      this.text += text
      this.rowLength += text.length
      if (this.rowLength > MAX_RECORD_BYTES) {
        const problem = `the row is longer than ${MAX_RECORD_BYTES / 2 ** 20} MiB`
        this.fail({ code: 'UDC_INPUT_LIMIT', problem })
      }
    } else if (name === 'c' && this.text !== '') {
      if (!(this.column >= 0 && this.column < MAX_FIELDS)) this.failAtCell('is outside the sheet')
      this.row.cells[this.column] = this.value()
    } else if (name === 'row' && this.row.cells.length > 0) {
      this.rows.push(this.row)
    }
  }

  private value(): Cell {
    const { text, workbook } = this
    const { t: type = 'n', s: style = 0 } = this.cell
    if (type === 's') return workbook.strings[+text] ?? this.failAtCell('refers to no string')
    if (type === 'b') return text === '1' || text === 'true'
    if (type !== 'n') return unescapeText(text)
    const number = Number(text)
    if (!Number.isFinite(number) || text.trim() === '') return text
    return workbook.dateStyles[+style] ? dateOf(number, workbook) : number
  }

  private failAtCell(what: string): never {
    const problem = `the cell ${show(this.cell.r ?? this.column)} ${what}`
    this.fail({ code: 'UDC_MALFORMED_INPUT', problem })
  }

  private fail(fault: Fault): never {
    throw errorAt(fault, this.file, this.row.number, 'row')
  }
}

/** The index from 0 of the column in a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0
  // The letters are digits from 1 to 26.
  for (let i = 0; reference.charCodeAt(i) > 64; i++) {
    column = 26 * column + (reference.charCodeAt(i) & 31)
  }
  return column - 1
}

/** A serial number counts days, and its fraction is the time of day. */
function dateOf(serial: number, { from1904 }: Workbook): Cell {
  // A spreadsheet shows no date before its first day, or after the year 9999.
  if (serial < 0 || serial >= 3e6) return serial
  if (serial < 1) return isoTime(BigInt(Math.round(serial * MS_PER_DAY)), 3)
  // Excel counts a 29 February 1900, which did not exist.
  const epoch = from1904 ? EPOCH_SERIAL.from1904 : EPOCH_SERIAL.from1900 - (serial < 60 ? 1 : 0)
  if (Number.isInteger(serial)) return isoDate(serial - epoch)
  return isoTimestamp(BigInt(Math.round((serial - epoch) * MS_PER_DAY)), 3)
}
