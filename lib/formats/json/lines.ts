// Reads NDJSON. Lines that match the template of an earlier line are read straight from the bytes.
// The others go through split2 and `JSON.parse`.

import split2 from 'split2'
import type { Collector } from '../collector.js'
import { MAX_DEPTH } from '../layout.js'
import type { Scanner } from '../scanning.js'
import { findLineEnd, pastLineEnd } from '../text.js'
import { encodingAdvice, notJson, parseJson } from './parse.js'
import { TOO_DEEP, type JsonRecords } from './records.js'
import { Template } from './template.js'

/** The most bytes that are parsed in the general way before the template is tried again. */
const MAX_BACKOFF_BYTES = 2 ** 16
/** A template is replaced once it has missed this many more lines than it has matched. */
const MAX_MISSES = 64

export class JsonLinesScanner implements Scanner {
  readonly byLines = true
  private template: Template | undefined
  /**
   * How many bytes to parse in the general way after a miss. It doubles while the template keeps
   * missing, so that an input with records of many shapes loses little time on the attempts.
   */
  private backoff = 0
  /** The lines that the template has missed, minus those that it has matched. */
  private misses = 0
  /** Whether a template has been attempted. */
  private modelled = false
  private lines: string[] = []
  // The mapper runs within write() and keeps the lines, so the splitter never buffers any.
  private readonly splitter = split2(/\r\n?|\n/, (line: string) => void this.lines.push(line))

  constructor(
    private readonly records: JsonRecords,
    private readonly out: Collector,
  ) {}

  scan(bytes: Buffer, view: DataView, at: number, end: number, last: boolean): number {
    const { out, records } = this
    while (at < end) {
      const before = out.line!
      const from = at
      at = this.template?.scan(bytes, view, at, end, out) ?? at
      if (out.kept && at > from) this.template!.keep(bytes, view, from, at, out.kept)
      const matched = out.line! - before
      this.misses = Math.max(0, this.misses - matched)
      if (matched > 1) this.backoff = 0
      if (at === end) break

      const next = pastLineEnd(
        bytes,
        findLineEnd(bytes, Math.min(at + this.backoff, end - 1), end),
        end,
      )
      this.lines = []
      this.splitter.write(bytes.subarray(at, next))
      let model: string | undefined
      for (const line of this.lines) {
        if (this.addLine(line, last)) model = line
        out.line!++
      }
      at = next
      this.backoff = Math.min(2 * this.backoff + 16, MAX_BACKOFF_BYTES)
      this.misses += this.lines.length
      if (
        model &&
        records.fields &&
        out.allowsFastPaths &&
        (!this.modelled || this.misses > MAX_MISSES)
      ) {
        this.template = Template.of(model, records.fields, out)
        this.modelled = true
        this.misses = 0
      }
    }
    return at
  }

  finish(): void {
    this.records.finish()
  }

  /** Returns whether the line gave a point and can serve as the model for a template. */
  private addLine(line: string, last: boolean): boolean {
    const { out } = this
    // A GeoJSON text sequence starts each line with a record separator.
    const text = (line[0] === '\x1e' ? line.slice(1) : line).trim()
    if (text === '' || text === '\x1a') return false
    if (text.length > MAX_DEPTH && isTooDeep(text)) out.fail(TOO_DEEP)
    const value = parseJson(text, out.kept !== undefined)
    const { length } = out
    if (value !== undefined) this.records.addValue(value)
    else if (!last || encodingAdvice(text)) out.reject(notJson(text))
    else
      out.fail({ ...notJson(text), problem: `${notJson(text).problem}; is the input truncated?` })
    return out.length > length && text.length === line.length
  }
}

function isTooDeep(text: string): boolean {
  let depth = 0
  let quoted = false
  for (let i = 0; i < text.length; i++) {
    const character = text[i]
    if (character === '"') quoted = !quoted
    else if (quoted) i += +(character === '\\')
    else if (character === ']' || character === '}') depth--
    else if ((character === '[' || character === '{') && ++depth > MAX_DEPTH) return true
  }
  return false
}
