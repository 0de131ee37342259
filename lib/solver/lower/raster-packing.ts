/**
 * A fractional packing for a window whose points are too dense to list the discs of. It gives a
 * weight to each occupied cell of a raster, in three steps:
 *
 * 1. Give each cell a mass, which is larger where fewer cells around it are occupied.
 * 2. For every possible centre, on a finer grid, add up the mass that a disc there could hold.
 * 3. Divide each mass by the largest overload of any disc that can reach its cell.
 *
 * A disc near a border also holds weight from other windows. So its capacity of 1 is divided among
 * the windows near its centre by a fixed rule (see `fade`), and each window stays within its share.
 * The packings of adjacent windows then add up with no margin between them, and no window needs to
 * know another.
 */

import type { Task } from '../../runtime/scheduler.js'

/** The occupied cells of a square window, each holding at least one point. */
export interface Raster {
  occupied: Uint8Array
  columns: number
  rows: number
  /** The window's side, in radii. */
  side: number
  square: boolean
  /** How far a disc reaches from its centre along the rows, and across them. */
  reachU: number
  reachV: number
}

/** Centres are resolved this many times as finely as points. */
const FINER = 2
/** Discs are compared in blocks of this many centres a side. */
const BLOCK = 8
/** A window's share of a disc fades out over this many reaches on either side of its border. */
const FADE = 1.15
/** Masses are integers, so that their sums are exact. */
const UNIT = 256

/** Returns the weight of each cell, row by row. */
export function* rasterPacking(raster: Raster): Task<Float32Array> {
  const u = new Axis(raster.columns, raster.side, raster.reachU, raster.square)
  const v = new Axis(raster.rows, raster.side, raster.reachV, raster.square)
  const masses = yield* evenMasses(raster)
  const overload = yield* overloadByBlock(masses, u, v, raster.square)
  const worst = spreadWorst(overload, u, v, raster.square)
  yield
  for (let row = 0, at = 0; row < v.cells; row++) {
    const blocks = v.blockOf(row) * u.blocks
    for (let column = 0; column < u.cells; column++, at++) {
      // The last factor allows for rounding to 32 bits.
      if (masses[at] > 0) masses[at] /= worst[blocks + u.blockOf(column)] * 1.000001
    }
  }
  return masses
}

/** One direction of the grid of centres, which runs on past the window as far as a disc reaches. */
class Axis {
  readonly step: number
  readonly pad: number
  readonly centres: number
  readonly blocks: number
  /** The window's least share of a disc centred in each step. */
  readonly share: Float64Array

  constructor(
    readonly cells: number,
    side: number,
    readonly reach: number,
    square: boolean,
  ) {
    this.step = side / (FINER * cells)
    this.pad = BLOCK * Math.ceil((reach / this.step + 2) / BLOCK)
    this.centres = FINER * cells + 2 * this.pad
    this.blocks = Math.ceil(this.centres / BLOCK)
    this.share = Float64Array.from({ length: this.centres }, (_, k) => {
      const inside = Math.min(k - this.pad, FINER * cells - 1 - (k - this.pad)) * this.step
      return fade(inside / (FADE * reach), square)
    })
  }

  blockOf(cell: number): number {
    return Math.floor((FINER * cell + this.pad) / BLOCK)
  }
}

/**
 * The share of a unit disc that lies on one side of a line, when its centre is `inside` that side
 * by so much. Since fade(t) + fade(−t) = 1, the shares of two adjacent windows add up to 1.
 */
function fade(inside: number, square: boolean): number {
  const t = Math.min(Math.max(inside, -1), 1)
  return square ? (1 + t) / 2 : 0.5 + (t * Math.sqrt(1 - t * t) + Math.asin(t)) / Math.PI
}

/** How many whole steps of `unit` in u a disc can span across a gap in v. */
function span(gap: number, unit: number, u: Axis, v: Axis, square: boolean): number {
  const part = square ? 1 : Math.sqrt(Math.max(0, 1 - (gap / v.reach) ** 2))
  return Math.floor((part * u.reach) / unit)
}

/** Returns masses that even out chance gaps and clumps, so that all discs hold about the same. */
function* evenMasses({ occupied, columns, rows }: Raster): Task<Float32Array> {
  const masses = new Float32Array(occupied)
  const blurred = new Float32Array(masses.length)
  const scratch = new Float32Array(masses.length)
  for (let round = 0; round < 2; round++) {
    blur(masses, scratch, columns, rows)
    blur(scratch, blurred, rows, columns)
    for (let at = 0; at < masses.length; at++) if (occupied[at]) masses[at] /= blurred[at]
    yield
  }
  for (let at = 0; at < masses.length; at++) masses[at] = Math.ceil(UNIT * masses[at])
  return masses
}

/** Smooths each row, and writes it as a column. */
function blur(from: Float32Array, to: Float32Array, columns: number, rows: number): void {
  for (let row = 0; row < rows; row++) {
    const start = row * columns
    const last = start + columns - 1
    let [a, b, c, d] = [from[start + 1], from[start], from[start], from[start + 1]]
    for (let column = 0; column < columns; column++) {
      const ahead = start + column + 2
      const e = from[ahead <= last ? ahead : 2 * last + 1 - ahead]
      to[column * rows + row] = (a + e + 2 * (b + d) + 3 * c) / 9
      a = b
      b = c
      c = d
      d = e
    }
  }
}

/**
 * For each block of centres, the most mass that a disc there may hold, divided by the window's
 * share of that disc.
 */
function* overloadByBlock(
  masses: Float32Array,
  u: Axis,
  v: Axis,
  square: boolean,
): Task<Float64Array> {
  // Each row's occupied cells, as pairs of a centre's column and a mass.
  const lists: Int32Array[] = []
  const pairs = new Int32Array(2 * u.cells)
  for (let row = 0; row < v.cells; row++) {
    let length = 0
    for (let column = 0; column < u.cells; column++) {
      pairs[length] = FINER * column + u.pad
      pairs[length + 1] = masses[row * u.cells + column]
      length += 2 * Number(pairs[length + 1] > 0)
    }
    lists.push(pairs.slice(0, length))
  }
  const overload = new Float64Array(u.blocks * v.blocks)
  const changes = new Int32Array(u.centres + 1)
  for (let centre = 0; centre < v.centres; centre++) {
    changes.fill(0)
    const here = centre - v.pad
    const to = Math.min(v.cells - 1, (here + v.pad) / FINER)
    for (let row = Math.max(0, Math.floor((here - v.pad) / FINER) - 1); row <= to; row++) {
      const gap = Math.max(0, here - FINER * (row + 1), FINER * row - here - 1) * v.step
      if (gap <= v.reach) scatter(lists[row], span(gap, u.step, u, v, square), changes)
    }
    gather(changes, u, v.share[centre], overload, Math.floor(centre / BLOCK) * u.blocks)
    if (centre % 64 === 63) yield
  }
  return overload
}

/** Adds each mass to the run of centres that may reach its cell, by marking the run's two ends. */
function scatter(pairs: Int32Array, steps: number, changes: Int32Array): void {
  for (let at = 0; at < pairs.length; at += 2) {
    changes[pairs[at] - steps - 1] += pairs[at + 1]
    changes[pairs[at] + steps + FINER + 1] -= pairs[at + 1]
  }
}

/** Sums the marks of `scatter` into the load of each centre, and keeps each block's worst. */
function gather(
  changes: Int32Array,
  u: Axis,
  share: number,
  overload: Float64Array,
  at: number,
): void {
  for (let centre = 0, load = 0; centre < u.centres; centre++) {
    load += changes[centre]
    const block = at + ((centre / BLOCK) | 0)
    const room = share * u.share[centre]
    if (load > overload[block] * room) overload[block] = load / room
  }
}

/** For each block, the worst overload of any disc that may reach into it. */
function spreadWorst(overload: Float64Array, u: Axis, v: Axis, square: boolean): Float64Array {
  const worst = new Float64Array(overload.length)
  const rows = Math.floor(v.reach / (BLOCK * v.step)) + 1
  for (let dv = -rows; dv <= rows; dv++) {
    const gap = Math.max(0, Math.abs(dv) - 1) * BLOCK * v.step
    const columns = span(gap, BLOCK * u.step, u, v, square) + 1
    for (let row = Math.max(0, -dv); row < Math.min(v.blocks, v.blocks - dv); row++) {
      for (let du = -columns; du <= columns; du++) {
        const offset = dv * u.blocks + du
        const end = row * u.blocks + Math.min(u.blocks, u.blocks - du)
        for (let at = row * u.blocks + Math.max(0, -du); at < end; at++) {
          if (overload[at + offset] > worst[at]) worst[at] = overload[at + offset]
        }
      }
    }
  }
  return worst
}
