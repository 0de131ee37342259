import { Grid } from '../../geometry/grid.js'
import { CELL_SCALE, HexagonalLattice } from '../../geometry/lattice.js'
import { RING_CELLS_PER_DISC, Rings } from '../../geometry/rings.js'
import type { Metric } from '../../geometry/space.js'
import { Hasher } from '../../collections/hash.js'
import type { Settings } from '../settings.js'

/** Writes two integers to `names` for each of the points `from` up to `to`: they name its cell. */
export type Locator = (coords: Float64Array, from: number, to: number, names: Float64Array) => void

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
  locator(shift: readonly number[]): Locator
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
    locator: ([a, b]) => {
      const lattice = new HexagonalLattice()
      const shiftU = (a + b / 2) * lattice.width
      const shiftV = b * lattice.height
      const scale = 1 / radius
      return (coords, from, to, names) => {
        for (let at = 2 * from, out = 0; at < 2 * to; at += 2, out += 2) {
          lattice.locate(coords[at] * scale + shiftU, coords[at + 1] * scale + shiftV, names, out)
        }
      }
    },
  }
}

function wholeCubes({ radius, metric, dimensions }: Settings): Cells {
  return {
    most: 2 ** dimensions,
    locator: () => {
      const grid = new Grid(radius, metric, dimensions)
      return (coords, from, to, names) => {
        for (let i = from; i < to; i++) {
          grid.locate(coords, i * dimensions)
          name(grid.cell, names, 2 * (i - from))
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
    locator: (shift) => {
      const cell = new Float64Array(dimensions)
      const scale = diagonal / (2 * CELL_SCALE * radius)
      return (coords, from, to, names) => {
        for (let i = from; i < to; i++) {
          for (let axis = 0; axis < dimensions; axis++) {
            cell[axis] = Math.floor(coords[i * dimensions + axis] * scale + shift[axis])
          }
          name(cell, names, 2 * (i - from))
        }
      }
    },
  }
}

function rings({ radius }: Settings): Cells {
  return {
    most: RING_CELLS_PER_DISC,
    locator: () => {
      const cells = new Rings(radius)
      return (coords, from, to, names) => {
        for (let at = 2 * from, out = 0; at < 2 * to; at += 2) {
          cells.locate(coords[at], coords[at + 1])
          names[out++] = cells.column
          names[out++] = cells.ring
        }
      }
    },
  }
}

const digest = new Hasher(0, 0)

/** A cube's own indices name it in the plane, and 64 bits of their hash in other dimensions. */
function name(cell: Float64Array, names: Float64Array, out: number): void {
  const planar = cell.length === 2
  if (!planar) digest.key(cell)
  names[out] = planar ? cell[0] : digest.high
  names[out + 1] = planar ? cell[1] : digest.low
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
