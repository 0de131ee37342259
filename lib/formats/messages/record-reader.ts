// Reads the points in records that come one by one, such as Kafka messages.

import { UdcError } from '../../errors.js'
import { copyBatch, type PointBatch } from '../../points.js'
import { Collector } from '../collector.js'
import { UNCLOSED_QUOTE } from '../csv/fields.js'
import { splitRecord } from '../csv/quotes.js'
import { addRow } from '../csv/rows.js'
import { geometryInDegrees, geometryKind } from '../geometry/values.js'
import { findFields } from '../json/fields.js'
import { isCollection, isIncidental } from '../json/lists.js'
import { isObject } from '../json/parse.js'
import { JsonRecords } from '../json/records.js'
import type { Interpretation, JsonFields } from '../layout.js'
import { decimalMark } from '../numbers/parse-number.js'
import { checkOptions, type ReaderOptions, type ReadOptions } from '../options.js'
import { MessageColumns } from './columns.js'
import { Memo } from './memo.js'

export interface RecordOptions extends Omit<ReadOptions, 'sheet'> {
  /** The header line that CSV records would have in a file, such as `'id,lat,lon'`. */
  header?: string
}

/**
 * Reads records that come one by one, such as messages, by the rules for files. Each call gives a
 * batch, which is empty if the record was skipped, or throws a `UdcError`.
 *
 * Reading may start at any message, so the result of a call depends only on its argument and on
 * the options. Nothing is learnt from one record for the next.
 */
export class RecordReader {
  /** The first warning that any record gave rise to. */
  warning: string | undefined
  private readonly out: Collector
  private readonly columns: MessageColumns
  /** Searching for the fields is slow, so records with the same keys share one search. */
  private readonly fieldsByOutline: Memo<JsonFields | undefined>

  constructor(private readonly options: RecordOptions & ReaderOptions = {}) {
    const settings = { ...checkOptions(options), separateRecords: true }
    this.out = new Collector(settings)
    this.columns = new MessageColumns(settings, options.header)
    this.fieldsByOutline = new Memo((outline) => {
      const found = findFields(JSON.parse(outline), settings)
      // An outline lacks the values and the lists that may decide the matter.
      return !found || 'problem' in found || found.provisional || isIncidental(found)
        ? undefined
        : found
    })
  }

  /** Records skipped because a coordinate is missing. */
  get missing(): number {
    return this.out.missing
  }

  /** Records skipped under `onInvalid: 'skip'`. */
  get invalid(): number {
    return this.out.invalid
  }

  /** The points of a parsed JSON value: a record, a list of them or any GeoJSON. */
  json(value: unknown): PointBatch {
    return this.read(() => {
      const isRecord = isObject(value) && !isCollection(value) && this.options.records === undefined
      const outline = isRecord ? outlineOf(value) : undefined
      const fields = outline === undefined ? undefined : this.fieldsByOutline.get(outline)
      const records = new JsonRecords(this.out, fields)
      records.addValue(value)
      return records.fields
    })
  }

  /** The points of one or more rows of delimited text. */
  csv(text: string | Uint8Array): PointBatch {
    return this.read(() => {
      const { out } = this
      const bytes = Buffer.from(text)
      const found = this.columns.find(typeof text === 'string' ? text : bytes.toString())
      if ('missing' in found) return void (out.missing += found.missing)
      const rows: string[][] = []
      for (let at = 0; at < bytes.length;) {
        const row =
          splitRecord(bytes, at, bytes.length, true, found, out.settings) ?? UNCLOSED_QUOTE
        if ('problem' in row) return out.fail(row)
        rows.push(row.fields)
        at = row.next
      }
      const values: string[] = []
      for (const fields of rows) for (const index of found.indices) values.push(fields[index] ?? '')
      const { dimensions, decimal } = out.settings
      const whole = found.indices.length < dimensions
      const geographic =
        found.geographic || (whole && dimensions === 2 && values.some(geometryInDegrees))
      const notation = { delimiter: found.delimiter, geographic }
      const shape = {
        ...found,
        geographic,
        decimal: decimal ?? decimalMark(values, notation, true),
      }
      out.kept?.useTable(shape.header ?? shape.width, shape.indices)
      for (const fields of rows) addRow(fields, shape, out)
      return shape
    })
  }

  /**
   * Whether an error calls for other options, because a good record offers several sets of
   * coordinates or the options contradict the header. Any other error may be a stray record's.
   */
  blamesOptions(error: unknown): boolean {
    if (!(error instanceof UdcError)) return false
    const { code, option, value } = error
    if (code === 'UDC_INVALID_OPTION') return this.options.header !== undefined
    // The error for several sets of coordinates lists them as its value.
    return code === 'UDC_AMBIGUOUS_INPUT' && option !== 'dimensions' && Array.isArray(value)
  }

  /** A fault that would end a file spoils only one record here, so any can be skipped. */
  private read(collect: () => Interpretation | undefined): PointBatch {
    const { out } = this
    const { onInvalid } = out.settings
    let geographic = false
    out.truncate(0)
    try {
      const found = collect()
      geographic = found?.geographic ?? false
      this.warning ??= found?.warning
    } catch (error) {
      if (onInvalid !== 'skip' || !(error instanceof UdcError)) throw error
      out.invalid++
      out.truncate(0)
    }
    return copyBatch(out.takeBatch(geographic))
  }
}

const MAX_OUTLINE_DEPTH = 4
const PLAIN_KEY = /^[\w .-]*$/

/**
 * A record as JSON with 0 for every value, which is enough to find coordinates by their names.
 * It is `undefined` where the values matter too, as they do in GeoJSON and well-known text.
 */
function outlineOf(value: unknown, depth = 0): string | undefined {
  if (geometryKind(value) || depth > MAX_OUTLINE_DEPTH) return undefined
  if (!isObject(value)) return '0'
  if (value.type === 'Feature') return undefined
  let members = ''
  for (const key of Object.keys(value)) {
    const member = outlineOf(value[key], depth + 1)
    if (member === undefined) return undefined
    members += `${members && ','}${PLAIN_KEY.test(key) ? `"${key}"` : JSON.stringify(key)}:${member}`
  }
  return `{${members}}`
}
