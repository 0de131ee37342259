// The columns of a Parquet file as a user names them, and the reading of their values.
//
// The fields of a struct are columns of their own, with dotted names such as `location.lat`. A list
// or a map is one column, whose value in each row is assembled from all the leaves below it.

import type { DecodedArray, SchemaElement, SchemaTree } from 'hyparquet'
import { parquetSchema } from 'hyparquet'
import { assembleLists, assembleNested } from 'hyparquet/src/assemble.js'
import { getMaxDefinitionLevel } from 'hyparquet/src/schema.js'
import type { RandomAccess } from '../format.js'
import { ParquetLimit } from './errors.js'
import { PackedPoints } from './packed-points.js'
import { readPages, type Page } from './pages.js'
import type { Chunk, RowGroup } from './shape.js'
import { holdsNumbers, PARSERS, toNumbers, toValues } from './values.js'

/** Lists are assembled a whole row group at a time, so their length has a limit of its own. */
const MAX_LIST_VALUES = 2 ** 22

export interface ParquetColumn {
  name: string
  /** The nodes of the schema from its root to the column. */
  path: SchemaTree[]
  /** The leaves that hold its values, each with its position among all the leaves. */
  leaves: { index: number; path: SchemaTree[] }[]
  kind: 'numbers' | 'bytes' | 'nested' | 'other'
}

export function listColumns(schema: unknown[]): ParquetColumn[] {
  let count = 0
  const below = (path: SchemaTree[]): SchemaTree[][] =>
    path.at(-1)!.children.map((child) => [...path, child])
  const leavesOf = (path: SchemaTree[]): ParquetColumn['leaves'] =>
    path.at(-1)!.children.length > 0 ? below(path).flatMap(leavesOf) : [{ index: count++, path }]
  const columnsOf = (path: SchemaTree[]): ParquetColumn[] => {
    const node = path.at(-1)!
    const kind = kindOf(node)
    if (kind !== 'nested' && node.children.length > 0) return below(path).flatMap(columnsOf)
    return [{ name: node.path.join('.'), path, leaves: leavesOf(path), kind }]
  }
  return below([parquetSchema({ schema: schema as SchemaElement[] })]).flatMap(columnsOf)
}

function kindOf(node: SchemaTree): ParquetColumn['kind'] {
  const { repetition_type, converted_type, logical_type, type } = node.element
  const annotations = `${converted_type} ${logical_type?.type}`
  if (repetition_type === 'REPEATED' || /LIST|MAP|VARIANT/.test(annotations)) return 'nested'
  if (holdsNumbers(node)) return 'numbers'
  return type === 'BYTE_ARRAY' ? 'bytes' : 'other'
}

/**
 * Yields a column's value for each row of a group, in runs. A missing value is `null`. With
 * `packPoints`, a run of simple geometries may come as `PackedPoints`.
 */
export function* readValues(
  file: RandomAccess,
  group: RowGroup,
  column: ParquetColumn,
  packPoints = false,
): Generator<ArrayLike<unknown>> {
  const { kind, path } = column
  if (kind === 'nested') return yield assemble(file, group, column)
  const decodePlain = packPoints && kind === 'bytes' ? PackedPoints.decode : undefined
  for (const page of readPages(file, flatChunk(group, column), path, toValues(path), decodePlain)) {
    const { values, indices, definitions } = page
    if (!indices && !definitions) yield values
    else if (!(values instanceof PackedPoints)) yield spread(page, path)
    else yield values.withNulls(definitions!, getMaxDefinitionLevel(path))
  }
}

/** The same for a column of the kind `'numbers'`, as doubles. A missing value is NaN. */
export function* readNumbers(
  file: RandomAccess,
  group: RowGroup,
  column: ParquetColumn,
): Generator<Float64Array> {
  const { path } = column
  for (const page of readPages(file, flatChunk(group, column), path, toNumbers(path))) {
    const { length, indices, definitions } = page
    const values = page.values as Float64Array
    if (!indices && !definitions) {
      yield values
      continue
    }
    // This repeats `spread`, which is several times slower once it has seen arrays of other types.
    const defined = getMaxDefinitionLevel(path)
    const numbers = new Float64Array(length)
    for (let i = 0, next = 0; i < length; i++) {
      if (definitions && definitions[i] !== defined) numbers[i] = NaN
      else numbers[i] = values[indices ? indices[next++] : next++]
    }
    yield numbers
  }
}

/** The chunk of a column that must have one value for each row. */
function flatChunk({ chunks, rows }: RowGroup, { leaves }: ParquetColumn): Chunk {
  const chunk = chunks[leaves[0].index]
  if (chunk.values === rows) return chunk
  throw new Error(`its footer claims ${chunk.values} values for ${rows} rows`)
}

/** The values of a page, with its nulls in their places. */
function spread({ length, values, indices, definitions }: Page, path: SchemaTree[]): unknown[] {
  const slots = new Array(length)
  const defined = getMaxDefinitionLevel(path)
  for (let i = 0, next = 0; i < slots.length; i++) {
    if (definitions && definitions[i] !== defined) slots[i] = null
    else slots[i] = values[indices ? indices[next++] : next++]
  }
  return slots
}

/** The lists, maps or variants of all the rows of a group. */
function assemble(file: RandomAccess, group: RowGroup, column: ParquetColumn): ArrayLike<unknown> {
  const node = column.path.at(-1)!
  // hyparquet assembles columns at the top of the schema, so the structs around this one are hidden.
  const hiddenLevels = getMaxDefinitionLevel(column.path.slice(0, -1))
  const byLeaf = new Map<string, DecodedArray>()
  for (const { index, path } of column.leaves) {
    if (group.chunks[index].values > MAX_LIST_VALUES) {
      const limit = `the lists of a row group claim over ${MAX_LIST_VALUES} values`
      throw new ParquetLimit(`${limit}; write it with smaller row groups`)
    }
    const shown = [path[0], ...path.slice(column.path.length - 1)]
    const defined = getMaxDefinitionLevel(path)
    // hyparquet decodes a variant from its raw bytes.
    const isVariant = path.some(({ element }) => element.logical_type?.type === 'VARIANT')
    const isRaw = isVariant && !path.at(-1)!.element.converted_type
    const convert = isRaw ? (stored: DecodedArray): DecodedArray => stored : toValues(path)
    const rows: unknown[] = []
    for (const page of readPages(file, group.chunks[index], path, convert)) {
      const { length, values, indices, definitions, repetitions = [] } = page
      const levels = Array.from({ length }, (_, i) =>
        Math.max(0, (definitions?.[i] ?? defined) - hiddenLevels),
      )
      const present = indices ? Array.from(indices, (i) => values[i]) : values
      assembleLists(rows, levels, repetitions as number[], present as DecodedArray, shown)
    }
    if (rows.length !== group.rows) throw new Error('a column of lists has too few or many rows')
    byLeaf.set(path.at(-1)!.path.join('.'), rows)
  }
  assembleNested(byLeaf, node, PARSERS)
  return byLeaf.get(node.path.join('.'))!
}
