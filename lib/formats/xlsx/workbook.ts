// Chooses the sheet of a workbook, and reads it by the rules of delimited text, so that titles,
// headers and coordinates are found just as they would be if the sheet were saved as CSV.

import { show, UdcError } from '../../errors.js'
import { detectTable } from '../csv/detect/table.js'
import { addRow } from '../csv/rows.js'
import { findName, indexOf, namedCandidates } from '../detect/names.js'
import { list, withinPart } from '../fault.js'
import type { Output } from '../format.js'
import type { Start, TableShape } from '../layout.js'
import type { ReadSettings } from '../settings.js'
import type { Archive } from '../zip/archive.js'
import { readParts, type Sheet, type Workbook } from './parts.js'
import { readSheet, type SheetRow } from './sheet.js'

/** The header is looked for in this many rows. */
const SAMPLE_ROWS = 256
/** A sample stops early at this many characters, and a longer cell is cut short in it. */
const SAMPLE_LENGTH = 2 ** 20
const SAMPLE_CELL_LENGTH = 2 ** 12

interface Table {
  sheet: Sheet
  /** Its `dataLine` is the number of the first row of data. */
  shape: TableShape & Start
}

export async function readWorkbook(archive: Archive, output: Output): Promise<void> {
  const { collector: out } = output
  const { settings } = out
  const workbook = await readParts(archive, settings.file)
  const table = await chooseTable(archive, workbook, settings)
  if (!table) return
  const { sheet, shape } = table
  out.lineName = 'row'
  try {
    out.kept?.useTable(shape.header ?? shape.width, shape.indices)
    output.announce({ ...shape, format: 'xlsx', splittable: false })
    for await (const rows of readSheet(archive, workbook, sheet, settings.file)) {
      try {
        for (const { number, cells } of rows) {
          if (number < shape.dataLine) continue
          out.line = number
          // Cells to the right of the table are notes. Unlike in text, they shift no other cell.
          const values = Array.from({ length: shape.width }, (_, i) => cells[i] ?? null)
          addRow(values.map(textOf), shape, out, values)
        }
      } finally {
        await output.flush()
      }
    }
  } catch (error) {
    throw inSheet(error, sheet, settings)
  }
}

/** The sheet that the option names, or else the only visible one that has points. */
async function chooseTable(
  archive: Archive,
  workbook: Workbook,
  settings: ReadSettings,
): Promise<Table | undefined> {
  const tables: Table[] = []
  let firstError: unknown
  for (const sheet of sheetsToTry(archive, workbook, settings)) {
    try {
      const shape = await detectSheet(readSheet(archive, workbook, sheet, settings.file), settings)
      if (shape) tables.push({ sheet, shape })
    } catch (error) {
      const located = inSheet(error, sheet, settings)
      const code = error instanceof UdcError ? error.code : undefined
      // A sheet with several sets of coordinates must not lose to another sheet unnoticed.
      const hasCandidates = code === 'UDC_AMBIGUOUS_INPUT' && (error as UdcError).value
      if (hasCandidates || !/NO_POINTS|AMBIGUOUS|INVALID_OPTION/.test(`${code}`)) throw located
      if (!firstError || (firstError as UdcError).code === 'UDC_NO_POINTS') firstError = located
    }
  }
  if (tables.length === 0 && firstError) throw firstError
  // Any two columns of numbers can pass for points, so a sheet that names its coordinates wins.
  const named = tables.filter(({ shape }) => namesCoordinates(shape))
  const best = named.length > 0 ? named : tables
  if (best.length <= 1) return best[0]
  const value = best.map(({ sheet }) => sheet.name)
  const problem = `the sheets ${list(value)} all have points; choose with the option sheet (--sheet)`
  return archive.fail({ code: 'UDC_AMBIGUOUS_INPUT', problem, option: 'sheet', value })
}

function sheetsToTry(archive: Archive, { sheets }: Workbook, settings: ReadSettings): Sheet[] {
  const { sheet: value } = settings
  if (value === undefined) return sheets.filter(({ hidden }) => !hidden)
  const names = sheets.map(({ name }) => name)
  const byName = typeof value === 'string' ? findName(names, value)[0] : undefined
  const sheet = sheets[byName ?? indexOf(value, sheets.length) ?? -1]
  if (sheet) return [sheet]
  const problem = `sheet is ${show(value)}, but the sheets, counted from 0, are ${list(names)}`
  return archive.fail({ code: 'UDC_INVALID_OPTION', problem, option: 'sheet', value })
}

function namesCoordinates({ columns, dimensions, geographic }: TableShape): boolean {
  if (geographic || columns.length < dimensions) return true
  return namedCandidates(columns.map(String), dimensions).length > 0
}

/** Recognises the table in the first rows of a sheet. It gives `undefined` for an empty sheet. */
async function detectSheet(
  source: AsyncIterable<SheetRow[]>,
  settings: ReadSettings,
): Promise<(TableShape & Start) | undefined> {
  const sample: { number: number; fields: string[] }[] = []
  let length = 0
  sampling: for await (const rows of source) {
    for (const { number, cells } of rows) {
      const fields = Array.from(cells, (cell) => asField(textOf(cell)))
      length += fields.join().length
      if (sample.push({ number, fields }) === SAMPLE_ROWS || length > SAMPLE_LENGTH) break sampling
    }
  }
  if (sample.length === 0) return undefined
  const width = Math.max(...sample.map(({ fields }) => fields.length))
  const lines = sample.map(({ fields }) => `${fields.join()}${','.repeat(width - fields.length)}\n`)
  const start = { dataStart: 0, dataLine: 1 }
  const asCsv = { ...settings, delimiter: ',', quote: true }
  const shape = detectTable(Buffer.from(lines.join('')), start, asCsv, 'all')
  if (!shape) return undefined
  const lastAbove = sample[shape.dataLine - 2]?.number ?? 0
  // The text of a cell that holds a number always has a decimal point.
  return { ...shape, decimal: settings.decimal ?? '.', dataLine: lastAbove + 1 }
}

/** Quotes a cell for the sample, in which each row must take exactly one line. */
function asField(text: string): string {
  const short = text.slice(0, SAMPLE_CELL_LENGTH).replace(/[\r\n]+/g, ' ')
  return /[",]/.test(short) ? `"${short.replaceAll('"', '""')}"` : short
}

function textOf(cell: unknown): string {
  return String(cell ?? '')
}

function inSheet(error: unknown, { name }: Sheet, { file }: ReadSettings): unknown {
  return withinPart(error, `sheet ${show(name)}`, file)
}
