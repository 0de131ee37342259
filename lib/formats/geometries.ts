// Reads values that hold whole points: well-known text (WKT), GeoJSON geometries, and arrays of
// coordinates, which GeoJSON calls positions.

import { show } from '../errors.js'
import type { Collector } from './collector.js'
import type { Fault } from './fault.js'
import { isMissing, type Notation } from './numbers/parse-number.js'
import type { Column } from './settings.js'

const KINDS =
  'Point MultiPoint LineString MultiLineString Polygon MultiPolygon GeometryCollection'.split(' ')
const WKT = new RegExp(
  String.raw`^(?:SRID=(\d+);\s*)?(${KINDS.join('|')})\s*(?:(?:ZM?|M)\s*)?(?:EMPTY$|\((.*)\)$)`,
  'is',
)
/** The EPSG codes of common systems in degrees, such as WGS 84, ETRS89, NAD83 and GDA2020. */
const IN_DEGREES = /CRS:?84|\b(?:4326|4979|4258|4269|4267|4283|7844|4612|6668|4490|4674|4167)$/i
const PLAIN: Notation = { decimal: '.', geographic: false }

export type JsonObject = Record<string, unknown>

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** The type of a WKT or GeoJSON geometry in upper case, or `undefined` for any other value. */
export function geometryKind(value: unknown): string | undefined {
  if (typeof value === 'string') return WKT.exec(value.trim())?.[2].toUpperCase()
  if (!isObject(value) || !KINDS.includes(value.type as string)) return undefined
  return 'coordinates' in value || 'geometries' in value
    ? String(value.type).toUpperCase()
    : undefined
}

export function holdsPoints(value: unknown): boolean {
  return geometryKind(value)?.endsWith('POINT') ?? false
}

/** Whether a reference system, given by its name or code, is in longitude and latitude. */
export function isInDegrees(system: unknown): boolean {
  return IN_DEGREES.test(String(system))
}

/** Whether a geometry is in degrees. GeoJSON is by default, and WKT only if its SRID says so. */
export function geometryInDegrees(value: unknown): boolean {
  return typeof value === 'string' ? isInDegrees(WKT.exec(value.trim())?.[1]) : isObject(value)
}

/** Adds all the points of a value. If one of them has a fault, it adds none and returns that. */
export function addGeometry(value: unknown, column: Column, out: Collector): Fault | void {
  const positions = positionsOf(value)
  if (!Array.isArray(positions)) return { ...positions, column }
  if (positions.length === 0) out.missing++
  const { length, missing } = out
  const { dimensions } = out.settings
  for (const position of positions) {
    const whole = Array.isArray(position) && position.length >= dimensions
    const problem = whole ? '' : `${show(position)} is not a position of ${dimensions} coordinates`
    const fault: Fault | void = whole
      ? out.add(position, [column], PLAIN)
      : { code: 'UDC_INVALID_POINT', problem, column, value: position }
    if (fault) {
      out.truncate(length)
      out.missing = missing
      return fault
    }
  }
}

function positionsOf(value: unknown): unknown[] | Fault {
  if (value === null || value === undefined) return []
  if (Array.isArray(value)) return value.length === 0 ? [] : [value]
  if (typeof value === 'string') return isMissing(value) ? [] : wktPositions(value.trim())
  if (!isObject(value) || typeof value.type !== 'string') return notAPoint(value)
  const { type, coordinates } = value
  if (type !== 'Point' && type !== 'MultiPoint') return unsupported(type)
  if (coordinates === null) return []
  if (!Array.isArray(coordinates)) return notAPoint(value)
  return type === 'Point' ? positionsOf(coordinates) : coordinates
}

function wktPositions(text: string): unknown[] | Fault {
  const match = WKT.exec(text)
  if (!match) return notAPoint(text)
  const [, , kind, body] = match
  if (!/point$/i.test(kind)) return unsupported(kind)
  if (body === undefined) return []
  const positions = body.split(',').map((part) => part.trim().replace(/^\((.*)\)$/s, '$1'))
  if (/^point/i.test(kind) && positions.length > 1) return notAPoint(text)
  return positions.map((position) => position.trim().split(/\s+/))
}

function notAPoint(value: unknown): Fault {
  return { code: 'UDC_INVALID_POINT', problem: `${show(value)} is not a point`, value }
}

function unsupported(kind: string): Fault {
  const problem = `a geometry of type ${show(kind)} is not read, only Point and MultiPoint`
  return { code: 'UDC_UNSUPPORTED_INPUT', problem, value: kind }
}
