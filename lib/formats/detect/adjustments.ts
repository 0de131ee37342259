// Finds what a longitude or latitude needs besides its own number: a scale or a hemisphere in its
// heading, and the columns that hold its minutes, seconds or hemisphere.

import { readHemisphere } from '../numbers/angles.js'
import type { Adjustment } from '../numbers/parse-number.js'
import { presentValues, type Choice, type SampleColumn } from './columns.js'
import { roleOf, wordsOf } from './names.js'

/** For each axis, the headings that can only be its hemisphere, as lower-case letters alone. */
const HEMISPHERE_NAMES = [
  /^(?:ew|we|eorw|eastwest)(?:ind|indicator)?$/,
  /^(?:ns|sn|nors|northsouth)(?:ind|indicator)?$/,
]
const HEMISPHERE_WORDS = /(?:dir|direction|ref|hem|hemi|hemisphere|ind|indicator|ns|ew|h)$/
const NEGATIVE_WORDS = [/^(?:w|west|oeste|ouest)$/, /^(?:s|south|sur|sul|sud)$/]
const POSITIVE_WORDS = [/^(?:e|east)$/, /^(?:n|north)$/]
const SUBDIVISIONS = [/^(?:m|min|mins|minutes?)$/, /^(?:s|sec|secs|seconds?)$/]

/** The adjustments of a longitude and a latitude in these two columns. */
export function findAdjustments(
  indices: readonly number[],
  columns: readonly SampleColumn[],
): Pick<Choice, 'adjustments' | 'companions' | 'provisional'> {
  const companions: number[] = []
  const positionOf = (index: number): number => indices.length + companions.push(index) - 1
  const subdivisions = indices.map((index) => findSubdivisions(index, columns))
  // In NMEA and its exports, each coordinate is followed by its hemisphere under any heading.
  const next = indices.map((index, axis) => Math.max(index, ...subdivisions[axis]) + 1)
  const followed = next.every((at, axis) => at < columns.length && holdsLetters(columns[at], axis))
  let provisional = false

  const adjustments = indices.map((index, axis) => {
    const adjustment: Adjustment = {}
    const name = String(columns[index].name)
    const numbers = presentValues(columns[index]).map((value) => parseFloat(String(value)))
    const power = /(?:[a-z]E|[\W_][eE]|(?:lat|lon|lng|long|tude)e)([5-7])$/i.exec(name)?.[1]
    // Converted values sometimes keep the heading of the integers that they came from.
    if (power && 2 * numbers.filter((n) => Math.abs(n % 1) > 0).length <= numbers.length) {
      adjustment.divisor = 10 ** Number(power)
    }
    if (subdivisions[axis].length > 0) adjustment.subdivisions = subdivisions[axis].map(positionOf)

    const named = columns.filter((column) => namesHemisphere(String(column.name), name, axis))
    const usable = named.find((each) => holdsLetters(each, axis) || isEmpty(each))
    if (followed) adjustment.hemisphere = positionOf(next[axis])
    else if (usable) adjustment.hemisphere = positionOf(columns.indexOf(usable))

    const partner = String(columns[indices[1 - axis]].name)
    const negative = headingIsNegative(name, partner, axis)
    // Values that are all negative have their sign already.
    if (negative && !(numbers.length > 0 && numbers.every((n) => n < 0))) adjustment.negate = true
    provisional ||= negative || followed || power !== undefined || named.length > 0
    return adjustment
  })
  const needed = adjustments.some((adjustment) => Object.keys(adjustment).length > 0)
  return needed ? { adjustments, companions, provisional } : { provisional }
}

/** The columns `LatM` and `LatS` for `LatD`, or `lat_min` for `lat_deg`. */
function findSubdivisions(index: number, columns: readonly SampleColumn[]): number[] {
  const prefix = /^(.+?)(?:d|deg|degs|degrees?)$/.exec(lettersOf(columns[index].name))?.[1]
  if (!prefix) return []
  // Beside a fractional `lat_deg`, `lat_min` is a minimum and `lat_m` is in metres.
  if (presentValues(columns[index]).some((value) => /[.,]\d*[1-9]/.test(String(value)))) return []
  const [minutes, seconds] = SUBDIVISIONS.map((suffix) =>
    columns.findIndex(({ name }) => {
      const letters = lettersOf(name)
      return letters.startsWith(prefix) && suffix.test(letters.slice(prefix.length))
    }),
  )
  return minutes < 0 ? [] : seconds < 0 ? [minutes] : [minutes, seconds]
}

function namesHemisphere(name: string, coordinate: string, axis: number): boolean {
  const letters = lettersOf(name)
  if (HEMISPHERE_NAMES[axis].test(letters) || /^hemisph/.test(letters)) return true
  if (name === coordinate || !HEMISPHERE_WORDS.test(letters)) return false
  // `pickup_lat_dir` belongs to `pickup_lat`, and `lat_dir` to `latitude`.
  const own = letters.replace(HEMISPHERE_WORDS, '')
  if (own === lettersOf(coordinate)) return true
  const role = roleOf(own)
  return role?.family === 'degrees' && role.axis === axis
}

/** Whether a heading such as `Latitude (°S)` or `lon_west` puts all its values south or west. */
function headingIsNegative(name: string, partner: string, axis: number): boolean {
  const words = wordsOf(name)
  // The S of `s_lat, s_lon` is part of both names, and `south_lat` is the edge of a box.
  const shared = wordsOf(partner)
  const later = words.slice(1).filter((word) => !shared.includes(word))
  // `Latitude (N/S)` and `Longitude (W negative)` describe signed values.
  if (later.some((word) => POSITIVE_WORDS[axis].test(word) || /^(?:neg|minus)/.test(word))) {
    return false
  }
  // O is west in the languages that say "longitud" or "longitude", and east in the others.
  if (axis === 0 && later.includes('o') && /longitud/i.test(name)) return true
  return later.some((word) => NEGATIVE_WORDS[axis].test(word))
}

/** Whether most of a column's values are hemispheres of this axis, and none is of the other. */
function holdsLetters(column: SampleColumn, axis: number): boolean {
  const axes = presentValues(column).map((value) => readHemisphere(value)?.axis)
  return 2 * axes.filter((each) => each === axis).length > axes.length && !axes.includes(1 - axis)
}

function isEmpty(column: SampleColumn): boolean {
  return presentValues(column).length === 0
}

function lettersOf(name: string | number): string {
  return String(name)
    .toLowerCase()
    .replace(/[^a-z]/g, '')
}
