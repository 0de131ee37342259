// Finds the coordinates in a message of delimited text, from that message and the options alone.

import { UdcError } from '../../errors.js'
import { isText } from '../csv/cells.js'
import { sampleRows } from '../csv/detect/sample.js'
import { DELIMITERS, detectTable } from '../csv/detect/table.js'
import { chooseColumns, errorAt } from '../fault.js'
import type { Start, TableShape } from '../layout.js'
import { isMissing } from '../numbers/parse-number.js'
import type { ReadSettings } from '../settings.js'
import { Memo } from './memo.js'

const TOP: Start = { dataStart: 0, dataLine: 1 }

/**
 * Where the coordinates are or, if no row has any, how many rows lack them. A shape's `decimal` is
 * left open, so that one shape can serve many messages.
 */
type Found = TableShape | { missing: number }

export class MessageColumns {
  private readonly settings: ReadSettings
  private readonly headerLine: string
  /** What the header settles for every message, if it settles anything. */
  private readonly fixed: Found | UdcError | undefined
  private readonly byOutline = new Memo((outline) => attempt(() => this.detect(outline)))

  constructor(settings: ReadSettings, header?: string) {
    this.settings = settings
    this.headerLine = header === undefined ? '' : `${header}\n`
    if (header === undefined) return
    const widthBy = (delimiter: string): number => rowsOf(header, delimiter)[0]?.length ?? 0
    const named = attempt(() => this.detect(''))
    if (hasColumns(named)) {
      if (!named.provisional) this.fixed = named
      this.settings = { ...settings, delimiter: named.delimiter }
      return
    }
    const delimiter = settings.delimiter ?? DELIMITERS.find((each) => widthBy(each) > 1) ?? ','
    this.settings = { ...settings, delimiter }
    if (!settings.columns) return
    // Detection matches indices with a header only if it sees numbers below the header.
    const zeros = Array(widthBy(delimiter)).fill(0).join(delimiter)
    const chosen = attempt(() => this.detect(zeros))
    const isFault = 'code' in chosen && chosen.code === 'UDC_INVALID_OPTION'
    if (isFault || (hasColumns(chosen) && !chosen.provisional)) {
      this.fixed = chosen
    }
  }

  find(text: string): Found {
    if (this.fixed instanceof UdcError) throw this.fixed
    if (this.fixed) return this.fixed
    const found = this.byOutline.get(outlineOf(text))
    // An outline has lost the digits that an error quotes, or that a message's own header holds.
    const usable =
      hasColumns(found) && !found.provisional && (this.headerLine !== '' || !found.header)
    return usable ? found : this.detect(text)
  }

  private detect(text: string): Found {
    const { settings } = this
    const shape = attempt(() =>
      detectTable(Buffer.from(this.headerLine + text), TOP, settings, 'all'),
    )
    if (!shape) return { missing: 0 }
    if (shape instanceof UdcError) {
      const missing = shape.code === 'UDC_NO_POINTS' ? this.countIncomplete(text) : 0
      if (missing > 0) return { missing }
      throw shape
    }
    if (!shape.header) this.refuseDoubt(text, shape)
    return { ...shape, decimal: undefined }
  }

  /** The number of rows if each has an empty field, as `bus,,5` has, and otherwise 0. */
  private countIncomplete(text: string): number {
    const given = this.settings.delimiter
    for (const delimiter of given ? [given] : DELIMITERS) {
      const rows = rowsOf(text, delimiter)
      // A sentence may hold a word such as "none" without being a row.
      const isProse = !given && delimiter === ' ' && rows.flat().some(isText)
      if (!isProse && rows.every((fields) => fields.some(isMissing))) return rows.length
    }
    return 0
  }

  /** In `a,,2.35,12.5` the empty field may be a coordinate, so the two numbers may be no point. */
  private refuseDoubt(text: string, { delimiter, indices, width, dimensions }: TableShape): void {
    if (this.settings.columns || indices.length < dimensions) return
    const rows = rowsOf(text, delimiter)
    for (let index = 0; index < width; index++) {
      if (indices.includes(index) || rows.some((fields) => isText(fields[index]))) continue
      const problem =
        `cannot tell which columns hold the coordinates: column ${index} (counted from 0) is ` +
        `empty, and may be one of them; give the option header, or ${chooseColumns(dimensions)}`
      const option = dimensions === 2 ? 'x' : 'columns'
      throw errorAt({ code: 'UDC_AMBIGUOUS_INPUT', problem, option })
    }
  }
}

/**
 * The different rows of a text once every run of digits is 0. Many messages share an outline. It keeps
 * what detection goes by: that a fraction is long, and the whole of a geometry in hexadecimal.
 */
function outlineOf(text: string): string {
  const masked = /[\da-f]{42}/i.test(text)
    ? text
    : text.replace(/(\.\d\d)?\d+/g, (_, fraction) => (fraction ? '.000' : '0'))
  if (masked.includes('"') || !masked.includes('\n')) return masked
  return [...new Set(masked.split('\n'))].join('\n')
}

function rowsOf(text: string, delimiter: string): string[][] {
  const rows = sampleRows(Buffer.from(text), TOP, delimiter)
  return rows.filter(({ comment }) => !comment).map(({ fields }) => fields)
}

function hasColumns(found: Found | UdcError): found is TableShape {
  return 'indices' in found
}

function attempt<T>(step: () => T): T | UdcError {
  try {
    return step()
  } catch (error) {
    if (error instanceof UdcError) return error
    throw error
  }
}
