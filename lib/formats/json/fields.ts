// Finds the coordinates in a JSON record.

import { findName, namedCandidates, saysDegrees } from '../detect/names.js'
import { chooseColumns, severalCandidates, type Fault } from '../fault.js'
import { geometryInDegrees, geometryKind, holdsPoints, isObject } from '../geometries.js'
import type { JsonFields } from '../layout.js'
import type { Column, ReadSettings } from '../settings.js'

/** How many levels of objects are searched for names. A path in an option may go deeper. */
const SEARCH_DEPTH = 4

export function isFeature(record: unknown): record is { geometry?: unknown } {
  return isObject(record) && record.type === 'Feature'
}

export function valueAt(record: unknown, path: readonly Column[]): unknown {
  let value = record
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined
    value = (value as Record<Column, unknown>)[key]
  }
  return value
}

/** The paths to a record's values, through nested objects but not into geometries. */
export function leavesOf(value: unknown, path: string[] = []): string[][] {
  if (!isObject(value) || geometryKind(value) || path.length === SEARCH_DEPTH) return [path]
  return Object.keys(value).flatMap((key) => leavesOf(value[key], [...path, key]))
}

/** The keys that a dotted path stands for in this record, whose keys may hold dots themselves. */
export function resolvePath(value: unknown, dotted: string): string[] | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  const keys = Object.keys(value)
  const parts = dotted.split('.')
  for (let count = parts.length; count > 0; count--) {
    const key = keys[findName(keys, parts.slice(0, count).join('.'))[0]]
    if (key === undefined) continue
    if (count === parts.length) return [key]
    const rest = resolvePath(valueAt(value, [key]), parts.slice(count).join('.'))
    if (rest) return [key, ...rest]
  }
  return undefined
}

/** Finds where a record keeps its point. It gives `undefined` if the record shows none. */
export function findFields(
  record: unknown,
  settings: ReadSettings,
): JsonFields | Fault | undefined {
  const { columns, dimensions } = settings
  if (columns) {
    const paths = columns.map(
      (column) =>
        resolvePath(record, String(column)) ??
        (isFeature(record) ? resolvePath(record, `properties.${column}`) : undefined),
    )
    return paths.every((path) => path !== undefined) ? fieldsAt(paths) : undefined
  }
  if (isFeature(record) || geometryKind(record)) {
    return { columns: ['geometry'], dimensions, geographic: dimensions === 2 }
  }
  if (Array.isArray(record)) {
    if (record.length === dimensions) return fieldsAt(record.map((_, index) => [index]))
    if (record.length < dimensions) return undefined
    const problem =
      `an array of ${record.length} values is no point of ${dimensions} coordinates; set ` +
      `dimensions (--dimensions) or, counting from 0, ${chooseColumns(dimensions)}`
    return { code: 'UDC_AMBIGUOUS_INPUT', problem, option: 'dimensions', value: record }
  }
  const leaves = leavesOf(record)
  const names = leaves.map((path) => path.join('.'))
  const candidates = [
    ...namedCandidates(names, dimensions).map((set) => set.map((index) => leaves[index])),
    ...leaves.filter((path) => holdsPoints(valueAt(record, path))).map((path) => [path]),
  ]
  if (candidates.length < 2) {
    // Without a point, a geometry of another type is chosen, so that the error can name the type.
    const paths =
      candidates[0] ?? leaves.filter((path) => geometryKind(valueAt(record, path))).slice(0, 1)
    return paths.length > 0 ? fieldsAt(paths) : undefined
  }
  const named = candidates.map((paths) => paths.map((path) => path.join('.')))
  return severalCandidates(named, dimensions)

  function fieldsAt(paths: Column[][]): JsonFields {
    const columns = paths.map((path) => (path.length === 1 ? path[0] : path.join('.')))
    const degrees =
      paths.length === 1 ? geometryInDegrees(valueAt(record, paths[0])) : saysDegrees(columns)
    return { paths, columns, dimensions, geographic: dimensions === 2 && degrees }
  }
}
