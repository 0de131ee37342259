// The columns that the option `keep` carries along with the points. Each is a list that grows beside
// the collector's coordinates, with one value for each point.

import { show } from '../errors.js'
import { unusedName } from '../points.js'
import { findName, indexOf } from './detect/names.js'
import { errorAt, list } from './fault.js'
import type { ReadSettings } from './settings.js'

/** Under `wholeRows`, the name of a column that holds each GeoJSON feature as it was read. */
export const FEATURE = '\0feature'

/** A table's header or, if it has none, its width. */
type Header = readonly string[] | number

/** The name under which each kept column of a table goes out, and its position in a row. */
export function keptPositions(
  header: Header,
  coordinates: readonly number[],
  { keep = [], wholeRows, file, target }: ReadSettings,
): Map<string, number> {
  const names = typeof header === 'number' ? [...Array(header).keys()].map(String) : header
  const positions = new Map<string, number>()
  if (keep === true) {
    names.forEach((name, position) => {
      if (!wholeRows && coordinates.includes(position)) return
      positions.set(unusedName(name || String(position), positions), position)
    })
  }
  // Among all the columns, the weight must still be found under the name that it was asked for by.
  const weight = target?.weight ?? []
  for (const value of keep === true ? [weight].flat() : keep) {
    const matches = typeof value === 'string' ? findName(names, value) : []
    const position = matches[0] ?? indexOf(value, names.length)
    if (matches.length <= 1 && position < names.length) {
      positions.set(String(value), position)
      continue
    }
    const reason =
      matches.length > 1
        ? `the header repeats it; give its index from 0, one of ${list(matches)}`
        : `the columns are ${typeof header === 'number' ? `0 to ${header - 1}, with no header` : list(names)}`
    const option =
      (['by', 'time', 'weight'] as const).find((name) => target?.[name] === value) ?? 'keep'
    const problem = `${option} ${option === 'keep' ? 'has' : 'is'} ${show(value)}, but ${reason}`
    throw errorAt({ code: 'UDC_INVALID_OPTION', problem, option, value }, file)
  }
  return positions
}

export class KeptColumns {
  /** How many points have their values. */
  length = 0
  /** For a table, where each kept column is in a row. */
  positions: number[] = []
  /** The values of each column. A fast path pushes to these directly, and then advances `length`. */
  lists: unknown[][] = []
  private names: string[] = []
  /** Where each name is, among those that the records of this batch have brought. */
  private readonly found = new Map<string, number>()

  constructor(private readonly settings: ReadSettings) {
    if (Array.isArray(settings.keep)) this.setNames(settings.keep.map(String))
  }

  /** Finds the kept columns in a table's header, and returns their positions. */
  useTable(header: Header, coordinates: readonly number[]): number[] {
    const positions = keptPositions(header, coordinates, this.settings)
    this.setNames([...positions.keys()])
    return (this.positions = [...positions.values()])
  }

  /** Gives the next `count` points the values of one row. `valueOf` takes an index into `lists`. */
  addRow(valueOf: (index: number) => unknown, count: number): void {
    this.lists.forEach((values, index) => {
      const value = valueOf(index)
      for (let i = 0; i < count; i++) values.push(value)
    })
    this.length += count
  }

  /** Gives the next points a run of values from each column, counted from that column's `at`. */
  addRun(columns: { values: ArrayLike<unknown>; at: number }[], from: number, to: number): void {
    columns.forEach(({ values, at }, index) => {
      const kept = this.lists[index]
      for (let row = from; row < to; row++) kept.push(values[at + row])
    })
    this.length += to - from
  }

  /** Gives the next `count` points the values of a record, whose fields may differ from the last's. */
  addRecord(record: Readonly<Record<string, unknown>>, count: number): void {
    const { names, lists, found, length } = this
    if (this.settings.keep !== true) return this.addRow((i) => fieldOf(record, names[i]), count)
    for (const name of Object.keys(record)) {
      if (!found.has(name)) found.set(name, names.push(name) - 1)
      const values = (lists[found.get(name)!] ??= [])
      for (let i = 0; i < count; i++) values[length + i] = record[name]
    }
    this.length += count
  }

  /** The values of a column so far. */
  valuesOf(name: string): unknown[] {
    return this.lists[this.names.indexOf(name)] ?? []
  }

  /** Overwrites the values of one point with those of another. */
  move(from: number, to: number): void {
    for (const values of this.lists) values[to] = values[from]
  }

  truncate(length: number): void {
    this.length = Math.min(this.length, length)
    for (const values of this.lists) values.length = this.length
  }

  /** Hands the columns over, and starts new ones. */
  take(): Map<string, unknown[]> {
    this.truncate(this.length)
    const columns = new Map(this.names.map((name, index) => [name, this.lists[index]]))
    // Records may go on bringing new names, so those are forgotten with their batch.
    this.setNames(this.found.size > 0 ? [] : this.names)
    this.found.clear()
    this.length = 0
    return columns
  }

  private setNames(names: string[]): void {
    this.names = names
    this.lists = names.map(() => [])
  }
}

/** A name matches exactly or, failing that, in any case, as it does in a header. */
function fieldOf(record: Readonly<Record<string, unknown>>, name: string): unknown {
  if (Object.hasOwn(record, name)) return record[name]
  const keys = Object.keys(record)
  const [match] = findName(keys, name)
  return match === undefined ? undefined : record[keys[match]]
}
