// Reads the parts of an xlsx workbook that its sheets depend on: the list of sheets, the strings that
// cells share, and the styles, which alone tell a date from a number. ECMA-376 defines them.

import { posix } from 'node:path'
import { show } from '../../errors.js'
import { withinPart } from '../fault.js'
import { MAX_BUFFERED_BYTES } from '../random-access.js'
import { XmlReader, type Attributes, type XmlHandler } from '../xml/parser.js'
import type { Archive } from '../zip/archive.js'

export interface Sheet {
  name: string
  /** The path of its part in the archive. */
  path: string
  hidden: boolean
}

export interface Workbook {
  sheets: Sheet[]
  strings: string[]
  /** For each style, whether it shows a number as a date or a time. */
  dateStyles: boolean[]
  /** Whether days are counted from 1904, as early versions of Excel for the Mac did. */
  from1904: boolean
}

/** The built-in number formats that are dates or times, including those of East Asian locales. */
const DATE_FORMAT_IDS = /^(?:1[4-9]|2[0-27-9]|3[0-6]|4[57]|5[0-8])$/

export async function readParts(archive: Archive, file: string | undefined): Promise<Workbook> {
  const workbook: Workbook = { sheets: [], strings: [], dateStyles: [], from1904: false }
  const read = (path: string | undefined, handler: Partial<XmlHandler>): Promise<void> | void =>
    path === undefined ? undefined : readPart(archive, path, handler, file)

  // The workbook refers to its other parts through relationships, each with an id and a type.
  const targets = new Map<string | undefined, { type: string; path: string }>()
  await read('xl/_rels/workbook.xml.rels', {
    open(_name, { Id, Type = '', Target, TargetMode }) {
      if (Target === undefined || TargetMode === 'External') return
      targets.set(Id, { type: posix.basename(Type), path: posix.resolve('/xl', Target).slice(1) })
    },
  })
  await read('xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'workbookPr') workbook.from1904 ||= /^(?:1|true)$/.test(`${attributes.date1904}`)
      const target = name === 'sheet' ? targets.get(relationshipOf(attributes)) : undefined
      if (target?.type !== 'worksheet') return
      const { name: title = '', state = 'visible' } = attributes
      workbook.sheets.push({ name: title, path: target.path, hidden: state !== 'visible' })
    },
  })
  const pathOf = (wanted: string): string | undefined =>
    [...targets.values()].find(({ type, path }) => type === wanted && archive.entries.has(path))
      ?.path
  await read(pathOf('sharedStrings'), stringsHandler(workbook.strings))
  await read(pathOf('styles'), stylesHandler(workbook.dateStyles))
  return workbook
}

/** What these parts hold stays in memory, so their size has a limit that a sheet's has not. */
async function readPart(
  archive: Archive,
  path: string,
  { open = (): void => {}, close = (): void => {} }: Partial<XmlHandler>,
  file: string | undefined,
): Promise<void> {
  const reader = new XmlReader({ open, close }, { file })
  const locate = (error: unknown): never => {
    throw withinPart(error, `entry ${show(path)}`, file)
  }
  for await (const bytes of archive.read(path)) {
    if (archive.entries.get(path)!.uncompressedSize > MAX_BUFFERED_BYTES) {
      const size = `${MAX_BUFFERED_BYTES / 2 ** 20} MiB`
      const problem = `the workbook's part ${show(path)} is over ${size}; save the sheet as CSV`
      archive.fail({ code: 'UDC_INPUT_LIMIT', problem })
    }
    await reader.write(bytes).catch(locate)
  }
  await reader.end().catch(locate)
}

/** The attribute is usually `r:id`, but a writer may choose any prefix. */
function relationshipOf(attributes: Attributes): string | undefined {
  return Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1]
}

function stringsHandler(strings: string[]): Partial<XmlHandler> {
  let runs = ''
  return {
    close(name, text, parents) {
      if (isTextRun(name, parents)) runs += text ?? ''
      if (name !== 'si') return
      strings.push(unescapeText(runs))
      runs = ''
    },
  }
}

/** A string may be in several runs. Those inside `rPh` only show how it is pronounced. */
export function isTextRun(name: string, parents: readonly string[]): boolean {
  return name === 't' && parents.at(-1) !== 'rPh'
}

/** Characters that XML cannot hold are written as in `_x000D_`. */
export function unescapeText(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16)))
}

function stylesHandler(dateStyles: boolean[]): Partial<XmlHandler> {
  const customFormats = new Map<string, boolean>()
  return {
    open(name, { numFmtId: id = '0', formatCode = '' }, parents) {
      const parent = parents.at(-1)
      if (name === 'numFmt' && parent === 'numFmts') customFormats.set(id, showsDate(formatCode))
      if (name === 'xf' && parent === 'cellXfs') {
        dateStyles.push(customFormats.get(id) ?? DATE_FORMAT_IDS.test(id))
      }
    },
  }
}

/** Whether a format has a letter for part of a date. `[h]:mm` is a duration, and stays a number. */
function showsDate(format: string): boolean {
  if (format.length > 255 || /\[(?:h+|m+|s+)\]/i.test(format)) return false
  return /[dmyhs]/i.test(format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, ''))
}
