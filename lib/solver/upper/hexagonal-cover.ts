import { HexagonalLattice } from '../../geometry/lattice.js'
import { Chart } from '../spatial/chart.js'
import { Cover } from './cover.js'
import { discPlacer } from './disc-builders.js'
import { sweepCover, type SetSink } from './greedy.js'
import { IntList } from '../../collections/lists.js'
import { PAUSE_MASK, type NeighbourIndex } from '../spatial/neighbour-index.js'
import type { Task } from '../../runtime/scheduler.js'

/** With fewer items than this in a disc, a sweep beats any lattice. */
const DENSE = 24

/**
 * The smallest of several covers by a hexagonal lattice, which no search matches where the points
 * are dense. It gives nothing unless that has fewer discs than `toBeat`, and gives up early on a
 * scene that is mostly gaps.
 */
export function* hexagonalCover(
  scene: NeighbourIndex,
  trials: number,
  toBeat: number,
): Task<Cover | undefined> {
  if (scene.square || scene.size <= DENSE * toBeat) return undefined
  const chart = new Chart(scene)
  chart.centreOn(scene.sweep[scene.size >> 1])
  const axes = [new Float32Array(scene.size), new Float32Array(scene.size)]
  const low = [Infinity, Infinity]
  let span = 0
  let slack = 0
  for (let item = 0; item < scene.size; item++) {
    chart.disc(item, 0)
    low[0] = Math.min(low[0], (axes[0][item] = chart.x))
    low[1] = Math.min(low[1], (axes[1][item] = chart.y))
    span = Math.max(span, 2 * Math.abs(chart.x), 2 * Math.abs(chart.y))
    slack = Math.max(slack, scene.slack[item])
    if ((item & PAUSE_MASK) === PAUSE_MASK) yield
  }
  const side = Math.ceil(span / (1 - slack)) + 6
  if (!(side * side <= 4 * scene.size + 256)) return undefined

  // The last term is for the rounding of the chart to 32 bits.
  const lattice = new HexagonalLattice(1 - slack - span * 2 ** -22)
  const seen = new Uint8Array(side * side)
  const cell = new Float64Array(2)
  const centre = new Float64Array(3)
  let best: Cover | undefined
  for (let trial = 0; trial < trials; trial++) {
    // The rows run along each axis in turn, at offsets that spread evenly over a cell.
    const along = trial & 1
    const originU = low[along] - lattice.width * (1 + ((trial * 0.7549) % 1))
    const originV = low[1 - along] - lattice.height * (1 + ((trial * 0.5698) % 1))
    const cover = new Cover()
    const visit = (from: number, to: number): void => {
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
    seen.fill(0)
    for (let from = 0; from < scene.size; from += 1 << 16) {
      visit(from, Math.min(scene.size, from + (1 << 16)))
      yield
    }
    if (cover.size < (best?.size ?? toBeat)) best = cover
    if (cover.size > 1.2 * toBeat + 4) break
  }
  return best
}

/** Hands on discs with the items that they really hold, and then covers any that they miss. */
export function* completeCover(
  scene: NeighbourIndex,
  { anchors, centres }: Cover,
  sink: SetSink,
): Task<void> {
  const placer = discPlacer(scene)
  const covered = new Uint8Array(scene.size)
  const candidates = new IntList()
  const members = new IntList()
  for (const [disc, anchor] of anchors.entries()) {
    placer.centre.set(centres.subarray(3 * disc, 3 * disc + 3))
    if (!placer.holds(anchor)) continue
    placer.candidates(anchor, candidates)
    placer.held(candidates, members)
    for (let k = 0; k < members.length; k++) covered[members.values[k]] = 1
    sink(anchor, placer.centre, members)
    if (scene.due) yield
  }
  yield* sweepCover(scene, placer, sink, covered)
}
