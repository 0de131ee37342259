// Reads the rows of a Parquet file into points. The pages of different columns end at different
// rows, so each column has a cursor, and a step takes the rows that all the cursors have at hand.

import { giveWay } from '../../runtime/scheduler.js'
import type { Collector } from '../collector.js'
import { addValues } from '../detect/columns.js'
import type { FileRange, Output, RandomAccess } from '../format.js'
import type { ParquetLayout } from '../layout.js'
import { loadFastZstd } from './codecs.js'
import { listColumns, readNumbers, readValues, type ParquetColumn } from './columns.js'
import { parquetError } from './errors.js'
import { fromNativeMultiPoint } from './geo.js'
import { readParquetLayout } from './layout.js'
import { PackedPoints } from './packed-points.js'

/** The points of this many rows stay in the processor's cache until the next stage has used them. */
const STEP_ROWS = 4096

/** A position in the values of one column of one row group. */
class Cursor {
  values: ArrayLike<unknown> = []
  at = 0

  constructor(
    private readonly runs: Iterator<ArrayLike<unknown>>,
    private readonly column: ParquetColumn,
    private readonly file: string | undefined,
  ) {}

  /** How many values are at hand, after reading the next page if there were none. */
  fill(): number {
    try {
      while (this.at === this.values.length) [this.values, this.at] = [this.runs.next().value, 0]
    } catch (error) {
      throw parquetError(error, this.file, this.column.name)
    }
    return this.values.length - this.at
  }
}

/** Reads the whole file, or the row groups that start within a range of its bytes. */
export async function readParquet(
  file: RandomAccess,
  output: Output,
  range?: FileRange,
): Promise<void> {
  const { collector: out } = output
  const { settings } = out
  const layout = (range?.layout as ParquetLayout | undefined) ?? readParquetLayout(file, settings)
  if (!range) output.announce(layout)
  out.lineName = 'row'
  const columns = listColumns(layout.schema)
  const used = [...layout.indices, ...(layout.companions ?? [])].map((index) => columns[index])
  const kept = (out.kept?.useTable(layout.header, layout.indices) ?? []).map((i) => columns[i])
  const isNumeric = used.every(({ kind }) => kind === 'numbers')
  const addOrdinary = fastPath(layout, isNumeric)
  if (
    layout.rowGroups.some(({ chunks }) =>
      Object.values(chunks).some(({ codec }) => codec === 'ZSTD'),
    )
  ) {
    await loadFastZstd()
  }

  for (const group of layout.rowGroups) {
    if (range && (group.start < range.start || group.start >= range.end)) continue
    const coordinates = used.map((column) => {
      const runs = isNumeric
        ? readNumbers(file, group, column)
        : readValues(file, group, column, addOrdinary === addPackedPoints)
      return new Cursor(runs, column, settings.file)
    })
    const others = kept.map(
      (each) => new Cursor(readValues(file, group, each), each, settings.file),
    )
    const cursors = [...coordinates, ...others]
    for (let done = 0; done < group.rows;) {
      const count = Math.min(STEP_ROWS, ...cursors.map((cursor) => cursor.fill()))
      try {
        for (let row = 0; row < count; row++) {
          const next =
            addOrdinary && out.allowsFastPaths ? addOrdinary(coordinates, row, count, out) : row
          out.kept?.addRun(others, row, next)
          if ((row = next) === count) break
          out.line = group.firstRow + done + row
          addRow(coordinates, row, layout, out)
          out.endRow((index) => others[index].values[others[index].at + row])
        }
      } finally {
        // The points before a bad row are handed on before its error is thrown.
        await output.flush()
      }
      for (const cursor of cursors) cursor.at += count
      done += count
      const share = (rows: number): number => Math.round((group.size * rows) / group.rows)
      file.advance?.(share(done) - share(done - count))
      await giveWay()
    }
  }
}

/** The general rules for one row. A fast path takes only rows that these would read the same. */
function addRow(cursors: Cursor[], row: number, layout: ParquetLayout, out: Collector): void {
  const values = cursors.map(({ values, at }) =>
    Number.isNaN(values[at + row]) ? null : fromNativeMultiPoint(values[at + row]),
  )
  const fault = addValues(values, layout.columns, layout, out)
  if (fault) out.reject(fault)
}

/** Adds a point for each row from `from` on, and returns the first row that it declines. */
type FastPath = (cursors: Cursor[], from: number, to: number, out: Collector) => number

function fastPath(layout: ParquetLayout, isNumeric: boolean): FastPath | undefined {
  const { indices, dimensions, adjustments } = layout
  if (adjustments || dimensions !== 2) return undefined
  if (indices.length === 1) return addPackedPoints
  return isNumeric ? addPairs : undefined
}

function addPairs([x, y]: Cursor[], from: number, to: number, out: Collector): number {
  const [xs, ys] = [x.values as Float64Array, y.values as Float64Array]
  const [xAt, yAt] = [x.at, y.at]
  const coords = out.reserve(2 * (to - from))
  let { length } = out
  let row = from
  for (; row < to && Number.isFinite(xs[xAt + row] + ys[yAt + row]); row++) {
    coords[length++] = xs[xAt + row]
    coords[length++] = ys[yAt + row]
  }
  out.length = length
  return row
}

function addPackedPoints(
  [{ values, at }]: Cursor[],
  from: number,
  to: number,
  out: Collector,
): number {
  if (!(values instanceof PackedPoints)) return from
  const coords = out.reserve(2 * (to - from))
  let row = from
  for (; row < to && !Number.isNaN(values.coords[2 * (at + row)]); row++) {
    coords[out.length++] = values.coords[2 * (at + row)]
    coords[out.length++] = values.coords[2 * (at + row) + 1]
  }
  return row
}
