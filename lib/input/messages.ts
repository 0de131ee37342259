import { UdcError } from '../errors.js'
import type { PointBatch } from '../points.js'
import { Collector } from './collector.js'
import { isBlank, splitRow, UNCLOSED_QUOTE } from './fields.js'
import { valueAt } from './json-fields.js'
import { isCollection, JsonRecords } from './json-records.js'
import type { Columns, JsonFields, TableShape } from './layout.js'
import { isMissing, isNumber } from './numbers.js'
import { checkOptions, type ReadOptions } from './options.js'
import { isText } from './sample.js'
import { sniffTable } from './sniff-table.js'
import { addRow } from './table.js'

export interface RecordOptions extends ReadOptions {
  /** The header line that CSV records would have in a file, such as `'id,lat,lon'`. */
  header?: string
}

/**
 * Reads records that come one by one, such as messages, by the rules for files. Each call gives a
 * batch, which is empty if the record was skipped, or throws a `UdcError`.
 */
export class RecordReader {
  private readonly out: Collector
  private readonly header: Buffer
  private shape: TableShape | undefined
  private fields: JsonFields | undefined

  constructor(options: RecordOptions = {}) {
    this.out = new Collector(checkOptions(options))
    this.header = Buffer.from(options.header === undefined ? '' : `${options.header}\n`)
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
      const records = new JsonRecords(this.out, this.keepsFields(value) ? this.fields : undefined)
      records.addValue(value)
      this.fields = records.fields ?? this.fields
      // Until some record has shown its coordinates, one without them is more likely a wrong topic.
      if (!this.fields) records.finish()
      return records.fields
    })
  }

  /** The points of one or more rows of delimited text. The first point settles the columns. */
  csv(text: string | Uint8Array): PointBatch {
    return this.read(() => {
      const { out } = this
      const bytes = Buffer.from(text)
      const shape = this.shape ?? this.recognise(bytes)
      for (let at = 0; shape && at < bytes.length;) {
        const row =
          splitRow(bytes, at, bytes.length, shape.delimiter.charCodeAt(0)) ?? UNCLOSED_QUOTE
        if ('problem' in row) return out.fail(row)
        addRow(row.fields, shape, out)
        at = row.next
      }
      if (out.length > 0) this.shape = shape
      return shape
    })
  }

  /** A fault that would end a file spoils only one record here, so any can be skipped. */
  private read(collect: () => Columns | undefined): PointBatch {
    const { out } = this
    const { dimensions, onInvalid } = out.settings
    let geographic = false
    out.length = 0
    try {
      geographic = collect()?.geographic ?? false
    } catch (error) {
      if (onInvalid !== 'skip' || !(error instanceof UdcError)) throw error
      out.invalid++
      out.length = 0
    }
    return { coords: out.coords.slice(0, out.length), dimensions, geographic }
  }

  /** Producers differ, so the fields of earlier records hold only for one that has them too. */
  private keepsFields(value: unknown): boolean {
    const paths = this.fields?.paths
    return (
      !!paths && !isCollection(value) && paths.every((path) => valueAt(value, path) !== undefined)
    )
  }

  private recognise(bytes: Buffer): TableShape | undefined {
    const { out, header } = this
    const parts = bytes.toString().split(/[,;|\t]/)
    if (parts.every(isBlank)) return undefined
    // A first record such as `,5` shows no columns, but plainly lacks its point.
    const tooFew = parts.filter(isNumber).length < out.settings.dimensions
    if (tooFew && parts.some(isMissing) && !parts.some(isText)) return void out.missing++
    const sample = Buffer.concat([header, bytes])
    return sniffTable(sample, { dataStart: 0, dataLine: 1 }, out.settings, 'all')
  }
}
