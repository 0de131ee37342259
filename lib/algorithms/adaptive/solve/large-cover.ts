/**
 * Covers more exact points than one job should have, in one of two ways or the better of both.
 *
 * In parts: the points are split into parts, which are covered in turn. A point that an earlier part's
 * disc covers is left out, so that few discs are wasted along the cuts. The parts' lower bounds add up,
 * because a witness is more than 3 radii from every earlier centre, and so more than 2 from every
 * earlier point.
 *
 * By cells: where the discs are large beside the parts, the cuts cost too much. But such points are
 * crowded, and little is lost by solving their cells as those of a complete state.
 */

import { withCapacity } from '../../../collections/growable.js'
import { IntList } from '../../../collections/lists.js'
import { DiscIndex, type DiscOptions } from '../../../geometry/disc-index.js'
import { splitIntoParts } from '../../../geometry/kd-parts.js'
import { TOLERANCE } from '../../../geometry/space.js'
import { RUN_POINTS } from '../../../kernels/run.js'
import { runTask, type Task } from '../../../runtime/scheduler.js'
import type { SolveContext } from '../../algorithm.js'
import { selectPoints } from '../../embedding.js'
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
  { partPoints, cellsFrom, partsUpTo } = LARGE_COVER,
): Promise<CertainResult> {
  const crowding = await runTask(pointsPerLatticeCell(layout, coords), context.signal)
  const covers: BoundedCover[] = []
  if (crowding >= cellsFrom) covers.push(...(await coverByCells(layout, coords, context)))
  if (crowding <= partsUpTo || covers.length === 0) {
    covers.unshift(await coverInParts(layout, coords, context, partPoints))
  }
  const lower = Math.max(...covers.map((cover) => cover.lower))
  const [{ centres }] = covers.sort((a, b) => a.centres.length - b.centres.length)
  const upper = centres.length / 2
  return certainResult({ lower, upper, open: Number(lower < upper) }, centres, context.effort)
}

function* pointsPerLatticeCell(layout: WindowLayout, coords: Float64Array): Task<number> {
  const counts = new StreamCounts(layout)
  const total = coords.length / 2
  for (let start = 0; start < total; start += RUN_POINTS) {
    counts.addRun(coords, start, Math.min(RUN_POINTS, total - start))
    yield
  }
  return total / counts.cells.count(0.5).estimate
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

async function coverInParts(
  layout: WindowLayout,
  coords: Float64Array,
  context: SolveContext,
  maxPoints: number,
): Promise<BoundedCover> {
  const total = coords.length / 2
  let centres = new Float64Array(0)
  let length = 0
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
