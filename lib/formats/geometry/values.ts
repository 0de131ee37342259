// Reads values that hold whole points. A geometry is well-known text (WKT), well-known binary as bytes
// or in hexadecimal, or GeoJSON as an object or as text, and its format fixes the order of its coordinates.
// A pair is an array or a text of two numbers, whose order has to be known from elsewhere.

import { show } from '../../errors.js'
import type { Collector } from '../collector.js'
import type { Fault } from '../fault.js'
import { isObject, parseJson } from '../json/parse.js'
import { readAngle } from '../numbers/angles.js'
import { isMissing, type Notation } from '../numbers/parse-number.js'
import type { Column } from '../settings.js'
import { looksLikePair, splitPair } from './pairs.js'
import { isInDegrees } from './systems.js'
import { GEOMETRY_TYPES, readWkb, type Geometry } from './wkb.js'

const WKT = new RegExp(
  String.raw`^(?:SRID=(\d+);\s*)?(${GEOMETRY_TYPES.join('|')})\s*(?:(?:ZM?|M)\s*)?(?:EMPTY$|\((.*)\)$)`,
  'is',
)
/** A point takes 21 bytes, which makes it too long to be mistaken for an ordinary number. */
const HEX_WKB = /^(?:\\x|0x)?(0[01][\da-f]{40,})$/i
const PLAIN: Notation = { decimal: '.', geographic: false }
const DEGREES: Notation = { geographic: true }

/** The type of a geometry in upper case, or `undefined` for any other value. */
export function geometryKind(value: unknown): string | undefined {
  return asGeometry(value)?.type.toUpperCase()
}

export function holdsPoints(value: unknown): boolean {
  return geometryKind(value)?.endsWith('POINT') ?? false
}

/** Whether a value is WKT or a GeoJSON object, rather than a geometry encoded in a string. */
export function isPlainGeometry(value: unknown): boolean {
  return typeof value === 'string' ? WKT.test(value.trim()) : isObject(value)
}

/** The reference system that a geometry names. GeoJSON is in WGS 84 unless it says otherwise. */
export function systemOf(value: unknown): number | undefined {
  return asGeometry(value)?.srid
}

export function geometryInDegrees(value: unknown): boolean {
  return isInDegrees(systemOf(value))
}

/** Whether a value plainly holds two coordinates without being a geometry. */
export function isPair(value: unknown): boolean {
  if (typeof value === 'string') return looksLikePair(value.trim())
  if (!Array.isArray(value) || value.length < 2 || value.length > 3) return false
  return value.every((each) => typeof each === 'number')
}

/**
 * Adds all the points of a value. If one of them has a fault, it adds none and returns that.
 * `yFirst` gives the order of a pair.
 */
export function addGeometry(
  value: unknown,
  column: Column,
  out: Collector,
  yFirst = false,
): Fault | void {
  const found = positionsOf(value, yFirst)
  if ('problem' in found) return { ...found, column }
  const { positions, notation = PLAIN } = found
  if (positions.length === 0) out.missing++
  const { length, missing } = out
  const { dimensions } = out.settings
  for (const position of positions) {
    const whole = Array.isArray(position) && position.length >= dimensions
    const problem = whole ? '' : `${show(position)} is not a position of ${dimensions} coordinates`
    const fault: Fault | void = whole
      ? out.add(position, [column], notation)
      : { code: 'UDC_INVALID_POINT', problem, column, value: position }
    if (fault) {
      out.truncate(length)
      out.missing = missing
      return fault
    }
  }
}

function positionsOf(
  value: unknown,
  yFirst: boolean,
): { positions: unknown[]; notation?: Notation } | Fault {
  if (value === null || value === undefined) return { positions: [] }
  if (Array.isArray(value)) {
    if (value.length === 0) return { positions: [] }
    return { positions: [yFirst && value.length > 1 ? [value[1], value[0]] : value] }
  }
  const geometry = asGeometry(value)
  if (geometry) return /point$/i.test(geometry.type) ? geometry : unsupportedGeometry(geometry.type)
  if (typeof value === 'string') {
    const text = value.trim()
    if (isMissing(text) || /^(?:\(\s*,?\s*\)|\[\s*\]|\{\s*\})$/.test(text)) return { positions: [] }
    const pair = splitPair(text)
    if (!pair) return notAPoint(text)
    // A hemisphere shows which of the two a value is, whatever order was expected.
    const firstAxis = readAngle(pair[0])?.axis ?? (yFirst ? 1 : 0)
    return { positions: [firstAxis === 1 ? pair.reverse() : pair], notation: DEGREES }
  }
  const type = isObject(value) && value.type
  const known = typeof type !== 'string' || type === 'Point' || type === 'MultiPoint'
  return known ? notAPoint(value) : unsupportedGeometry(type)
}

function asGeometry(value: unknown): Geometry | undefined {
  if (value instanceof Uint8Array) return readWkb(value)
  if (typeof value !== 'string') return fromGeoJson(value)
  const text = value.trim()
  if (text[0] === '{') return fromJsonText(text)
  const hex = text.length > 40 ? HEX_WKB.exec(text)?.[1] : undefined
  if (hex) return hex.length % 2 === 0 ? readWkb(Buffer.from(hex, 'hex')) : undefined
  // Most text fails this test, which saves compiling the pattern of WKT at every start.
  return ')Yy'.includes(text.at(-1) ?? ' ') ? fromWkt(text) : undefined
}

function fromGeoJson(value: unknown): Geometry | undefined {
  if (!isObject(value) || !('coordinates' in value || 'geometries' in value)) return undefined
  const { type, coordinates } = value
  if (typeof type !== 'string' || !GEOMETRY_TYPES.includes(type)) return undefined
  const empty = coordinates === null || (Array.isArray(coordinates) && coordinates.length === 0)
  const several = type === 'MultiPoint' && Array.isArray(coordinates)
  return { type, srid: 4326, positions: empty ? [] : several ? coordinates : [coordinates] }
}

/** Reads GeoJSON, or an object such as `{"lat": 48.1, "lon": 11.5}`, from the text of a cell. */
function fromJsonText(text: string): Geometry | undefined {
  // Python prints its dictionaries with single quotes.
  const value = parseJson(text.includes('"') ? text : text.replaceAll("'", '"'))
  if (!isObject(value)) return undefined
  const geometry = fromGeoJson(value.type === 'Feature' ? value.geometry : value)
  if (geometry) return geometry
  const lon = value.lon ?? value.lng ?? value.longitude
  const lat = value.lat ?? value.latitude
  if (lon === undefined || lat === undefined) return undefined
  return { type: 'Point', srid: 4326, positions: [[lon, lat]] }
}

function fromWkt(text: string): Geometry | undefined {
  const match = WKT.exec(text)
  if (!match) return undefined
  const [, code, type, body] = match
  const srid = code === undefined ? undefined : Number(code)
  if (body === undefined || !/point$/i.test(type)) return { type, srid, positions: [] }
  const parts = body.split(',').map((part) => part.trim().replace(/^\((.*)\)$/s, '$1'))
  // A point with a comma in it is malformed. Its whole text is kept, so that the error can show it.
  if (/^point/i.test(type) && parts.length > 1) return { type, srid, positions: [text] }
  return { type, srid, positions: parts.map((part) => part.trim().split(/\s+/)) }
}

function notAPoint(value: unknown): Fault {
  return { code: 'UDC_INVALID_POINT', problem: `${show(value)} is not a point`, value }
}

export function unsupportedGeometry(kind: string): Fault {
  const problem = `a geometry of type ${show(kind)} is not read, only Point and MultiPoint`
  return { code: 'UDC_UNSUPPORTED_INPUT', problem, value: kind }
}
