import { UdcError } from '../errors.js'
import { seedFraction } from '../collections/hash.js'

/** Every point is placed once for each shift, so far fewer than this are worth having. */
const MAX_SHIFTS = 4096

/** Every list of integers that has each entry below its size. */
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

/** Independent points of the unit cube. */
export function randomShifts(seed: number, count: number, dimensions: number): number[][] {
  return Array.from({ length: count }, (_, copy) =>
    Array.from({ length: dimensions }, (_, axis) => seedFraction(seed, copy * dimensions + axis)),
  )
}
