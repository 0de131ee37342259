import { EARTH, lonLat, vector } from './worlds.js'

const gaps = (a, b) => a.map((value, axis) => Math.abs(value - b[axis]))

export const DISTANCES = {
  l2: (a, b) => Math.hypot(...gaps(a, b)),
  l1: (a, b) => gaps(a, b).reduce((sum, gap) => sum + gap),
  linf: (a, b) => Math.max(...gaps(a, b)),
  /** By the chord, which the package does not use. It is good to about 10 nm. */
  sphere: (a, b) => 2 * EARTH * Math.asin(Math.min(1, DISTANCES.l2(vector(a), vector(b)) / 2)),
}

/** The place some metres east and north of another, over a pole or the date line if need be. */
export function offset([lon, lat], east, north) {
  const [up, toEast, toNorth] = [vector([lon, lat]), vector([lon + 90, 0]), vector([lon, lat + 90])]
  return lonLat(up.map((part, i) => part + (east * toEast[i] + north * toNorth[i]) / EARTH))
}

export const csvOf = (header, points) => `${[header, ...points].join('\n')}\n`

/** Points that fill a square evenly. */
export function scatter(count, side) {
  return Array.from({ length: count }, (_, i) => [
    ((i * 0.7548776662466927) % 1) * side,
    ((i * 0.5698402909980532) % 1) * side,
  ])
}
