/**
 * Covers dense points with the discs around the cells of a hexagonal lattice. That is the thinnest
 * cover of the whole plane (Kershner, "The number of circles covering a set", 1939), and a search
 * does not find it by itself. Several placements of the lattice are tried, and the one with the
 * fewest occupied cells wins.
 */

import { IntList } from '../../collections/lists.js'
import { HexagonalLattice } from '../../geometry/lattice.js'
import { inRanges, type Task } from '../../runtime/scheduler.js'
import { Chart } from '../spatial/chart.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { MIN_ITEMS_PER_LATTICE_DISC } from '../tuning.js'
import { PAUSE_MASK } from '../work-meter.js'
import { Cover } from './cover.js'
import { discBuilder } from './disc-builders.js'
import { sweepCover, type SetSink } from './greedy.js'

/**
 * The offsets of the lattice follow the R2 sequence (Roberts, "The unreasonable effectiveness of
 * quasirandom sequences", 2018), which spreads any number of trials evenly over a cell. Its steps
 * are 1/ρ and 1/ρ², where the plastic number ρ = 1.3247… is the real root of ρ³ = ρ + 1. Four
 * decimals are plenty for a few dozen trials.
 */
const PLASTIC = Math.cbrt((9 + Math.sqrt(69)) / 18) + Math.cbrt((9 - Math.sqrt(69)) / 18)
const [STEP_U, STEP_V] = [PLASTIC, PLASTIC ** 2].map((power) => Math.round(1e4 / power) / 1e4)

/** Calls `bestHexagonalCover`, but only if the items are dense enough for a lattice to win. */
export function* hexagonalCover(
  index: NeighbourIndex,
  trials: number,
  toBeat: number,
): Task<Cover | undefined> {
  if (index.size <= MIN_ITEMS_PER_LATTICE_DISC * toBeat) return undefined
  return yield* bestHexagonalCover(index, trials, toBeat)
}

/**
 * Returns the best of `trials` lattice covers if it has fewer discs than `toBeat`. It gives up
 * early if the bounding box of the items is mostly empty.
 */
export function* bestHexagonalCover(
  index: NeighbourIndex,
  trials: number,
  toBeat: number,
): Task<Cover | undefined> {
  if (index.square || index.size === 0) return undefined
  const chart = new Chart(index)
  chart.centreOn(index.sweep[index.size >> 1])
  const axes = [new Float32Array(index.size), new Float32Array(index.size)]
  const low = [Infinity, Infinity]
  let span = 0
  let slack = 0
  for (let item = 0; item < index.size; item++) {
    chart.disc(item, 0)
    low[0] = Math.min(low[0], (axes[0][item] = chart.x))
    low[1] = Math.min(low[1], (axes[1][item] = chart.y))
    span = Math.max(span, 2 * Math.abs(chart.x), 2 * Math.abs(chart.y))
    slack = Math.max(slack, index.slack[item])
    if ((item & PAUSE_MASK) === PAUSE_MASK) yield
  }
  const side = Math.ceil(span / (1 - slack)) + 6
  if (!(side * side <= 4 * index.size + 256)) return undefined

  // The last term is for the rounding of the chart to 32 bits.
  const lattice = new HexagonalLattice(1 - slack - span * 2 ** -22)
  const seen = new Uint8Array(side * side)
  let best: Cover | undefined
  for (let trial = 0; trial < trials; trial++) {
    // The rows of the lattice run along x and along y in turn.
    const along = trial & 1
    const originU = low[along] - lattice.width * (1 + ((trial * STEP_U) % 1))
    const originV = low[1 - along] - lattice.height * (1 + ((trial * STEP_V) % 1))
    const placement = { chart, lattice, axes, along, originU, originV, side, seen: seen.fill(0) }
    const cover = new Cover()
    yield* inRanges(index.size, (from, to) => addOccupiedCells(placement, from, to, cover), 2 ** 16)
    yield
    if (cover.size < (best?.size ?? toBeat)) best = cover
    if (cover.size > 1.2 * toBeat + 4) break
  }
  return best
}

/** One position of the lattice over the items. */
interface Placement {
  chart: Chart
  lattice: HexagonalLattice
  /** The items' x and y on the chart, and which of the two the lattice's rows run along. */
  axes: Float32Array[]
  along: number
  originU: number
  originV: number
  /** 1 for each cell that has a disc already, in rows of `side` cells. */
  seen: Uint8Array
  side: number
}

/** Adds a disc for each new cell that holds one of the items `from` up to `to`. */
function addOccupiedCells(placement: Placement, from: number, to: number, cover: Cover): void {
  const { chart, lattice, axes, along, originU, originV, seen, side } = placement
  const cell = new Float64Array(2)
  const centre = new Float64Array(3)
  for (let item = from; item < to; item++) {
    lattice.locate(axes[along][item] - originU, axes[1 - along][item] - originV, cell, 0)
    const column = cell[0]
    const row = cell[1]
    if (seen[row * side + column] !== 0) continue
    seen[row * side + column] = 1
    const u = originU + lattice.centreU(column, row)
    const v = originV + row * lattice.height
    chart.lift(along ? v : u, along ? u : v, centre)
    cover.push(item, centre)
  }
}

/**
 * Passes each proposed disc to the sink with the items that it really holds, and then covers any
 * remaining items greedily. The result is a valid cover whatever was proposed.
 */
export function* completeCover(
  index: NeighbourIndex,
  { anchors, centres }: Cover,
  sink: SetSink,
): Task<void> {
  const builder = discBuilder(index)
  const covered = new Uint8Array(index.size)
  const candidates = new IntList()
  const members = new IntList()
  for (const [disc, anchor] of anchors.entries()) {
    builder.centre.set(centres.subarray(3 * disc, 3 * disc + 3))
    if (!builder.holds(anchor)) continue
    builder.candidates(anchor, candidates)
    builder.listHeld(candidates, members)
    for (let k = 0; k < members.length; k++) covered[members.values[k]] = 1
    sink(anchor, builder.centre, members)
    if (index.meter.shouldYield()) yield
  }
  yield* sweepCover(index, builder, sink, covered)
}
