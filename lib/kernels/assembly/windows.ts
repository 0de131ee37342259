// Finds the window of each point in a run, as `Tiling.locate` does in geometry/plane.ts and
// geometry/sphere.ts, and its grid cell within that window.

import { COLUMNS, GRID_CELLS, ROWS, U_OFFSETS, US, V_OFFSETS, VS } from './memory'
import { longitudeInTurns, sinAtLeast } from './sphere'
import { loadXs, loadYs, multiplyAdd, toIntegers } from './vectors'

export function locateInPlane(
  count: i32,
  scale: f64,
  rotated: bool,
  side: f64,
  shiftU: f64,
  shiftV: f64,
): void {
  const scales = f64x2.splat(scale)
  const sides = f64x2.splat(side)
  const shiftsU = f64x2.splat(shiftU)
  const shiftsV = f64x2.splat(shiftV)
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    const x = f64x2.mul(loadXs(at), scales)
    const y = f64x2.mul(loadYs(at), scales)
    split(f64x2.add(rotated ? f64x2.add(x, y) : x, shiftsU), sides, COLUMNS + at, US + at)
    split(f64x2.add(rotated ? f64x2.sub(x, y) : y, shiftsV), sides, ROWS + at, VS + at)
  }
}

/** `scale` turns degrees into bands, and `height` bands into radians. */
export function locateInBands(
  count: i32,
  scale: f64,
  height: f64,
  colatitudeRounding: f64,
  side: f64,
  shiftU: f64,
  shiftV: f64,
): void {
  const scales = f64x2.splat(scale)
  const heights = f64x2.splat(height)
  const equator = f64x2.splat((2 * Math.PI) / height)
  const rounding = f64x2.splat(colatitudeRounding)
  const sides = f64x2.splat(side)
  const shiftsU = f64x2.splat(shiftU)
  const shiftsV = f64x2.splat(shiftV)
  const zero = f64x2.splat(0)
  // Each point waits on a long chain of operations. In short loops the processor overlaps more chains.
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    const row = split(multiplyAdd(loadYs(at), scales, shiftsV), sides, ROWS + at, VS + at)
    const south = f64x2.sub(row, shiftsV)
    const bands = f64x2.pmax(zero, f64x2.pmax(south, f64x2.sub(f64x2.splat(-1), south)))
    const colatitude = f64x2.sub(f64x2.splat(Math.PI / 2), f64x2.mul(bands, heights))
    v128.store(COLUMNS + at, f64x2.add(f64x2.pmax(zero, colatitude), rounding))
  }
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    v128.store(COLUMNS + at, f64x2.ceil(f64x2.mul(sinAtLeast(v128.load(COLUMNS + at)), equator)))
  }
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    const columns = v128.load(COLUMNS + at)
    const along = multiplyAdd(longitudeInTurns(loadXs(at)), columns, shiftsU)
    const column = split(along, sides, COLUMNS + at, US + at)
    v128.store(COLUMNS + at, f64x2.sub(column, v128.and(columns, f64x2.ge(column, columns))))
  }
}

/** Stores the whole part of a position in windows, and the rest in radii. It returns the whole part. */
function split(position: v128, sides: v128, wholes: usize, rests: usize): v128 {
  const whole = f64x2.floor(position)
  v128.store(wholes, whole)
  v128.store(rests, f64x2.mul(f64x2.sub(position, whole), sides))
  return whole
}

/** `scale` turns radii into cells, of which a window has `resolution` along each side. */
export function locateGridCells(count: i32, scale: f64, resolution: f64): void {
  const scales = f64x2.splat(scale)
  const last = f64x2.splat(resolution - 1)
  for (let at: usize = 0; at < usize(8 * count); at += 32) {
    const columns = toIntegers(
      cellAlong(US + at, scales, last, U_OFFSETS + at),
      cellAlong(US + at + 16, scales, last, U_OFFSETS + at + 16),
    )
    const rows = toIntegers(
      cellAlong(VS + at, scales, last, V_OFFSETS + at),
      cellAlong(VS + at + 16, scales, last, V_OFFSETS + at + 16),
    )
    v128.store(GRID_CELLS + at / 2, v128.or(spreadBits(columns), i32x4.shl(spreadBits(rows), 1)))
  }
}

function cellAlong(positions: usize, scales: v128, last: v128, offsets: usize): v128 {
  const position = f64x2.mul(v128.load(positions), scales)
  const cell = f64x2.pmin(f64x2.floor(position), last)
  v128.store(offsets, f64x2.sub(position, cell))
  return cell
}

/** Moves bit i to bit 2i, as in geometry/morton.ts. */
function spreadBits(x: v128): v128 {
  x = v128.and(v128.or(x, i32x4.shl(x, 8)), i32x4.splat(0x00ff00ff))
  x = v128.and(v128.or(x, i32x4.shl(x, 4)), i32x4.splat(0x0f0f0f0f))
  x = v128.and(v128.or(x, i32x4.shl(x, 2)), i32x4.splat(0x33333333))
  return v128.and(v128.or(x, i32x4.shl(x, 1)), i32x4.splat(0x55555555))
}
