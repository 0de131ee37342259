// Finds the lattice cell of each point in a run, as `locate` does in geometry/lattice.ts and
// geometry/rings.ts.

import { CELL_COLUMNS, CELL_ROWS, COLUMNS, ROWS, US, VS } from './memory'
import { longitudeInTurns, sinAtLeast } from './sphere'
import { loadXs, loadYs, multiplyAdd } from './vectors'

// The next two leave each point's place on the lattice's plane where its cell will be.

/** Lays the charts of the points' windows side by side. */
export function layOutWindows(count: i32, side: f64, rowPitch: f64): void {
  const sides = f64x2.splat(side)
  const pitches = f64x2.splat(rowPitch)
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    v128.store(CELL_COLUMNS + at, multiplyAdd(v128.load(COLUMNS + at), sides, v128.load(US + at)))
    v128.store(CELL_ROWS + at, multiplyAdd(v128.load(ROWS + at), pitches, v128.load(VS + at)))
  }
}

export function scaleAndShift(count: i32, scale: f64, shiftU: f64, shiftV: f64): void {
  const scales = f64x2.splat(scale)
  const shiftsU = f64x2.splat(shiftU)
  const shiftsV = f64x2.splat(shiftV)
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    v128.store(CELL_COLUMNS + at, multiplyAdd(loadXs(at), scales, shiftsU))
    v128.store(CELL_ROWS + at, multiplyAdd(loadYs(at), scales, shiftsV))
  }
}

// The next two replace those places by their cells.

export function locateHexagons(count: i32, inverseWidth: f64, inverseHeight: f64): void {
  const perColumn = f64x2.splat(inverseWidth)
  const perRow = f64x2.splat(inverseHeight)
  const half = f64x2.splat(0.5)
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    const a = f64x2.mul(v128.load(CELL_COLUMNS + at), perColumn)
    const b = f64x2.mul(f64x2.mul(v128.load(CELL_ROWS + at), perRow), half)
    const gaps = multiplyAdd(half, gapToInteger(a), f64x2.mul(f64x2.splat(1.5), gapToInteger(b)))
    // The gaps add up to at most 1, so rounding them is the same as comparing them with ½.
    const odd = v128.and(half, f64x2.gt(gaps, half))
    const pair = f64x2.add(f64x2.nearest(f64x2.sub(b, odd)), odd)
    v128.store(CELL_COLUMNS + at, f64x2.nearest(f64x2.sub(a, odd)))
    v128.store(CELL_ROWS + at, f64x2.add(pair, pair))
  }
}

function gapToInteger(x: v128): v128 {
  const gap = f64x2.sub(x, f64x2.nearest(x))
  return f64x2.abs(gap)
}

export function locateSquares(count: i32, inverseWidth: f64): void {
  const scale = f64x2.splat(inverseWidth)
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    v128.store(CELL_COLUMNS + at, f64x2.nearest(f64x2.mul(v128.load(CELL_COLUMNS + at), scale)))
    v128.store(CELL_ROWS + at, f64x2.nearest(f64x2.mul(v128.load(CELL_ROWS + at), scale)))
  }
}

/** The arguments after `count` are the fields of `Rings`. */
export function locateInRings(
  count: i32,
  ringCount: f64,
  cap: f64,
  height: f64,
  equatorCells: f64,
  ringsPerDegree: f64,
  capInRings: f64,
): void {
  const rings = f64x2.splat(ringCount)
  const caps = f64x2.splat(cap)
  const heights = f64x2.splat(height)
  const equator = f64x2.splat(equatorCells)
  const perDegree = f64x2.splat(ringsPerDegree)
  const capRings = f64x2.splat(capInRings)
  const one = f64x2.splat(1)
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    const fromNorth = f64x2.mul(f64x2.sub(f64x2.splat(90), loadYs(at)), perDegree)
    const ring = f64x2.floor(f64x2.sub(fromNorth, capRings))
    v128.store(CELL_ROWS + at, ring)
    v128.store(CELL_COLUMNS + at, f64x2.pmin(f64x2.add(ring, one), f64x2.sub(rings, ring)))
  }
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    const fromPole = v128.load(CELL_COLUMNS + at)
    const colatitude = f64x2.pmin(multiplyAdd(fromPole, heights, caps), f64x2.splat(Math.PI / 2))
    const columns = f64x2.ceil(f64x2.mul(sinAtLeast(colatitude), equator))
    v128.store(CELL_COLUMNS + at, v128.bitselect(one, columns, f64x2.eq(fromPole, f64x2.splat(0))))
  }
  for (let at: usize = 0; at < usize(8 * count); at += 16) {
    const columns = v128.load(CELL_COLUMNS + at)
    const column = f64x2.floor(f64x2.mul(longitudeInTurns(loadXs(at)), columns))
    v128.store(CELL_COLUMNS + at, f64x2.pmin(column, f64x2.sub(columns, one)))
  }
}
