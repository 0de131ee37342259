/**
 * Covers a set of points that is too large for one job. It tries up to three methods, depending on how
 * dense the points are, and keeps the smallest cover and the highest lower bound.
 *
 * In parts: the points are split into parts, which are covered in turn. A point that an earlier part's
 * disc covers is left out, so that few discs are wasted along the cuts. The parts' lower bounds add up,
 * because a witness is more than 3 radii from every earlier centre, and so more than 2 from every
 * earlier point.
 *
 * By cells: where the discs are large beside the parts, the cuts cost too much. But such points are
 * crowded, and little is lost by solving their cells as those of a complete state.
 *
 * From a sample: where points are dense throughout an area, a hexagonal lattice is hard to beat. Its
 * position is chosen on a sample of the points, and any points that it misses are then covered in parts.
 */

import { withCapacity } from '../../../collections/growable.js'
import { Hasher } from '../../../collections/hash.js'
import { IntList } from '../../../collections/lists.js'
import { DiscIndex, type DiscOptions } from '../../../geometry/disc-index.js'
import { splitIntoParts } from '../../../geometry/kd-parts.js'
import { TOLERANCE } from '../../../geometry/space.js'
import { RUN_POINTS } from '../../../kernels/run.js'
import { runTask, type Task } from '../../../runtime/scheduler.js'
import { spanOf } from '../../../solver/job.js'
import { NeighbourIndex } from '../../../solver/spatial/neighbour-index.js'
import { BUDGETS } from '../../../solver/tuning.js'
import { bestHexagonalCover } from '../../../solver/upper/hexagonal-cover.js'
import type { SolveContext } from '../../algorithm.js'
import { embed, frameFor, projectCentres, selectPoints } from '../../embedding.js'
import type { WindowLayout } from '../state/layout.js'
import { StreamCounts } from '../state/stream-counts.js'
import { WindowSummary } from '../state/window-summary.js'
import { WindowedState } from '../state/windowed.js'
import { certainResult, type CertainResult } from './certain-result.js'
import { solveAllWindows } from './complete.js'
import { solveExactPoints } from './exact-points.js'
import { LARGE_COVER } from './tuning.js'

/** In radii. The excess over 3 is for the tolerance, and for rounding at the largest coordinates. */
const WITNESS_CLEARANCE = 3.01

interface BoundedCover {
  lower: number
  centres: Float64Array
}

export async function solveLargeCover(
  layout: WindowLayout,
  coords: Float64Array,
  context: SolveContext,
  { partPoints, cellsFrom, partsUpTo, sampleFrom } = LARGE_COVER,
): Promise<CertainResult> {
  const latticeCells = await runTask(estimateLatticeCells(layout, coords), context.signal)
  const crowding = coords.length / 2 / latticeCells
  const covers = crowding >= cellsFrom ? await coverByCells(layout, coords, context) : []
  const discsByCells = covers.length > 0 ? covers[0].centres.length / 2 : 0
  if (discsByCells > sampleFrom * latticeCells) {
    const sample = await runTask(samplePoints(coords, partPoints), context.signal)
    const lattice = await runTask(placeLattice(layout, sample, discsByCells), context.signal)
    if (lattice) covers.push(await coverInParts(layout, coords, context, partPoints, lattice))
  }
  if (crowding <= partsUpTo || covers.length === 0) {
    covers.unshift(await coverInParts(layout, coords, context, partPoints))
  }
  const lower = Math.max(...covers.map((cover) => cover.lower))
  const [{ centres }] = covers.sort((a, b) => a.centres.length - b.centres.length)
  const upper = centres.length / 2
  return certainResult({ lower, upper, open: Number(lower < upper) }, centres, context.effort)
}

function* estimateLatticeCells(layout: WindowLayout, coords: Float64Array): Task<number> {
  const counts = new StreamCounts(layout)
  const total = coords.length / 2
  for (let start = 0; start < total; start += RUN_POINTS) {
    counts.addRun(coords, start, Math.min(RUN_POINTS, total - start))
    yield
  }
  return counts.cells.count(0.5).estimate
}

/** It gives no cover if the cells do not all fit in `maxBytes`. */
async function coverByCells(
  layout: WindowLayout,
  coords: Float64Array,
  context: SolveContext,
): Promise<BoundedCover[]> {
  const state = new WindowedState(layout, coords)
  await runTask(state.drain(true), context.signal)
  if (state.sampled) return []
  const { ladder } = state.parts()
  const windows = WindowSummary.copy(ladder, ladder.table.sample.slots())
  const { answer, centres } = await solveAllWindows(layout, windows, context, true)
  await runTask(centreOnLonePoints(centres, coords, layout.settings), context.signal)
  return [{ lower: answer.lower, centres }]
}

/** Moves each disc that is the nearest for just one point onto that point. */
function* centreOnLonePoints(
  centres: Float64Array,
  coords: Float64Array,
  discs: DiscOptions,
): Task<void> {
  const index = new DiscIndex(centres.slice(), discs)
  const counts = new Int32Array(index.size)
  const last = new Int32Array(index.size)
  for (let at = 0; at < coords.length; at += 2) {
    if (at % 2048 === 0) yield
    const disc = index.find(coords, at)
    if (disc < 0) throw new Error('udc-stream has a bug: a cover missed a point')
    counts[disc]++
    last[disc] = at
  }
  last.forEach(
    (at, disc) => counts[disc] === 1 && centres.set(coords.subarray(at, at + 2), 2 * disc),
  )
}

/** The centres of a lattice that covers the points with fewer discs than `toBeat`, if one is found. */
function* placeLattice(
  { space }: WindowLayout,
  coords: Float64Array,
  toBeat: number,
): Task<Float64Array | undefined> {
  const frame = frameFor(space, coords)
  const items = yield* embed(space, frame, coords, true)
  const index = yield* NeighbourIndex.of(space.shape, items, spanOf('cover'))
  const lattice = yield* bestHexagonalCover(index, BUDGETS.balanced.latticeTrials, toBeat)
  if (!lattice) return undefined
  return yield* projectCentres(frame, { centres: lattice.centres.subarray(0, 3 * lattice.size) })
}

/** About `count` of the points. They are chosen by hash, so the order of arrival does not matter. */
function* samplePoints(coords: Float64Array, count: number): Task<Float64Array> {
  const total = coords.length / 2
  const hasher = new Hasher(0, 0)
  const chosen = new IntList()
  for (let point = 0; point < total; point++) {
    if (point % RUN_POINTS === 0) yield
    hasher.point(coords[2 * point], coords[2 * point + 1])
    if ((hasher.high >>> 0) / 2 ** 32 < count / total) chosen.push(point)
  }
  return selectPoints(coords, chosen.view())
}

/** The cover starts with the `initial` centres, and only points far from them count in `lower`. */
async function coverInParts(
  layout: WindowLayout,
  coords: Float64Array,
  context: SolveContext,
  maxPoints: number,
  initial: Float64Array = new Float64Array(0),
): Promise<BoundedCover> {
  const total = coords.length / 2
  let centres = initial
  let length = initial.length
  let lower = 0
  for (const part of await runTask(splitIntoParts(coords, maxPoints), context.signal)) {
    const finding = findUncovered(coords, part, centres.subarray(0, length), layout.settings)
    const { uncovered, nonWitnesses } = await runTask(finding, context.signal)
    const points = selectPoints(coords, uncovered)
    const solved = await solveExactPoints(layout, points, context, true, { total, nonWitnesses })
    lower += solved.answer.lower
    centres = withCapacity(centres, length + solved.centres.length)
    centres.set(solved.centres, length)
    length += solved.centres.length
  }
  return { lower, centres: centres.subarray(0, length) }
}

/** `nonWitnesses` has positions in `uncovered`. */
function* findUncovered(
  coords: Float64Array,
  part: Int32Array,
  centres: Float64Array,
  discs: DiscOptions,
): Task<{ uncovered: Int32Array; nonWitnesses: Int32Array }> {
  const { radius } = discs
  const index = new DiscIndex(centres, { ...discs, radius: WITNESS_CLEARANCE * radius })
  const uncovered = new IntList()
  const nonWitnesses = new IntList()
  for (let k = 0; k < part.length; k++) {
    if (k % 1024 === 0) yield
    const nearest = index.find(coords, 2 * part[k])
    if (nearest >= 0) {
      if (index.distance(nearest, coords, 2 * part[k]) <= radius * (1 + TOLERANCE / 2)) continue
      nonWitnesses.push(uncovered.length)
    }
    uncovered.push(part[k])
  }
  return { uncovered: uncovered.view(), nonWitnesses: nonWitnesses.view() }
}
