// The values that the option `keep` takes from a JSON record. A GeoJSON feature's properties count
// as its own fields.

import type { Collector } from '../collector.js'
import { geometryKind } from '../geometry/values.js'
import { FEATURE } from '../kept.js'
import type { JsonFields } from '../layout.js'
import { isFeature, resolvePath, valueAt } from './fields.js'
import { isObject, type JsonObject } from './parse.js'

/** Gives the points of a record, which have just been added, their kept values. */
export function keepRecord(record: unknown, fields: JsonFields | undefined, out: Collector): void {
  const { keep, wholeRows } = out.settings
  const own = ownFields(record)
  if (Array.isArray(keep)) {
    const valueOf = (name: string): unknown =>
      Object.hasOwn(own, name) ? own[name] : atPath([own, record], name)
    return out.endRow((index) => valueOf(String(keep[index])))
  }
  if (wholeRows) return out.endRecord(isFeature(record) ? { ...own, [FEATURE]: record } : own)
  const depth = isFeature(record) ? 2 : 1
  const isCoordinate = (name: string): boolean | undefined =>
    fields?.paths?.some((path) => path.length === depth && String(path.at(-1)) === name)
  out.endRecord(Object.fromEntries(Object.entries(own).filter(([name]) => !isCoordinate(name))))
}

function ownFields(record: unknown): JsonObject {
  if (typeof record !== 'object' || record === null || geometryKind(record)) return {}
  if (!isFeature(record)) return record as JsonObject
  const { id, properties } = record as JsonObject
  return { ...(id !== undefined && { id }), ...(isObject(properties) && properties) }
}

/** What a dotted path leads to in the first of these values that has it. */
function atPath(values: unknown[], dotted: string): unknown {
  for (const value of values) {
    const path = resolvePath(value, dotted)
    if (path) return valueAt(value, path)
  }
  return undefined
}
