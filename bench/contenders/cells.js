import { EARTH, isGeographic, ORIGIN, RADIUS } from '../inputs.js'

/** The width and height, in a file's units, of a square whose diagonal is a disc's diameter. */
export function cellSides(form) {
  const side = Math.SQRT2 * RADIUS
  if (!isGeographic(form)) return [side, side]
  const degrees = (180 * side) / (Math.PI * EARTH)
  return [degrees / Math.cos((Math.PI * ORIGIN.lat) / 180), degrees]
}
