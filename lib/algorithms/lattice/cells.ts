import { Grid } from '../../geometry/grid.js'
import { CELL_SCALE, HexagonalLattice } from '../../geometry/lattice.js'
import { RING_CELLS_PER_DISC, Rings } from '../../geometry/rings.js'
import type { Metric } from '../../geometry/space.js'
import type { DistinctCounter } from '../../sketch/distinct.js'
import type { Hasher } from '../../sketch/hash.js'
import type { Settings } from '../options.js'

/** Counts the cells of the points `from` up to `to`. */
export type Feed = (coords: Float64Array, from: number, to: number, into: DistinctCounter) => void

/** A tiling by cells that each fit in a disc. */
export interface Cells {
  /** The most cells that one disc meets. */
  most: number
  /**
   * The mean number that it meets over all shifts, had each cell grown by the factor `growth`.
   * Absent where shifting cannot lower the ratio.
   */
  mean?(growth: number): number
  /** The tiling moved by these fractions of its periods. */
  feed(hasher: Hasher, shift: readonly number[]): Feed
}

/** A disc's radius in circumradii of a cell, with room for tolerance and rounding. */
const REACH = (2 - CELL_SCALE) / CELL_SCALE

export function cellsFor(settings: Settings): Cells {
  const { sphere, metric, dimensions, lattice } = settings
  if (sphere) return rings(settings)
  if (lattice === 'hexagonal') return hexagons(settings)
  const discsAreCubes = metric === 'linf' || dimensions <= (metric === 'l1' ? 2 : 1)
  return discsAreCubes ? wholeCubes(settings) : inscribedCubes(settings)
}

function hexagons({ radius }: Settings): Cells {
  const area = 1.5 * Math.sqrt(3)
  return {
    most: 7,
    // Steiner's formula: a disc meets a cell when its centre lies in their Minkowski sum.
    mean: (growth) => growth ** 2 + (6 * growth * REACH + Math.PI * REACH ** 2) / area,
    feed: (hasher, [a, b]) => {
      const lattice = new HexagonalLattice()
      const shiftU = (a + b / 2) * lattice.width
      const shiftV = b * lattice.height
      const scale = 1 / radius
      return (coords, from, to, into) => {
        for (let at = 2 * from; at < 2 * to; at += 2) {
          lattice.locate(coords[at] * scale + shiftU, coords[at + 1] * scale + shiftV)
          hasher.pair(lattice.column, lattice.row)
          into.add(hasher.high, hasher.low)
        }
      }
    },
  }
}

function wholeCubes({ radius, metric, dimensions }: Settings): Cells {
  return {
    most: 2 ** dimensions,
    feed: (hasher) => {
      const grid = new Grid(radius, metric, dimensions)
      return (coords, from, to, into) => {
        for (let i = from; i < to; i++) {
          grid.locate(coords, i * dimensions)
          hasher.key(grid.cell)
          into.add(hasher.high, hasher.low)
        }
      }
    },
  }
}

function inscribedCubes({ radius, metric, dimensions }: Settings): Cells {
  const diagonal = metric === 'l1' ? dimensions : Math.sqrt(dimensions)
  const reach = (REACH * diagonal) / 2
  const mean = (growth: number): number => grownCube(growth, reach, metric, dimensions)
  return {
    // The cubes that a disc meets lie in its sum with a cube of twice the side.
    most: Math.min((Math.floor(2 * reach) + 2) ** dimensions, Math.floor(mean(2))),
    mean,
    feed: (hasher, shift) => {
      const cell = new Float64Array(dimensions)
      const scale = diagonal / (2 * CELL_SCALE * radius)
      return (coords, from, to, into) => {
        for (let at = from * dimensions; at < to * dimensions; at += dimensions) {
          for (let axis = 0; axis < dimensions; axis++) {
            cell[axis] = Math.floor(coords[at + axis] * scale + shift[axis])
          }
          hasher.key(cell)
          into.add(hasher.high, hasher.low)
        }
      }
    },
  }
}

function rings({ radius }: Settings): Cells {
  return {
    most: RING_CELLS_PER_DISC,
    feed: (hasher) => {
      const cells = new Rings(radius)
      return (coords, from, to, into) => {
        for (let at = 2 * from; at < 2 * to; at += 2) {
          cells.locate(coords[at], coords[at + 1])
          hasher.pair(cells.column, cells.ring)
          into.add(hasher.high, hasher.low)
        }
      }
    },
  }
}

/** The volume within `reach` of a cube: a piece of a k-ball beside each face of codimension k. */
function grownCube(side: number, reach: number, metric: Metric, dimensions: number): number {
  const ball = [1, 2]
  let volume = 0
  for (let k = 0, faces = 1; k <= dimensions; faces *= (dimensions - k) / ++k) {
    ball[k] ??= metric === 'l1' ? (ball[k - 1] * 2) / k : (ball[k - 2] * 2 * Math.PI) / k
    volume += faces * side ** (dimensions - k) * ball[k] * reach ** k
  }
  return volume
}
