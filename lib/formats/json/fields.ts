// Finds the coordinates in a JSON record.

import { show } from '../../errors.js'
import { chooseCoordinates } from '../detect/choose.js'
import type { Choice } from '../detect/columns.js'
import { interpret, interpretUnnamed } from '../detect/interpret.js'
import { findName, halvesOfCell, namedCandidates } from '../detect/names.js'
import { chooseColumns, type Fault } from '../fault.js'
import { geometryKind, isPlainGeometry } from '../geometry/values.js'
import type { JsonFields } from '../layout.js'
import type { Column, ReadSettings } from '../settings.js'
import { isObject } from './parse.js'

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
  if (columns) return givenFields(record, settings)
  if (isFeature(record) || geometryKind(record)) {
    const geometry = isFeature(record) ? record.geometry : record
    const sample = [{ name: 'geometry', values: [geometry] }]
    const geographic = geometryKind(geometry)
      ? interpret([0], sample, settings).geographic
      : dimensions === 2
    return { columns: ['geometry'], dimensions, geographic }
  }
  if (Array.isArray(record)) {
    if (record.length < dimensions) return undefined
    if (record.length > dimensions) {
      const problem =
        `an array of ${record.length} values is no point of ${dimensions} coordinates; set ` +
        `the option dimensions (--dimensions) or, counting from 0, ${chooseColumns(dimensions)}`
      return { code: 'UDC_AMBIGUOUS_INPUT', problem, option: 'dimensions', value: record }
    }
    const indices = [...record.keys()]
    const paths = indices.map((index) => [index])
    // One record is too little to overrule the order that arrays have in GeoJSON.
    const choice = interpretUnnamed(indices, sampleOf(record, paths), {
      ...settings,
      separateRecords: true,
    })
    return fieldsOf(choice, paths, settings)
  }
  const leaves = leavesOf(record)
  const choice = chooseCoordinates(sampleOf(record, leaves), settings)
  if (!choice) return undefined
  return 'problem' in choice ? withAdviceOnKeys(choice) : fieldsOf(choice, leaves, settings)
}

/** Whether a record shows a point by the best kind of evidence. It is quicker than `findFields`. */
export function hasPlainPoint(record: unknown, settings: ReadSettings): boolean {
  if (settings.columns) return givenPaths(record, settings.columns) !== undefined
  if (isFeature(record) || geometryKind(record)) return true
  if (Array.isArray(record)) return record.length >= settings.dimensions
  const leaves = leavesOf(record)
  const names = leaves.map((path) => path.join('.'))
  if (namedCandidates(names, settings.dimensions).length > 0) return true
  return leaves.some((path) => {
    const value = valueAt(record, path)
    return isPlainGeometry(value) && geometryKind(value)
  })
}

function givenFields(record: unknown, settings: ReadSettings): JsonFields | undefined {
  const paths = givenPaths(record, settings.columns!)
  if (!paths) {
    const halves = halvesOfCell(settings.columns)
    const [path] = (halves && givenPaths(record, halves.columns)) ?? []
    const inText = path && typeof valueAt(record, path) === 'string'
    return inText ? givenFields(record, { ...settings, ...halves }) : undefined
  }
  // The other fields may hold a hemisphere.
  const all = [...paths, ...leavesOf(record)]
  return fieldsOf(interpret([...paths.keys()], sampleOf(record, all), settings), all, settings)
}

function givenPaths(record: unknown, columns: readonly Column[]): string[][] | undefined {
  const paths = columns.map(
    (column) =>
      resolvePath(record, String(column)) ??
      (isFeature(record) ? resolvePath(record, `properties.${column}`) : undefined),
  )
  return paths.every((path) => path !== undefined) ? paths : undefined
}

function nameOf(path: Column[]): Column {
  return path.length === 1 ? path[0] : path.join('.')
}

/** A record as a sample of one row. */
function sampleOf(record: unknown, paths: Column[][]): { name: Column; values: unknown[] }[] {
  return paths.map((path) => ({ name: nameOf(path), values: [valueAt(record, path)] }))
}

function fieldsOf(
  { indices, companions, ...notation }: Choice,
  all: Column[][],
  { dimensions }: ReadSettings,
): JsonFields {
  const paths = indices.map((index) => all[index])
  const columns = paths.map(nameOf)
  return {
    ...notation,
    paths,
    companions: companions?.map((index) => all[index]),
    columns,
    dimensions,
  }
}

/** Many points under sibling keys are most likely records that are keyed by their ids. */
function withAdviceOnKeys(fault: Fault): Fault {
  const sets = fault.value as string[][]
  if (sets.length < 3) return fault
  const [first, ...others] = sets.map(([name]) => String(name).split('.'))
  const depth = first.findIndex((key, i) => others.some((path) => path[i] !== key))
  if (depth < 0 || depth === first.length - 1) return fault
  const path = show([...first.slice(0, depth), '*'].join('.'))
  const problem = `${fault.problem}. To read them all, set the option records (--records) to ${path}`
  return { ...fault, problem }
}
