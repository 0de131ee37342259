// The rules for one parsed JSON record, which NDJSON, documents and messages share.

import { show } from '../../errors.js'
import type { Collector } from '../collector.js'
import { chooseColumns, list, type Fault } from '../fault.js'
import { addGeometry, geometryKind, isInDegrees, isObject } from '../geometries.js'
import { MAX_DEPTH, type JsonFields } from '../layout.js'
import type { Notation } from '../numbers/parse-number.js'
import { findFields, isFeature, leavesOf, resolvePath, valueAt } from './fields.js'

/** How many records may pass without showing coordinates before the search is given up. */
const MAX_UNRECOGNISED = 10_000

export const TOO_DEEP: Fault = {
  code: 'UDC_INPUT_LIMIT',
  problem: `the JSON is nested more than ${MAX_DEPTH} deep`,
}

export function notJson(text: string): Fault {
  const value = text.trim()
  return { code: 'UDC_MALFORMED_INPUT', problem: `${show(value)} is not valid JSON`, value }
}

/** The value of a text, or `undefined` if it is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** Whether a value is a list of records or a FeatureCollection, rather than a single record. */
export function isCollection(value: unknown): boolean {
  if (Array.isArray(value)) {
    // [null, null] is one point that is missing, not a list of two.
    return (
      value.length === 0 || value.some((member) => typeof member === 'object' && member !== null)
    )
  }
  if (!isObject(value) || !Array.isArray(value.features)) return false
  return (
    value.type === 'FeatureCollection' || valueAt(value.features, [0, 'geometry']) !== undefined
  )
}

/** Turns JSON values into points. The first record that shows its coordinates sets the fields. */
export class JsonRecords {
  private notation: Notation
  private projected = false
  /** The records that came before any showed its coordinates, and the first of them. */
  private unrecognised = 0
  private firstUnrecognised: { record: unknown; line?: number } | undefined

  constructor(
    private readonly out: Collector,
    public fields?: JsonFields,
    private readonly onFields?: (fields: JsonFields) => void,
  ) {
    this.notation = { decimal: out.settings.decimal, geographic: fields?.geographic ?? false }
  }

  /** Adds a record, or each record of a collection. */
  addValue(value: unknown): void {
    if (!isCollection(value)) return this.addRecord(value)
    this.noteSystem(value)
    const records = Array.isArray(value) ? value : (valueAt(value, ['features']) as unknown[])
    for (const record of records) this.addRecord(record)
  }

  /** Older GeoJSON may name a projected system, whose coordinates are not in degrees. */
  noteSystem(collection: unknown): void {
    const name = valueAt(collection, ['crs', 'properties', 'name'])
    if (typeof name === 'string') this.projected = !isInDegrees(name)
  }

  addRecord(record: unknown): void {
    if (isObject(record) && isCollection(record)) return this.addValue(record)
    const fault = this.read(record)
    if (fault) this.out.reject(fault)
  }

  /** Refuses an input in which no record showed its coordinates. */
  finish(): void {
    if (this.fields || !this.firstUnrecognised) return
    const { record, line } = this.firstUnrecognised
    const { columns, columnOptions, dimensions } = this.out.settings
    const names = list(
      Array.isArray(record) ? [...record.keys()] : leavesOf(record).map((path) => path.join('.')),
    )
    this.out.line = line
    if (!columns) {
      const problem = `no fields are named as coordinates among ${names}; ${chooseColumns(dimensions)}`
      this.out.fail({ code: 'UDC_AMBIGUOUS_INPUT', problem, option: 'x' })
    }
    const lost = Math.max(
      0,
      columns.findIndex((column) => !resolvePath(record, String(column))),
    )
    const [option, value] = [columnOptions[lost], columns[lost]]
    const problem = `${option} is ${show(value)}, but the fields are ${names}`
    this.out.fail({ code: 'UDC_INVALID_OPTION', problem, option, value })
  }

  private read(record: unknown): Fault | void {
    const { out } = this
    if (typeof record !== 'object') {
      return { code: 'UDC_INVALID_POINT', problem: `${show(record)} is not a point`, value: record }
    }
    const fields = record === null ? undefined : (this.fields ?? this.recognise(record))
    if (!fields) return void out.missing++
    const { paths, columns, dimensions } = fields
    if (!paths) {
      if (isFeature(record)) return addGeometry(record.geometry, 'geometry', out)
      return geometryKind(record)
        ? addGeometry(record, 'geometry', out)
        : this.checkUnmatched(record)
    }
    const values = paths.map((path) => valueAt(record, path))
    if (Array.isArray(record) && !out.settings.columns && record.length !== dimensions) {
      if (record.length === 0) return void out.missing++
      const problem = `${show(record)} does not have ${dimensions} coordinates`
      return { code: 'UDC_INVALID_POINT', problem, value: record }
    }
    if (values.includes(undefined) && findFields(record, out.settings))
      return this.checkUnmatched(record)
    if (paths.length < dimensions) return addGeometry(values[0], columns[0], out)
    return out.add(values, columns, this.notation)
  }

  /** A record without the expected fields is missing its point, or invalid if it has one elsewhere. */
  private checkUnmatched(record: unknown): Fault | void {
    if (!findFields(record, this.out.settings)) return void this.out.missing++
    const problem =
      `${show(record)} does not keep its point in ${list(this.fields!.columns)}, ` +
      'as the records before it do'
    return { code: 'UDC_INVALID_POINT', problem, value: record }
  }

  /** Looks for the coordinates in a record, and adopts its fields if it finds them. */
  private recognise(record: object): JsonFields | undefined {
    const found = findFields(record, this.out.settings)
    if (!found) {
      if (Object.keys(record).length > 0) this.firstUnrecognised ??= { record, line: this.out.line }
      if (++this.unrecognised >= MAX_UNRECOGNISED) this.finish()
      return undefined
    }
    if ('problem' in found) return this.out.fail(found)
    this.noteSystem(record)
    if (!found.paths && this.projected) found.geographic = false
    this.notation.geographic = found.geographic
    this.fields = found
    this.onFields?.(found)
    return found
  }
}
