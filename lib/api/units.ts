/** Reads quantities that are written with a unit, such as `'500m'` and `'16MiB'`. */

const METRES_PER_UNIT = new Map(
  Object.entries({ m: 1, km: 1e3, mi: 1609.344, ft: 0.3048, nmi: 1852 }),
)
const BYTES_PER_UNIT = new Map(
  Object.entries({ '': 1, b: 1, kb: 1e3, mb: 1e6, gb: 1e9, kib: 1024, mib: 2 ** 20, gib: 2 ** 30 }),
)

/** A double holds 15 decimal digits exactly. Rounding to them makes 1.1 km equal to 1100 m. */
const SIGNIFICANT_DIGITS = 15

/** A distance in metres, or NaN if the text is not a distance. */
export function parseMetres(text: string): number {
  return parseQuantity(text, METRES_PER_UNIT)
}

/** A size in whole bytes, or NaN if the text is not a size. */
export function parseBytes(text: string): number {
  return Math.floor(parseQuantity(text, BYTES_PER_UNIT))
}

function parseQuantity(text: string, units: Map<string, number>): number {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*([a-z]*)$/i.exec(text.trim())
  const unit = match ? units.get(match[2].toLowerCase()) : undefined
  return match && unit ? Number((Number(match[1]) * unit).toPrecision(SIGNIFICANT_DIGITS)) : NaN
}
