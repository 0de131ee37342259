/**
 * Writes a list of positions as short text, in Google's encoded polyline format. Each coordinate is
 * rounded to a multiple of `step`. Its difference from the one before is then written five bits to a
 * character, with the sign in the lowest bit.
 *
 * It uses arithmetic in place of bitwise operators, so a coordinate may be up to 2⁵⁰ steps from zero.
 */

/** The character for zero. No character from here on has a meaning in HTML. */
const FIRST_CODE = 63
/** A character holds a digit in this base, plus the base itself if more digits follow. */
const BASE = 32

export function encodePolyline(coords: ArrayLike<number>, step: number): string {
  const codes: number[] = []
  const previous = [0, 0]
  for (let at = 0; at < coords.length; at++) {
    const rounded = Math.round(coords[at] / step)
    const difference = rounded - previous[at % 2]
    previous[at % 2] = rounded
    let rest = difference < 0 ? -2 * difference - 1 : 2 * difference
    for (; rest >= BASE; rest = Math.floor(rest / BASE)) {
      codes.push(FIRST_CODE + BASE + (rest % BASE))
    }
    codes.push(FIRST_CODE + rest)
  }
  return new TextDecoder().decode(new Uint8Array(codes))
}

export function decodePolyline(text: string, step: number): Float64Array {
  const coords = new Float64Array(text.length)
  const previous = [0, 0]
  let length = 0
  for (let at = 0, value = 0, unit = 1; at < text.length; at++) {
    const digit = text.charCodeAt(at) - FIRST_CODE
    value += unit * (digit % BASE)
    unit *= BASE
    if (digit >= BASE) continue
    previous[length % 2] += value % 2 === 1 ? -(value + 1) / 2 : value / 2
    coords[length] = step * previous[length % 2]
    length++
    value = 0
    unit = 1
  }
  return coords.slice(0, length)
}
