/** Prints the estimates of groups: as a table, or as one line of JSON for each. */

import type { GroupSettings } from '../../api/groups/options.js'
import { TimeZone } from '../../api/time/zone.js'
import { formatInteger } from '../../plot/format.js'
import type { Result } from './describe.js'
import { printAll } from './output.js'

interface Column {
  heading: string
  cell(result: Result): string
  /** Whether it is aligned to the right. */
  isNumber?: boolean
  width: number
}

/** Rows are held back so that the columns can fit them all, but no more than this many. */
const MAX_HELD_ROWS = 20_000
/** JSON has no columns to fit, so its lines wait only to be written several at a time. */
const MAX_HELD_LINES = 256

export class GroupPrinter {
  private readonly columns: Column[]
  private held: Result[] = []
  private hasHeading = false

  /** With `periodic`, the table has a column that tells the final estimates from the others. */
  constructor(
    settings: GroupSettings,
    private readonly json: boolean,
    periodic: boolean,
  ) {
    this.columns = columnsFor(settings, periodic)
  }

  add(result: Result): Promise<void> | void {
    if (this.held.push(result) === (this.json ? MAX_HELD_LINES : MAX_HELD_ROWS)) return this.flush()
  }

  async flush(): Promise<void> {
    const results = this.held
    this.held = []
    if (results.length === 0) return
    const lines = this.json ? results.map((result) => JSON.stringify(result)) : this.rowsOf(results)
    await printAll([`${lines.join('\n')}\n`])
  }

  private rowsOf(results: Result[]): string[] {
    const { columns } = this
    const rows = results.map((result) => columns.map((column) => column.cell(result)))
    if (!this.hasHeading) rows.unshift(columns.map(({ heading }) => heading))
    this.hasHeading = true
    columns.forEach((column, k) => {
      for (const row of rows) column.width = Math.max(column.width, row[k].length)
    })
    const align = (cell: string, k: number): string =>
      columns[k].isNumber ? cell.padStart(columns[k].width) : cell.padEnd(columns[k].width)
    return rows.map((row) => row.map(align).join('  ').trimEnd())
  }
}

function columnsFor({ by, periods, radiusList }: GroupSettings, periodic: boolean): Column[] {
  const zone = new TimeZone(periods?.timeZone ?? 'UTC')
  const text = (heading: string, cell: Column['cell']): Column => ({ heading, cell, width: 0 })
  const count = (field: 'points' | 'lower' | 'estimate' | 'upper'): Column => ({
    ...text(field, (result) => formatInteger(result[field])),
    isNumber: true,
  })
  const columns = [
    periods && text('start', ({ start }) => describeTime(start!, zone)),
    periods && text('end', ({ end }) => describeTime(end!, zone)),
    by !== undefined && text(describeKey(String(by)), ({ key }) => describeKey(key!)),
    radiusList && { ...text('radius', ({ radius }) => String(radius)), isNumber: true },
    ...(['points', 'lower', 'estimate', 'upper'] as const).map(count),
    text('bracket', ({ confidence }) =>
      confidence === 1 ? 'certain' : `${Number((100 * confidence).toPrecision(12))}%`,
    ),
    periodic && text('final', ({ final }) => (final ? 'yes' : 'no')),
  ]
  return columns.filter((column) => typeof column === 'object')
}

/** A key is quoted if it would be hard to see where it ends. No control character is left in it. */
function describeKey(key: string): string {
  const hidden = /[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu
  if (key !== '' && !/^[\s"]|\s$|\s\s/.test(key) && !hidden.test(key)) return key
  const escape = (part: string): string =>
    [...part.split('')]
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      .join('')
  return JSON.stringify(key).replace(hidden, escape)
}

/** An instant as ISO 8601 in a zone, without milliseconds if they are 0. */
function describeTime(iso: string, zone: TimeZone): string {
  const offset = zone.offsetAt(Date.parse(iso))
  const local = new Date(Date.parse(iso) + offset).toISOString().replace(/(?:\.000)?Z$/, '')
  if (zone.name === 'UTC') return `${local}Z`
  return `${local}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`
}
