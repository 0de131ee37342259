/** Writes numbers for people to read, in plots and in the command's messages. */

/** Writes 1234567 as "1,234,567". `toLocaleString` would spend time on loading a locale. */
export function formatInteger(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ',')
}

/** Writes a count with its noun, as in "1 disc" or "1,200 discs". */
export function formatCount(count: number, noun: string): string {
  return `${formatInteger(count)} ${noun}${count === 1 ? '' : 's'}`
}

/** Writes a round coordinate or length in the plane, with its thousands grouped if it is whole. */
export function formatCoordinate(value: number): string {
  return Number.isSafeInteger(value) ? formatInteger(value) : String(value)
}

/** One decimal. Rounding down gives 100% only for the whole total, and 0 of 0 is 100%. */
export function formatPercent(
  part: number,
  total: number,
  round: (value: number) => number,
): string {
  return `${(part >= total ? 100 : round((1000 * part) / total) / 10).toFixed(1)}%`
}

export function formatWeight(weight: number): string {
  return Number.isSafeInteger(weight)
    ? formatInteger(weight)
    : String(Number(weight.toPrecision(10)))
}

/** Writes a length, which on the sphere is in metres. */
export function formatLength(length: number, sphere: boolean, digits = 12): string {
  const rounded = (value: number): number => Number(value.toPrecision(digits))
  if (!sphere) return String(rounded(length))
  return length < 1000 ? `${rounded(length)} m` : `${rounded(length / 1000)} km`
}

/** A radius that was computed has many digits, so it is rounded and marked as such. */
export function formatRadius({ radius, sphere }: { radius: number; sphere: boolean }): string {
  const isRound = Number(radius.toPrecision(7)) === Number(radius.toPrecision(12))
  return isRound ? formatLength(radius, sphere) : `about ${formatLength(radius, sphere, 3)}`
}

/** Writes an angle such as "30°N". The second argument holds the letters of the two hemispheres. */
export function formatDegrees(value: number, [positive, negative]: string): string {
  return `${Math.abs(value)}°${value % 180 === 0 ? '' : value > 0 ? positive : negative}`
}
