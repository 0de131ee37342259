// Reads JSON documents of any size. The scanner follows only strings and brackets, which is enough
// to cut the top-level array, or the `features` of a collection, into records. `JSON.parse` checks
// each record, and at the end of the document it checks the text that was around them.

import type { Collector } from '../collector.js'
import { MAX_DEPTH } from '../layout.js'
import type { Scanner } from '../scanning.js'
import { BACKSLASH, COMMA, CR, LF, QUOTE, SPACE } from '../text.js'
import { notJson, parseJson, TOO_DEEP, type JsonRecords } from './records.js'

const OPEN_LIST = 91
const CLOSE_LIST = 93
const OPEN_OBJECT = 123
const CLOSE_OBJECT = 125
const LETTER_N = 110

export class JsonDocumentScanner implements Scanner {
  readonly byLines = false
  private depth = 0
  private quoted = false
  private escaped = false
  /** The depth of the records in the list that is being cut up, or 0. */
  private listDepth = 0
  /** Whether the last byte opened a list that will be cut up if its first value is a record. */
  private listAhead = false
  /** The text of the document up to that list's first record. */
  private opening = ''
  /** Whether the unfinished record or document holds more than white space. */
  private started = false
  /** How many of its bytes have been scanned. */
  private scanned = 0
  private line: number
  /** Whether the last chunk ended in a CR. */
  private lastReturn = false

  constructor(
    private readonly records: JsonRecords,
    private readonly out: Collector,
  ) {
    this.line = out.line ?? 1
  }

  scan(bytes: Buffer, _: DataView, at: number, end: number, last: boolean): number {
    for (let p = at + this.scanned; p < end; p++) {
      if (this.quoted && (p = this.skipString(bytes, p, end)) === end) break
      const byte = bytes[p]
      if (this.quoted) {
        this.quoted = false
      } else if (byte <= SPACE) {
        const afterReturn = p > 0 ? bytes[p - 1] === CR : this.lastReturn
        if (byte === CR || (byte === LF && !afterReturn)) this.line++
        if (this.started && this.depth === 0) this.endDocument(bytes.toString('utf8', at, p))
        if (!this.started) at = p + 1
      } else {
        at = this.step(bytes, at, p)
      }
    }
    if (end > 0) this.lastReturn = bytes[end - 1] === CR
    this.scanned = end - at
    if (!last) return at
    if (this.depth > 0 || this.quoted) {
      const problem = 'the JSON breaks off before its end; is the input truncated?'
      this.out.fail({ code: 'UDC_MALFORMED_INPUT', problem })
    }
    if (this.started) this.endDocument(bytes.toString('utf8', at, end))
    return end
  }

  finish(): void {
    this.records.finish()
  }

  /** The position of the closing quote, or `end`. */
  private skipString(bytes: Buffer, p: number, end: number): number {
    if (this.escaped) p++
    for (; p < end && bytes[p] !== QUOTE; p++) if (bytes[p] === BACKSLASH) p++
    this.escaped = p > end
    return Math.min(p, end)
  }

  /** Takes the byte at `p`, outside any string, and returns where the unfinished text starts. */
  private step(bytes: Buffer, at: number, p: number): number {
    const byte = bytes[p]
    if (this.listAhead) {
      this.listAhead = false
      if (byte === OPEN_OBJECT || byte === LETTER_N || (byte === OPEN_LIST && this.depth === 1)) {
        this.openList(bytes.toString('utf8', at, p))
        at = p
      }
    }
    if (!this.started) this.out.line = this.line
    this.started = true
    if (byte === QUOTE) {
      this.quoted = true
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (++this.depth > MAX_DEPTH) this.out.fail(TOO_DEEP)
      this.listAhead = byte === OPEN_LIST && !this.opening && this.opensRecords(bytes, at, p)
    } else if (byte === COMMA && this.listDepth > 0 && this.depth === this.listDepth) {
      this.records.addRecord(this.parse(bytes.toString('utf8', at, p)))
      this.started = false
      return p + 1
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (this.listDepth > 0 && this.depth === this.listDepth) {
        this.records.addRecord(this.parse(bytes.toString('utf8', at, p)))
        this.listDepth = 0
        this.out.line = this.line
        at = p
      }
      if (--this.depth > 0) return at
      this.endDocument(bytes.toString('utf8', at, p + 1))
      return p + 1
    }
    return at
  }

  private opensRecords(bytes: Buffer, at: number, p: number): boolean {
    if (this.depth !== 2) return this.depth === 1
    return /[{,]\s*"features"\s*:\s*$/.test(bytes.toString('latin1', Math.max(at, p - 256), p))
  }

  private openList(opening: string): void {
    this.records.noteSystem(this.parse(opening + (this.depth === 1 ? ']' : ']}')))
    this.opening = opening
    this.listDepth = this.depth
    this.started = false
  }

  private endDocument(text: string): void {
    const value = this.parse(this.opening + text)
    if (!this.opening) this.records.addValue(value)
    this.opening = ''
    this.started = false
  }

  private parse(text: string): unknown {
    const value = parseJson(text)
    if (value !== undefined) return value
    const problem = 'a comma in the JSON has no value on one side'
    return this.out.fail(text.trim() ? notJson(text) : { code: 'UDC_MALFORMED_INPUT', problem })
  }
}
