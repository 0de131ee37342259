// Finds the lists of records that lie inside a JSON value, as `data.stations` does in the answer of
// an API. A list is known by its dotted path. A path passes through arrays without naming an index,
// so `routes.stops` stands for the stops of every route, and `*` stands for every key of an object.

import { findName, namedCandidates } from '../detect/names.js'
import { list, type Fault } from '../fault.js'
import { geometryKind } from '../geometry/values.js'
import type { JsonFields } from '../layout.js'
import type { ReadSettings } from '../settings.js'
import { findFields, isFeature, valueAt } from './fields.js'
import { isObject, type JsonObject } from './parse.js'

/** The members of GeoJSON and TopoJSON whose lists are parts of one object, and are not records. */
const PART_OF_FEATURE = /^(?:properties|geometry|geometries)$/
/** Bare arrays of numbers are taken as points only under these keys. They may be a time series. */
const LIST_OF_POSITIONS = /^(?:points|positions|locations|coords)$/i
/** The names under which a wrapper keeps the centre or the extent of its list. */
const VIEW = /cent(?:er|re)|middle|view|bounds|bbox|extent|query|region|\bmap\b/i
/** How many levels of objects are searched for lists. */
const SEARCH_DEPTH = 8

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

/** What is left of a dotted path after a key, or `undefined` if the path does not start with it. */
export function pathAfter(path: string, key: string): string | undefined {
  for (const step of [key, '*']) {
    if (path === step) return ''
    if (path.startsWith(`${step}.`)) return path.slice(step.length + 1)
  }
  return undefined
}

/** What is left of a path for one element of an array, or `undefined` if it names another. */
export function pathInElement(path: string, index: number): string | undefined {
  return /^(?:\d+|\*)(?:\.|$)/.test(path) ? pathAfter(path, String(index)) : path
}

/** The values that a path leads to. Each is a list of records or a record. */
export function valuesAt(value: unknown, path: string): unknown[] {
  if (path === '') return [value]
  if (typeof value !== 'object' || value === null) return []
  const inArray = Array.isArray(value)
  return Object.entries(value).flatMap(([key, member]) => {
    const rest = inArray ? pathInElement(path, Number(key)) : pathAfter(path, key)
    return rest === undefined ? [] : valuesAt(member, rest)
  })
}

/** Whether the list at these keys is searched for points, given whether it starts with an array. */
export function maySearch(keys: readonly string[], ofArrays: boolean): boolean {
  if (keys.some((key) => PART_OF_FEATURE.test(key))) return false
  return !ofArrays || LIST_OF_POSITIONS.test(keys.at(-1)!)
}

/** Whether an element of a list has a point, or a list of points, in it. */
export function showsPoints(element: unknown, settings: ReadSettings): boolean {
  if (typeof element !== 'object' || element === null) return false
  return findFields(element, settings) !== undefined || findLists(element, settings).length > 0
}

/** The paths of the lists of points inside a value. */
export function findLists(value: unknown, settings: ReadSettings, keys: string[] = []): string[] {
  if (!isObject(value) || isFeature(value) || geometryKind(value)) return []
  if (keys.length === SEARCH_DEPTH) return []
  const paths = Object.entries(value).flatMap(([key, member]) => {
    const inner = [...keys, key]
    if (typeof member !== 'object' || member === null) return []
    if (!maySearch(inner, Array.isArray(member) && Array.isArray(member[0]))) return []
    if (!Array.isArray(member)) {
      const whole = isCollection(member) || byColumn(member as JsonObject, settings)
      return whole ? [inner.join('.')] : findLists(member, settings, inner)
    }
    const elements = member.filter((element) => typeof element === 'object' && element !== null)
    if (elements.some((element) => findFields(element, settings))) return [inner.join('.')]
    return elements.flatMap((element) => findLists(element, settings, inner))
  })
  return [...new Set(paths)]
}

/** The paths of all the arrays in a value that objects alone lead to, for an error to list. */
export function arrayPaths(value: unknown, keys: string[] = []): string[] {
  if (Array.isArray(value)) return keys.length > 0 ? [keys.join('.')] : []
  if (!isObject(value) || keys.length === SEARCH_DEPTH) return []
  return Object.entries(value).flatMap(([key, member]) => arrayPaths(member, [...keys, key]))
}

/**
 * Whether the point that was found in a value is not its own. It may be the centre or a corner of a
 * view, or the columns of one of the value's lists.
 */
export function isIncidental(found: JsonFields | Fault, lists: readonly string[] = []): boolean {
  const names = ('problem' in found ? [found.value].flat(2) : found.columns).map(String)
  return names.every((name) => VIEW.test(name) || lists.some((path) => name.startsWith(`${path}.`)))
}

export function severalLists(paths: string[]): Fault {
  const problem = `there are several lists of points, ${list(paths)}; choose one with the option records (--records)`
  return { code: 'UDC_AMBIGUOUS_INPUT', problem, option: 'records', value: paths }
}

/**
 * The records of a table that is stored by column, as in `{ "lon": [1, 2], "lat": [3, 4] }`. pandas
 * writes each column as an object whose keys are the numbers of the rows.
 */
export function byColumn(
  value: JsonObject,
  { columns, dimensions }: ReadSettings,
): JsonObject[] | Fault | undefined {
  const keys = Object.keys(value).filter((key) => isColumn(value[key]))
  if (keys.length < Math.max(2, dimensions)) return undefined
  const [set] = columns
    ? [columns.flatMap((column) => findName(keys, String(column)))]
    : namedCandidates(keys, dimensions)
  if (set?.length !== dimensions) return undefined
  const rows = set.map((index) => Object.keys(value[keys[index]] as object))
  if (rows.some((each) => each.length !== rows[0].length)) {
    const problem = `the columns ${list(set.map((index) => keys[index]))} differ in length`
    return { code: 'UDC_MALFORMED_INPUT', problem }
  }
  return rows[0].map((row) =>
    Object.fromEntries(keys.map((key) => [key, valueAt(value, [key, row])])),
  )
}

function isColumn(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  const isCell = ([key, cell]: [string, unknown]): boolean =>
    /^\d+$/.test(key) && (typeof cell !== 'object' || cell === null)
  return Object.entries(value).every(isCell)
}
