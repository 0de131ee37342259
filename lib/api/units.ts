/** Reads quantities that are written with a unit, such as `'500m'`, `'16MiB'` and `'1h'`. */

const METRES_PER_UNIT = new Map(
  Object.entries({ m: 1, km: 1e3, mi: 1609.344, ft: 0.3048, nmi: 1852 }),
)
const BYTES_PER_UNIT = new Map(
  Object.entries({ '': 1, b: 1, kb: 1e3, mb: 1e6, gb: 1e9, kib: 1024, mib: 2 ** 20, gib: 2 ** 30 }),
)

/** The first name of each unit is the one that is written. */
const TIME_UNITS: [ms: number, names: string][] = [
  [604_800_000, 'w week weeks'],
  [86_400_000, 'd day days'],
  [3_600_000, 'h hr hour hours'],
  [60_000, 'm min minute minutes'],
  [1000, 's sec second seconds'],
  [1, 'ms'],
]
const MS_PER_UNIT = new Map(
  TIME_UNITS.flatMap(([ms, names]) => names.split(' ').map((name) => [name, ms] as const)),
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

/** A length of time in milliseconds, or NaN if the text is not one. */
export function parseDuration(text: string): number {
  if (text === '0') return 0
  // Many programs write a month as 1M, which must not pass for a minute.
  return /M\s*$/.test(text) ? NaN : parseQuantity(text, MS_PER_UNIT)
}

/** Writes a length of time in the largest unit that divides it: hours at most, unless `inDays`. */
export function formatDuration(ms: number, inDays: boolean): string {
  const [size, names] = TIME_UNITS.slice(inDays ? 1 : 2).find(([size]) => ms % size === 0)!
  return `${ms / size}${names.split(' ')[0]}`
}

function parseQuantity(text: string, units: Map<string, number>): number {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*([a-z]*)$/i.exec(text.trim())
  const unit = match ? units.get(match[2].toLowerCase()) : undefined
  return match && unit ? Number((Number(match[1]) * unit).toPrecision(SIGNIFICANT_DIGITS)) : NaN
}
