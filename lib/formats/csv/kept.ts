// Takes the kept columns from rows whose points a fast path has read. It is a second pass over those
// rows, so that the fast paths lose nothing when no column is kept. Each such row is one line, and
// has all its fields and no stray quote.

import { isAscii } from 'node:buffer'
import type { KeptColumns } from '../kept.js'
import { CR, LF, SPACE, textOf } from '../text.js'
import { skipBare, skipQuoted } from './skip.js'

export class PlainRowKeeper {
  /** Where each field up to the last kept one starts and ends in the current row, inside any quotes. */
  private readonly starts: Int32Array
  private readonly ends: Int32Array
  private readonly quoted: Uint8Array

  constructor(
    private readonly kept: KeptColumns,
    private readonly delimiter: number,
    /** The byte that opens a quoted field, or -1. */
    private readonly quote: number,
  ) {
    const width = Math.max(-1, ...kept.positions) + 1
    this.starts = new Int32Array(width)
    this.ends = new Int32Array(width)
    this.quoted = new Uint8Array(width)
  }

  /** Adds the values of the rows from `from` up to `to`. */
  add(bytes: Buffer, view: DataView, from: number, to: number): void {
    const { kept, starts, ends, quoted } = this
    const { positions, lists } = kept
    // Slicing one string is several times faster than decoding each field.
    const ascii = isAscii(bytes.subarray(from, to)) && bytes.toString('latin1', from, to)
    for (let at = from; at < to; kept.length++) {
      at = this.findFields(view, at, to)
      for (let i = 0; i < positions.length; i++) {
        const field = positions[i]
        const text = ascii
          ? ascii.slice(starts[field] - from, ends[field] - from)
          : textOf(bytes, starts[field], ends[field])
        lists[i].push(quoted[field] && text.includes('"') ? text.replaceAll('""', '"') : text)
      }
    }
  }

  /** Finds the fields of the row at `p`, and returns the start of the next row. */
  private findFields(view: DataView, p: number, end: number): number {
    const { starts, ends, quoted, delimiter, quote } = this
    for (let field = 0; field < starts.length; field++) {
      if (field > 0) p++
      let open = p
      while (view.getUint8(open) === SPACE) open++
      const isQuoted = view.getUint8(open) === quote
      quoted[field] = +isQuoted
      starts[field] = isQuoted ? open + 1 : delimiter === SPACE ? open : p
      p = isQuoted ? skipQuoted(view, open) : skipBare(view, open, delimiter)
      ends[field] = isQuoted ? p - 1 : p
    }
    for (p = skipBare(view, p, LF); ; p = skipBare(view, p + 1, LF)) {
      const byte = view.getUint8(p)
      if (byte === LF) return p + 1
      if (byte === CR) return p + 1 < end && view.getUint8(p + 1) === LF ? p + 2 : p + 1
    }
  }
}
