// The rules for parsed JSON values, which NDJSON, documents and messages share.

import { show } from '../../errors.js'
import type { Collector } from '../collector.js'
import { notInDegrees } from '../detect/choose.js'
import { addValues } from '../detect/columns.js'
import { chooseColumns, list, SKIP_ADVICE, type Fault } from '../fault.js'
import { isInDegrees, isProjected } from '../geometry/systems.js'
import { addGeometry, geometryKind } from '../geometry/values.js'
import { MAX_DEPTH, type JsonFields } from '../layout.js'
import type { Notation } from '../numbers/parse-number.js'
import { findFields, hasPlainPoint, isFeature, leavesOf, resolvePath, valueAt } from './fields.js'
import { keepRecord } from './kept.js'
import { arrayPaths, byColumn, findLists, isCollection, isIncidental } from './lists.js'
import { severalLists, valuesAt } from './lists.js'
import { isObject } from './parse.js'

/** How many records may pass without showing coordinates before the search is given up. */
const MAX_UNRECOGNISED = 10_000

export const TOO_DEEP: Fault = {
  code: 'UDC_INPUT_LIMIT',
  problem: `the JSON is nested more than ${MAX_DEPTH} deep`,
}

/** Turns JSON values into points. The first record that shows its coordinates sets the fields. */
export class JsonRecords {
  private notation: Notation
  private projected = false
  /** The path of the list inside each record, if the records have turned out to be wrappers. */
  private list: string | undefined
  /** The records that came before any showed its coordinates, and the first of them. */
  private unrecognised = 0
  private firstUnrecognised: { record: unknown; line?: number } | undefined
  /** The first value in which the option `records` led to nothing, unless it has led somewhere. */
  private withoutRecords: { value: unknown } | 'found' | undefined

  constructor(
    private readonly out: Collector,
    public fields?: JsonFields,
    private readonly onFields?: (fields: JsonFields) => void,
  ) {
    this.notation = this.notationOf(fields)
    this.list = fields?.list
  }

  /** Adds a whole line, document or message. */
  addValue(value: unknown): void {
    const { records = '.' } = this.out.settings
    if (records === '.') this.addCollection(value)
    else this.addAt(value, records)
  }

  /** Adds the records that a path leads to. A value that lacks them counts as one missing point. */
  addAt(value: unknown, path: string | undefined): void {
    if (path === undefined) return
    const found = valuesAt(value, path)
    if (found.length > 0) {
      this.withoutRecords = 'found'
    } else {
      this.withoutRecords ??= { value }
      this.out.missing++
    }
    for (const each of found) this.addCollection(each)
  }

  addRecord(record: unknown): void {
    const { out } = this
    const nested = Array.isArray(record) ? !out.settings.columns && record.some(isObject) : true
    if (nested && isCollection(record)) return this.addCollection(record)
    if (isObject(record) && this.addContents(record)) return
    const fault = this.read(record)
    if (fault) out.reject(fault)
    if (out.kept) keepRecord(record, this.fields, out)
  }

  /** Older GeoJSON may name a projected system, whose coordinates are not in degrees. */
  noteSystem(collection: unknown): void {
    const name = valueAt(collection, ['crs', 'properties', 'name'])
    if (typeof name !== 'string') return
    this.projected = !isInDegrees(name)
    const { settings } = this.out
    if (!settings.target?.sphere || settings.columns || !isProjected(name)) return
    const fault = notInDegrees(`the crs ${show(name)} says that these are`, settings)
    const otherwise = '. If the crs is wrong, set the option columns (--columns) to geometry'
    this.out.fail({ ...fault, problem: fault.problem + otherwise, value: [name] })
  }

  /** Refuses an input in which no record showed its coordinates. */
  finish(): void {
    if (this.fields) return
    const { columns, columnOptions, dimensions, records } = this.out.settings
    if (typeof this.withoutRecords === 'object' && !this.firstUnrecognised) {
      const lists = arrayPaths(this.withoutRecords.value)
      const choice = lists.length > 0 ? `the lists are ${list(lists)}` : 'there is no such list'
      const problem = `records is ${show(records)}, but ${choice}`
      this.out.fail({ code: 'UDC_INVALID_OPTION', problem, option: 'records', value: records })
    }
    if (!this.firstUnrecognised) return
    const { record, line } = this.firstUnrecognised
    const names = list(
      Array.isArray(record) ? [...record.keys()] : leavesOf(record).map((path) => path.join('.')),
    )
    const lists = arrayPaths(record).filter((path) => valuesAt(record, path).some(isCollection))
    const orList =
      lists.length > 0 && records === undefined
        ? `. If the records are in ${list(lists)}, name that list with the option records (--records)`
        : ''
    this.out.line = line
    if (!columns) {
      const problem = `no fields are named as coordinates among ${names}; ${chooseColumns(dimensions)}${orList}`
      this.out.fail({ code: 'UDC_AMBIGUOUS_INPUT', problem, option: 'x' })
    }
    const lost = Math.max(
      0,
      columns.findIndex((column) => !resolvePath(record, String(column))),
    )
    const [option, value] = [columnOptions[lost], columns[lost]]
    const problem = `${option} is ${show(value)}, but the fields are ${names}${orList}`
    this.out.fail({ code: 'UDC_INVALID_OPTION', problem, option, value })
  }

  /** Adds a record, or each record of a collection. */
  private addCollection(value: unknown): void {
    if (!isCollection(value)) return this.addRecord(value)
    this.noteSystem(value)
    const records = Array.isArray(value) ? value : (valueAt(value, ['features']) as unknown[])
    for (const record of records) this.addRecord(record)
  }

  /** If an object is a wrapper or a table stored by column, adds its records and returns true. */
  private addContents(record: Record<string, unknown>): boolean {
    const { out, fields } = this
    const first = fields?.paths && valueAt(record, fields.paths[0])
    if (!fields || (typeof first === 'object' && first !== null)) {
      const rows = byColumn(record, out.settings)
      if (Array.isArray(rows)) for (const row of rows) this.addRecord(row)
      else if (rows) out.reject(rows)
      if (rows) return true
    }
    if (!fields && out.settings.records === undefined) this.list ??= this.chooseList(record)
    const lists = this.list === undefined ? [] : valuesAt(record, this.list)
    for (const each of lists) this.addCollection(each)
    return lists.length > 0
  }

  /** A record's own point counts, unless it is only the centre of the list beside it. */
  private chooseList(record: object): string | undefined {
    const { settings } = this.out
    const lists = findLists(record, settings)
    const own = lists.length > 0 && findFields(record, settings)
    if (own && !isIncidental(own, lists)) return undefined
    return lists.length > 1 ? this.out.fail(severalLists(lists)) : lists[0]
  }

  private read(record: unknown): Fault | void {
    const { out } = this
    if (typeof record !== 'object') {
      return { code: 'UDC_INVALID_POINT', problem: `${show(record)} is not a point`, value: record }
    }
    const fields = record === null ? undefined : (this.fields ?? this.recognise(record))
    if (!fields) return void out.missing++
    const { paths, companions, columns, dimensions } = fields
    if (!paths) {
      if (isFeature(record)) return addGeometry(record.geometry, 'geometry', out)
      if (geometryKind(record)) return addGeometry(record, 'geometry', out)
      return this.checkUnmatched(record)
    }
    const values = paths.map((path) => valueAt(record, path))
    if (Array.isArray(record) && !out.settings.columns && record.length !== dimensions) {
      if (record.length === 0) return void out.missing++
      const problem = `${show(record)} does not have ${dimensions} coordinates`
      return { code: 'UDC_INVALID_POINT', problem, value: record }
    }
    if (values.includes(undefined) && hasPlainPoint(record, out.settings)) {
      return this.checkUnmatched(record)
    }
    if (companions) for (const path of companions) values.push(valueAt(record, path))
    return addValues(values, columns, this.notation, out)
  }

  /** A record without the expected fields is missing its point, or invalid if it has one elsewhere. */
  private checkUnmatched(record: unknown): Fault | void {
    if (!hasPlainPoint(record, this.out.settings)) return void this.out.missing++
    const problem =
      `${show(record)} does not keep its point in ${list(this.fields!.columns)}, ` +
      `as the records before it do; ${SKIP_ADVICE}`
    return { code: 'UDC_INVALID_POINT', problem, value: record }
  }

  /** Looks for the coordinates in a record, and adopts its fields if it finds them. */
  private recognise(record: object): JsonFields | undefined {
    const { out } = this
    const found = findFields(record, out.settings)
    if (!found) {
      if (Object.keys(record).length > 0) this.firstUnrecognised ??= { record, line: out.line }
      if (++this.unrecognised >= MAX_UNRECOGNISED) this.finish()
      return undefined
    }
    if ('problem' in found) return out.fail(found)
    this.noteSystem(record)
    if (!found.paths && this.projected) found.geographic = false
    if (this.list !== undefined) found.list = this.list
    const ignored = out.settings.records === undefined ? findLists(record, out.settings) : []
    if (ignored.length > 0) {
      found.warning ??=
        `the point of each record is read, and its list ${show(ignored[0])} is not; to read the ` +
        'lists instead, give their path as the option records (--records)'
    }
    this.notation = this.notationOf(found)
    this.fields = found
    this.onFields?.(found)
    return found
  }

  private notationOf(fields: JsonFields | undefined): Notation {
    const { geographic = false, yFirst, adjustments } = fields ?? {}
    return { decimal: this.out.settings.decimal, geographic, yFirst, adjustments }
  }
}
