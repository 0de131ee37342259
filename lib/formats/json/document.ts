// Reads JSON documents of any size. The scanner follows only strings and brackets, which is enough
// to cut each list that objects alone lead to into its elements. `JSON.parse` checks each element,
// and at the end of the document it checks the text that was around them. wrapper.ts decides which
// of the lists holds the records.

import type { Collector } from '../collector.js'
import { MAX_DEPTH } from '../layout.js'
import type { Scanner } from '../scanning.js'
import { BACKSLASH, COMMA, CR, LF, QUOTE, SPACE } from '../text.js'
import { encodingAdvice, parseJson } from './parse.js'
import { TOO_DEEP, type JsonRecords } from './records.js'
import { Wrapper } from './wrapper.js'

const OPEN_LIST = 91
const CLOSE_LIST = 93
const OPEN_OBJECT = 123
const CLOSE_OBJECT = 125
const LETTER_N = 110

export class JsonDocumentScanner implements Scanner {
  readonly byLines = false
  private readonly wrapper: Wrapper
  private depth = 0
  private quoted = false
  private escaped = false
  /** How many of the outermost open brackets are those of objects, and the keys between them. */
  private objectDepth = 0
  private readonly keys: string[] = []
  /** Where the last string starts, counted from the start of the unfinished text. */
  private stringAt = 0
  /** The depth of the elements of the list that is being cut up, or 0. */
  private listDepth = 0
  /** The keys of a list that the last byte opened. Its first value decides if it is cut up. */
  private listAhead: string[] | undefined
  /** Whether the unfinished element or document holds more than white space. */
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
    this.wrapper = new Wrapper(records, out)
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
    const rest = bytes.toString('utf8', at, end)
    if (this.depth > 0 || this.quoted) {
      const problem = `the JSON breaks off before its end${encodingAdvice(rest) || '; is the input truncated?'}`
      this.out.fail({ code: 'UDC_MALFORMED_INPUT', problem })
    }
    if (this.started) this.endDocument(rest)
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
      const keys = this.listAhead
      this.listAhead = undefined
      const holdsRecords = byte === OPEN_OBJECT || byte === LETTER_N || byte === OPEN_LIST
      if (holdsRecords && this.wrapper.wantsList(keys, byte === OPEN_LIST)) {
        this.wrapper.openList(keys, bytes.toString('utf8', at, p))
        this.listDepth = this.depth
        this.started = false
        at = p
      }
    }
    if (!this.started) this.out.line = this.line
    this.started = true
    if (byte === QUOTE) {
      this.quoted = true
      this.stringAt = p - at
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (this.depth === this.objectDepth) this.openMember(bytes, at, p)
      if (++this.depth > MAX_DEPTH) this.out.fail(TOO_DEEP)
    } else if (byte === COMMA && this.listDepth > 0 && this.depth === this.listDepth) {
      this.wrapper.addElement(bytes.toString('utf8', at, p))
      this.started = false
      return p + 1
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (this.listDepth > 0 && this.depth === this.listDepth) {
        this.wrapper.addElement(bytes.toString('utf8', at, p))
        this.listDepth = 0
        this.out.line = this.line
        at = p
      } else if (this.depth === this.objectDepth && this.depth > 0) {
        this.objectDepth--
        this.keys.pop()
      }
      if (--this.depth > 0) return at
      this.endDocument(bytes.toString('utf8', at, p + 1))
      return p + 1
    }
    return at
  }

  /** Notes the key of an array or object that opens with only objects around it. */
  private openMember(bytes: Buffer, at: number, p: number): void {
    const before = this.depth > 0 && bytes.toString('utf8', at + this.stringAt, p)
    // A malformed key is reported when the text around the lists is parsed.
    const key = before === false ? [] : [String(parseJson(before.replace(/:\s*$/, '')))]
    if (bytes[p] === OPEN_LIST) {
      this.listAhead = [...this.keys, ...key]
    } else {
      this.objectDepth++
      this.keys.push(...key)
    }
  }

  private endDocument(text: string): void {
    this.started = false
    this.wrapper.endDocument(text)
  }
}
