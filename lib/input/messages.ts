import type { PointBatch } from '../points.js'
import { Collector } from './collector.js'
import { isBlank, splitRow } from './fields.js'
import { findFields } from './json-fields.js'
import { JsonRecords } from './json-records.js'
import type { JsonFields, TableShape } from './layout.js'
import { isMissing } from './numbers.js'
import { checkOptions, type ReadOptions } from './options.js'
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
    const { out } = this
    out.length = 0
    const records = new JsonRecords(out, this.fits(value) ? this.fields : undefined)
    records.addValue(value)
    this.fields = records.fields ?? this.fields
    // Until some record has shown its coordinates, one without them is more likely a wrong topic.
    if (!this.fields) records.finish()
    return this.batch(records.fields?.geographic)
  }

  /** The points of one or more rows of delimited text. The first point settles the columns. */
  csv(text: string | Uint8Array): PointBatch {
    const { out } = this
    out.length = 0
    const bytes = Buffer.from(text)
    const shape = this.shape ?? this.recognise(bytes)
    for (let at = 0; shape && at < bytes.length;) {
      const row = splitRow(bytes, at, bytes.length, shape.delimiter.charCodeAt(0))
      if (!row || 'problem' in row) {
        out.reject(row ?? { code: 'UDC_MALFORMED_INPUT', problem: 'a quote is never closed' })
        break
      }
      addRow(row.fields, shape, out)
      at = row.next
    }
    if (out.length > 0) this.shape = shape
    return this.batch(shape?.geographic)
  }

  /** Producers differ, so the fields of earlier records hold only for one that has them. */
  private fits(value: unknown): boolean {
    const paths = this.fields?.paths
    if (typeof value !== 'object' || value === null || !paths) return false
    if (paths.every((path) => path.length === 1 && Object.hasOwn(value, path[0]))) {
      return !Array.isArray(value) || typeof value[0] !== 'object'
    }
    return !Array.isArray(value) && !('features' in value) && !findFields(value, this.out.settings)
  }

  private recognise(bytes: Buffer): TableShape | undefined {
    const { out } = this
    const parts = bytes.toString().split(/[,;|\t ]/)
    if (parts.every(isBlank)) return undefined
    try {
      const sample = Buffer.concat([this.header, bytes])
      return sniffTable(sample, { dataStart: 0, dataLine: 1 }, out.settings, 'all')
    } catch (error) {
      if ((error as { code?: string }).code !== 'UDC_NO_POINTS') throw error
      if (parts.some(isMissing) && parts.every((part) => isMissing(part) || !isNaN(+part)))
        out.missing++
      else if (out.settings.onInvalid === 'skip') out.invalid++
      else throw error
      return undefined
    }
  }

  private batch(geographic = false): PointBatch {
    const { coords, length, settings } = this.out
    return { coords: coords.slice(0, length), dimensions: settings.dimensions, geographic }
  }
}
