// Reads angles that are not plain decimal numbers: `33.87S`, `W 70.66`, `48°08'15"N`, `48 8.25 N`.

const NUMBER = String.raw`(\d+(?:[.,]\d+)?)`
const AFTER_DEGREES = String.raw`(?:\s*(?:°|deg|d)\s*|\s+|[:-])`
const AFTER_MINUTES = String.raw`(?:\s*['m]\s*|\s+|[:-])`
const SECONDS = String.raw`${AFTER_MINUTES}${NUMBER}(?:\s*["s])?`
const MINUTES = String.raw`${AFTER_DEGREES}${NUMBER}(?:${SECONDS}|\s*')?`
const ANGLE = new RegExp(
  String.raw`^(?:([NSEW])\s*)?([+\u2212-])?${NUMBER}(?:${MINUTES}|\s*°)?\s*([NSEW])?$`,
)
/** Letters that no angle has. This rules out most text without compiling the large pattern. */
export const NOT_IN_ANGLES = /[a-cfh-ln-rt-zA-DF-MO-RT-VX-Z]/
const MAX_LENGTH = 60

export interface Angle {
  /** Negative to the south and to the west. */
  degrees: number
  /** The axis that its hemisphere belongs to, if it has one: 0 for longitude and 1 for latitude. */
  axis?: number
}

/** Reads an angle. It must have a degree sign or a hemisphere, or it could be a time or a date. */
export function readAngle(text: string): Angle | undefined {
  if (text.length > MAX_LENGTH || NOT_IN_ANGLES.test(text)) return undefined
  if (!/[°º˚NSEW]|deg/.test(text)) return undefined
  const plain = text
    .trim()
    .replace(/[º˚]/g, '°')
    .replace(/[′’‘´]/g, "'")
    .replace(/[″”“]|''/g, '"')
  const match = ANGLE.exec(plain)
  if (!match) return undefined
  const [, before, sign, whole, minutes, seconds, after] = match
  if (before && after) return undefined
  const parts = [whole, minutes, seconds].flatMap((part) => (part ? +part.replace(',', '.') : []))
  const magnitude = joinSexagesimal(parts)
  if (magnitude === undefined) return undefined
  const value = sign && sign !== '+' ? -magnitude : magnitude
  if (!before && !after) return { degrees: value }
  const hemisphere = readHemisphere(before ?? after)!
  const degrees = inHemisphere(value, hemisphere)
  return degrees === undefined ? undefined : { degrees, axis: hemisphere.axis }
}

/**
 * Adds up degrees, minutes and seconds, none of them negative. Only the last may have a fraction.
 * A value of exactly 60 is allowed, since rounding produces it.
 */
export function joinSexagesimal(parts: readonly number[]): number | undefined {
  const valid = parts.every(
    (part, i) =>
      part >= 0 &&
      (i === 0 || part <= 60) &&
      (Number.isInteger(part) || parts.slice(i + 1).every((rest) => rest === 0)),
  )
  return valid ? parts.reduce((sum, part, i) => sum + part / 60 ** i, 0) : undefined
}

export interface Hemisphere {
  axis: number
  negative: boolean
}

/** Reads `N`, `south`, `Western` and the like. `O` is left out: it is east in German, west in French. */
export function readHemisphere(value: unknown): Hemisphere | undefined {
  if (typeof value !== 'string') return undefined
  const word = /^\s*([nsew]|(?:north|south|east|west)(?:ern)?)\s*$/i.exec(value)?.[1]
  if (!word) return undefined
  const letter = word[0].toUpperCase()
  return { axis: 'NS'.includes(letter) ? 1 : 0, negative: 'SW'.includes(letter) }
}

/** Gives a value the sign of its hemisphere. A negative value in the north or east has no meaning. */
export function inHemisphere(value: number, { negative }: Hemisphere): number | undefined {
  if (negative) return value > 0 ? -value : value
  return value < 0 ? undefined : value
}
