// The cells that the lattice algorithm counts in each space, and how many of them one disc can
// meet. docs/algorithms.md proves the maxima.

import { Hasher } from '../../collections/hash.js'
import { Grid } from '../../geometry/grid.js'
import { CELL_SCALE, HexagonalLattice } from '../../geometry/lattice.js'
import { RING_CELLS_PER_DISC, Rings } from '../../geometry/rings.js'
import type { Metric } from '../../geometry/space.js'
import type { Run } from '../../kernels/run.js'
import type { LatticeSettings } from './options.js'

/** For the points of a run, which begins at `from`, writes two integers that identify each one's cell. */
export type Locator = (coords: Float64Array, from: number, run: Run) => void

/** A tiling by cells that each fit in a disc. */
export interface Cells {
  /** The most cells that one disc meets. */
  maxPerDisc: number
  /**
   * The mean number of cells that a disc meets over a uniformly random shift, if every cell is
   * enlarged by the factor `growth` while the lattice stays as it is. It is absent where shifting
   * cannot lower the ratio.
   */
  meanPerDisc?(growth: number): number
  /** Returns a locator for the tiling, shifted by these fractions of its period on each axis. */
  locator(shift: readonly number[]): Locator
}

/**
 * The radius of a disc, in units of a cell's circumradius. Cells are shrunk by a margin for
 * tolerance and rounding, and for the lower bound the disc is enlarged by the same margin.
 */
const DISC_RADIUS = (2 - CELL_SCALE) / CELL_SCALE

export function cellsFor(settings: LatticeSettings): Cells {
  const { sphere, metric, dimensions, lattice } = settings
  if (sphere) return rings(settings)
  if (lattice === 'hexagonal') return hexagons(settings)
  const discsAreCubes = metric === 'linf' || dimensions <= (metric === 'l1' ? 2 : 1)
  return discsAreCubes ? wholeCubes(settings) : inscribedCubes(settings)
}

function hexagons({ radius }: LatticeSettings): Cells {
  // A regular hexagon of circumradius 1 has this area, and a perimeter of 6.
  const area = 1.5 * Math.sqrt(3)
  return {
    maxPerDisc: 7,
    // A disc meets a cell when its centre lies in their Minkowski sum. By Steiner's formula, that
    // sum has the cell's area, plus its perimeter times the radius, plus the disc's area.
    meanPerDisc: (growth) =>
      growth ** 2 + (6 * growth * DISC_RADIUS + Math.PI * DISC_RADIUS ** 2) / area,
    locator: ([a, b]) => {
      const lattice = new HexagonalLattice()
      const shiftU = (a + b / 2) * lattice.width
      const shiftV = b * lattice.height
      const scale = 1 / radius
      const cell = new Float64Array(2)
      return (coords, from, run) => {
        const { kernels, count } = run
        if (kernels) {
          run.load(coords, from, count)
          kernels.scaleAndShift(count, scale, shiftU, shiftV)
          return lattice.locateRun(kernels, count)
        }
        for (let k = 0, at = 2 * from; k < count; k++, at += 2) {
          lattice.locate(coords[at] * scale + shiftU, coords[at + 1] * scale + shiftV, cell, 0)
          run.cellColumns[k] = cell[0]
          run.cellRows[k] = cell[1]
        }
      }
    },
  }
}

/** Where a disc is itself a cube, the cells are cubes of the same size. */
function wholeCubes({ radius, metric, dimensions }: LatticeSettings): Cells {
  return {
    maxPerDisc: 2 ** dimensions,
    locator: () => {
      const hasher = new Hasher(0, 0)
      const grid = new Grid(radius, metric, dimensions)
      return (coords, from, run) => {
        for (let i = from; i < from + run.count; i++) {
          grid.locate(coords, i * dimensions)
          writeCellId(grid.cell, hasher, run, i - from)
        }
      }
    },
  }
}

/** The largest cubes that fit in an L1 or L2 ball. */
function inscribedCubes({ radius, metric, dimensions }: LatticeSettings): Cells {
  // The diagonal of a cube and the radius of a disc, both in units of the side of a cube.
  const diagonal = metric === 'l1' ? dimensions : Math.sqrt(dimensions)
  const reach = (DISC_RADIUS * diagonal) / 2
  const meanPerDisc = (growth: number): number => minkowskiVolume(growth, reach, metric, dimensions)
  return {
    // The first bound counts the cubes along each axis. The second is a volume: every cube that the
    // disc meets lies inside the Minkowski sum of the disc and a cube of twice the side.
    maxPerDisc: Math.min((Math.floor(2 * reach) + 2) ** dimensions, Math.floor(meanPerDisc(2))),
    meanPerDisc,
    locator: (shift) => {
      const hasher = new Hasher(0, 0)
      const cell = new Float64Array(dimensions)
      const scale = diagonal / (2 * CELL_SCALE * radius)
      return (coords, from, run) => {
        for (let i = from; i < from + run.count; i++) {
          for (let axis = 0; axis < dimensions; axis++) {
            cell[axis] = Math.floor(coords[i * dimensions + axis] * scale + shift[axis])
          }
          writeCellId(cell, hasher, run, i - from)
        }
      }
    },
  }
}

function rings({ radius }: LatticeSettings): Cells {
  return {
    maxPerDisc: RING_CELLS_PER_DISC,
    locator: () => {
      const cells = new Rings(radius)
      return (coords, from, run) => {
        const { kernels, count } = run
        if (kernels) {
          run.load(coords, from, count)
          return cells.locateRun(kernels, count)
        }
        for (let k = 0, at = 2 * from; k < count; k++, at += 2) {
          cells.locate(coords[at], coords[at + 1])
          run.cellColumns[k] = cells.column
          run.cellRows[k] = cells.ring
        }
      }
    },
  }
}

/** In the plane, a cube's id is its two indices. In other dimensions it is their 64-bit hash. */
function writeCellId(cell: Float64Array, hasher: Hasher, run: Run, k: number): void {
  const planar = cell.length === 2
  if (!planar) hasher.key(cell)
  run.cellColumns[k] = planar ? cell[0] : hasher.high
  run.cellRows[k] = planar ? cell[1] : hasher.low
}

/**
 * The volume of the Minkowski sum of a cube and a ball of radius `reach`. For each choice of k
 * axes, the points that lie outside the cube on exactly those axes make up a k-dimensional ball
 * times a cube in the other dimensions.
 */
function minkowskiVolume(side: number, reach: number, metric: Metric, dimensions: number): number {
  // Entry k is the volume of the unit ball in k dimensions, and `axisChoices` is the number of
  // choices.
  const ballVolumes = [1, 2]
  let volume = 0
  for (let k = 0, axisChoices = 1; k <= dimensions; axisChoices *= (dimensions - k) / ++k) {
    ballVolumes[k] ??=
      metric === 'l1' ? (ballVolumes[k - 1] * 2) / k : (ballVolumes[k - 2] * 2 * Math.PI) / k
    volume += axisChoices * side ** (dimensions - k) * ballVolumes[k] * reach ** k
  }
  return volume
}
