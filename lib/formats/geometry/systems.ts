// What the name or code of a coordinate reference system, or the size of a coordinate, says about
// whether coordinates are in degrees.

/** The EPSG codes of common systems in degrees, such as WGS 84, ETRS89, NAD83 and GDA2020. */
const IN_DEGREES = /CRS:?84|\b(?:4326|4979|4258|4269|4267|4283|7844|4612|6668|4490|4674|4167)$/i
/** The EPSG codes of Web Mercator, and the blocks that hold UTM zones and most national grids. */
const PROJECTED = /\b(?:3857|900913|(?:2\d|3[0-7])\d\d|(?:2\d|3[0-2])\d{3})$/

export function isInDegrees(system: unknown): boolean {
  return IN_DEGREES.test(String(system))
}

/** Whether a system is known to be projected. For a rare system, neither test is true. */
export function isProjected(system: unknown): boolean {
  return PROJECTED.test(String(system))
}

/** Whether a sketch on the sphere takes these values. Longitudes may run from 0 to 360. */
export function fitsDegrees(lon: number, lat: number): boolean {
  return Math.abs(lon) <= 360 && Math.abs(lat) <= 90
}

/** Whether a point is far from being in degrees. Equal values, as in −9999, −9999, mean "unknown". */
export function looksProjected(x: number, y: number): boolean {
  return Math.min(Math.abs(x), Math.abs(y)) > 1000 && x !== y
}
