// Finds the geometry that a Parquet file declares, in the metadata of GeoParquet or by Parquet's own
// types GEOMETRY and GEOGRAPHY, and tells whether its reference system is in degrees.

import { isInDegrees, isProjected } from '../geometry/systems.js'
import { isObject, parseJson } from '../json/parse.js'
import type { ParquetColumn } from './columns.js'
import type { Footer } from './footer.js'

export type SystemKind = 'degrees' | 'projected' | 'unknown'

export interface DeclaredGeometry {
  name: string
  /** `'wkb'`, or the type that a native encoding holds, such as `'point'` or `'polygon'`. */
  encoding: string
  system: SystemKind
  /** Whether it is the one that the file names as its main geometry, or the only one. */
  primary: boolean
}

export function declaredGeometries(
  { metadata }: Footer,
  columns: readonly ParquetColumn[],
): DeclaredGeometry[] {
  const geo = parseJson(metadata.get('geo') ?? '')
  const found = new Map<string, Omit<DeclaredGeometry, 'primary'>>()
  for (const { name, path } of columns) {
    const type = path.at(-1)!.element.logical_type
    if (type?.type !== 'GEOMETRY' && type?.type !== 'GEOGRAPHY') continue
    // The system may be stored in the file's metadata, under a key that follows this prefix.
    const crs = type.crs?.startsWith('projjson:') ? metadata.get(type.crs.slice(9)) : type.crs
    const isDefault = type.type === 'GEOGRAPHY' || !type.crs
    found.set(name, { name, encoding: 'wkb', system: isDefault ? 'degrees' : kindOfSystem(crs) })
  }
  const described = isObject(geo) && isObject(geo.columns) ? geo.columns : {}
  for (const [name, column] of Object.entries(described)) {
    if (!isObject(column)) continue
    // A system that is left out is WGS 84, whereas `null` says that it is not known.
    const system = 'crs' in column ? kindOfSystem(column.crs) : found.get(name)?.system
    const encoding = String(column.encoding).toLowerCase()
    found.set(name, { name, encoding, system: system ?? 'degrees' })
  }
  const main = isObject(geo) ? geo.primary_column : undefined
  return [...found.values()].map((each) => ({
    ...each,
    primary: each.name === main || found.size === 1,
  }))
}

/** Reads a system given as PROJJSON, as well-known text, or by a code such as `EPSG:27700`. */
function kindOfSystem(crs: unknown): SystemKind {
  if (typeof crs === 'string') {
    if (crs.trimStart().startsWith('{')) return kindOfSystem(parseJson(crs))
    if (/PROJ(?:CS|CRS)\[/.test(crs) || isProjected(crs)) return 'projected'
    return /GEOG(?:CS|CRS)\[/.test(crs) || isInDegrees(crs) ? 'degrees' : 'unknown'
  }
  if (!isObject(crs)) return 'unknown'
  if (crs.type === 'GeographicCRS') return 'degrees'
  if (crs.type === 'ProjectedCRS') return 'projected'
  // A compound system adds a height to a horizontal one, and a bound system adds a transformation.
  const inner = Array.isArray(crs.components) ? crs.components[0] : crs.source_crs
  return kindOfSystem(inner ?? (isObject(crs.id) ? String(crs.id.code) : undefined))
}

/** Turns a native multipoint, which is a list of `{ x, y }`, into GeoJSON. Other values pass. */
export function fromNativeMultiPoint(value: unknown): unknown {
  if (!Array.isArray(value) || !isObject(value[0]) || !('x' in value[0])) return value
  const coordinates = value.map((point) => [point?.x, point?.y, point?.z])
  return { type: 'MultiPoint', coordinates }
}
