// Reads points from well-known binary (WKB), as OGC Simple Features defines it, with the flags that
// PostGIS adds for Z, M and an SRID. A geometry is a byte-order byte, a 32-bit type and its data.

/** The types of geometry, in the order of their codes from 1. */
export const GEOMETRY_TYPES = [
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
]

const HAS_Z = 0x80000000
const HAS_M = 0x40000000
const HAS_SRID = 0x20000000
const TYPE_BITS = 0x0fffffff
/** The standard adds 1,000 to the type for Z, 2,000 for M and 3,000 for both. */
const EXTRA_COORDINATES = [0, 1, 1, 2]

export interface Geometry {
  type: string
  /** The code of the reference system, if the geometry names one. */
  srid?: number
  /** The points of a Point or MultiPoint. Other types have none here. */
  positions: unknown[]
}

/** Decodes one geometry, or gives `undefined` if the bytes are not WKB. */
export function readWkb(bytes: Uint8Array): Geometry | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const positions: number[][] = []
  let at = 0

  function readGeometry(inMultiPoint: boolean): Geometry | undefined {
    if (at + 5 > bytes.length || bytes[at] > 1) return undefined
    const littleEndian = bytes[at++] === 1
    const readInteger = (): number => view.getUint32((at += 4) - 4, littleEndian)
    const code = readInteger()
    const type = GEOMETRY_TYPES[((code & TYPE_BITS) % 1000) - 1]
    const extra = EXTRA_COORDINATES[Math.floor((code & TYPE_BITS) / 1000)]
    if (!type || extra === undefined || (inMultiPoint && type !== 'Point')) return undefined
    if (at + (code & HAS_SRID ? 8 : 4) > bytes.length) return undefined
    const srid = code & HAS_SRID ? readInteger() : undefined
    if (type === 'MultiPoint') {
      for (let left = readInteger(); left > 0; left--) if (!readGeometry(true)) return undefined
    } else if (type === 'Point') {
      const length = 2 + extra + (code & HAS_Z ? 1 : 0) + (code & HAS_M ? 1 : 0)
      if (at + 8 * length > bytes.length) return undefined
      const position = Array.from({ length }, () => view.getFloat64((at += 8) - 8, littleEndian))
      // An empty point is written with NaN for its coordinates.
      if (!position.every(Number.isNaN)) positions.push(position)
    } else {
      at = bytes.length
    }
    return { type, srid, positions }
  }

  const geometry = readGeometry(false)
  return at === bytes.length ? geometry : undefined
}
