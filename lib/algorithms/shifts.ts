// The offsets by which the lattice and the shifting algorithms move their grids.

import { seedFraction } from '../collections/hash.js'
import { UdcError } from '../errors.js'

/** Every point is processed once per shift, so useful settings stay far below this limit. */
const MAX_SHIFTS = 4096

/** Returns every vector of integers whose entry on each axis is in [0, `sizes[axis]`). */
export function allShifts(sizes: readonly number[]): number[][] {
  const count = sizes.reduce((product, size) => product * size, 1)
  if (count > MAX_SHIFTS) {
    const message =
      `shifts 'all' with windowSize ${sizes[0]} and dimensions ${sizes.length} makes ${count} ` +
      `shifts, and the limit is ${MAX_SHIFTS}: lower windowSize or set shifts to 'random'`
    throw new UdcError('UDC_INVALID_OPTION', message, { option: 'shifts', value: 'all' })
  }
  return sizes.reduce<number[][]>(
    (shifts, size) =>
      shifts.flatMap((shift) => Array.from({ length: size }, (_, i) => [...shift, i])),
    [[]],
  )
}

/** Returns `count` independent, uniform points of the unit cube, which depend only on the seed. */
export function randomShifts(seed: number, count: number, dimensions: number): number[][] {
  return Array.from({ length: count }, (_, copy) =>
    Array.from({ length: dimensions }, (_, axis) => seedFraction(seed, copy * dimensions + axis)),
  )
}
