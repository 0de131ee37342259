// Scans the rows of delimited text. Ordinary rows are read straight from the bytes, by a kernel or by
// `scanPlain`. A row that a fast path declines is split into strings and given to `addRow`, which
// alone defines the rules. A fast path must therefore accept only rows that `addRow` would read in
// the same way.

import { BlockScanner } from '../block-scanner.js'
import type { Collector } from '../collector.js'
import { MAX_FIELDS, type TableShape } from '../layout.js'
import { scanNumber } from '../numbers/scan-number.js'
import type { Scanner } from '../scanning.js'
import { COMMA, CR, findLineEnd, HASH, LF, pastLineEnd, POINT, QUOTE, SPACE } from '../text.js'
import { UNCLOSED_QUOTE } from './fields.js'
import { PlainRowKeeper } from './kept.js'
import { splitRecord } from './quotes.js'
import { addRow } from './rows.js'
import { skipBare, skipQuoted } from './skip.js'

/** Stands in place of an axis for a field that holds a whole point as well-known text. */
const WKT = 2 ** 30

export class TableScanner implements Scanner {
  readonly byLines = true
  private readonly delimiter: number
  /** The decimal mark. */
  private readonly mark: number
  /** The decimal mark outside quotes. It is -1, which no byte equals, if it is the delimiter. */
  private readonly bareMark: number
  /** For each field, the axis that it holds, or -1. */
  private readonly axes: Int32Array
  /** The byte that opens a quoted field, or -1. */
  private readonly quote: number
  /** How many delimiters may follow the last field without a closer look at the row. */
  private readonly maxTrailing: number
  private readonly keeper: PlainRowKeeper | undefined
  /** The kernel reads only points whose two coordinates have a field each. */
  private readonly kernel: BlockScanner | undefined

  constructor(
    private readonly shape: TableShape,
    private readonly out: Collector,
  ) {
    const { delimiter, decimal, indices, dimensions, width } = shape
    this.delimiter = delimiter.charCodeAt(0)
    this.mark = decimal === ',' ? COMMA : POINT
    this.bareMark = this.mark === this.delimiter ? -1 : this.mark
    this.axes = Int32Array.from({ length: width }, (_, index) => indices.indexOf(index))
    if (indices.length < dimensions) this.axes[indices[0]] = WKT
    this.quote = out.settings.quote === false ? -1 : QUOTE
    this.maxTrailing = indices.includes(width - 1) ? MAX_FIELDS : (shape.trailing ?? 0)
    out.kept?.useTable(shape.header ?? width, indices)
    this.keeper = out.kept && new PlainRowKeeper(out.kept, this.delimiter, this.quote)
    if (dimensions !== 2 || indices.length !== 2 || indices[0] === indices[1]) return
    // The kernel takes each space as a delimiter. In a run of them it finds an empty field, and that
    // makes it decline the row only if the field should have had a number.
    if (this.delimiter === SPACE && width > 2) return
    const [x, y] = indices
    this.kernel = new BlockScanner((kernels, length) =>
      kernels.scanTable(length, width, x, y, this.delimiter, this.mark, this.quote >= 0),
    )
  }

  scan(bytes: Buffer, view: DataView, at: number, end: number, last: boolean): number {
    const { out, kernel } = this
    const { dimensions, indices, adjustments } = this.shape
    const fast = out.allowsFastPaths && !adjustments
    const plain = fast && (dimensions === 2 || dimensions === indices.length)
    while (at < end) {
      // Every coordinate takes at least two bytes: a digit and a separator.
      const coords = out.reserve(((end - at) >> 1) + dimensions)
      const before = out.length
      const from = at
      if (fast && kernel) at = kernel.scan(bytes, at, end, out)
      if (plain) at = this.scanPlain(view, at, end, coords)
      if (at > from) this.keeper?.add(bytes, view, from, at)
      out.line! += (out.length - before) / dimensions
      if (at === end) break

      const row = splitRecord(bytes, at, end, last, this.shape, out.settings)
      const oneLine = row && 'lines' in row && row.lines === 1
      if (!oneLine && bytes[at] === HASH && bytes[at + 1] === SPACE) {
        // A quote in a comment does not open a field, so the comment ends with its line.
        at = pastLineEnd(bytes, findLineEnd(bytes, at, end), end)
        out.line!++
        continue
      }
      if (!row) {
        if (last) out.fail(UNCLOSED_QUOTE)
        break
      }
      if ('problem' in row) return out.fail(row)
      addRow(row.fields, this.shape, out)
      out.line! += row.lines
      at = row.next
    }
    return at
  }

  /** Reads ordinary rows of any width, and returns the start of the first row that it declines. */
  private scanPlain(view: DataView, at: number, end: number, coords: Float64Array): number {
    const { out, axes, delimiter, mark, bareMark, quote, maxTrailing } = this
    const { dimensions } = this.shape
    const lastField = axes.length - 1
    const spaced = delimiter === SPACE
    let length = out.length
    rows: while (at < end) {
      let p = at
      let byte: number
      for (let field = 0; ; field++) {
        const axis = axes[field]
        byte = view.getUint8(p)
        while (byte === SPACE) byte = view.getUint8(++p)
        if (axis < 0) {
          if (spaced && byte < SPACE) break rows
          p = byte === quote ? skipQuoted(view, p) : skipBare(view, p, delimiter)
        } else if (axis === WKT) {
          if (byte === quote) p++
          else if (spaced) break rows
          p = scanWktPoint(view, p, coords, length)
          if (p < 0 || (byte === quote && view.getUint8(p++) !== QUOTE)) break rows
        } else if (byte !== quote) {
          p = scanNumber(view, p, bareMark, coords, length + axis)
        } else {
          p = scanNumber(view, p + 1, mark, coords, length + axis)
          if (p < 0 || view.getUint8(p++) !== QUOTE) break rows
        }
        if (p < 0) break rows
        byte = view.getUint8(p++)
        if (field === lastField) break
        if (byte !== delimiter) break rows
      }
      if (byte !== LF) {
        for (let left = maxTrailing; byte === SPACE || (byte === delimiter && left-- > 0);) {
          byte = view.getUint8(p++)
        }
        if (byte === CR) p += +(p < end && view.getUint8(p) === LF)
        else if (byte !== LF) break
      }
      length += dimensions
      at = p
    }
    out.length = length
    return at
  }
}

/** Reads `POINT (x y)`, and returns the position after it, or -1. */
function scanWktPoint(view: DataView, p: number, out: Float64Array, slot: number): number {
  if (view.getInt32(p) !== 0x504f494e || view.getUint8(p + 4) !== 0x54) return -1 // POIN, T
  p += view.getUint8(p + 5) === SPACE ? 6 : 5
  if (view.getUint8(p) !== 0x28) return -1 // (
  p = scanNumber(view, p + 1, POINT, out, slot)
  if (p < 0 || view.getUint8(p) !== SPACE) return -1
  p = scanNumber(view, p + 1, POINT, out, slot + 1)
  return p >= 0 && view.getUint8(p) === 0x29 ? p + 1 : -1 // )
}
