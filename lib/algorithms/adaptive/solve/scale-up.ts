/**
 * Turns the values of sampled windows into an answer for all windows, with the confidence bounds of
 * sketches/confidence-bounds.ts. A window's values follow its number of lattice cells closely, and
 * the sum of those numbers is known. Using it as a control variate removes most of the error.
 *
 * The values may come in several phases, as in double sampling (Neyman, 1938). The first gives
 * cheap values for many windows. Each later phase gives better values for fewer of them, and only
 * its gain over the phases before is scaled up from so few. A gain is small beside the values, and
 * so is its sampling error.
 */

import type { Bracket } from '../../../bracket.js'
import type { Task } from '../../../runtime/scheduler.js'
import { lowerBoundOnTotal } from '../../../sketches/confidence-bounds.js'
import type { Count } from '../../../sketches/hyperloglog.js'
import { KEEP_ALL } from '../../../sketches/window-sample.js'
import type { WindowLayout } from '../state/layout.js'
import type { WindowedParts } from '../state/windowed.js'
import { bestGuess } from './tuning.js'
import type { WindowValues } from './window-values.js'

/**
 * How the probability of a wrong bracket is divided among the bounds that make it up. The two
 * counts in `Totals` have two bounds each, so their shares count twice, and then all sum to 1.
 * Each phase after the first takes `GAIN_SHARE` of `lower` and of `upper`.
 */
const FAILURE_SHARES = {
  cells: 0.01,
  windowCells: 0.12,
  lower: 0.31,
  raster: 0.04,
  toBorders: 0.01,
  upper: 0.38,
}
const GAIN_SHARE = 0.25

/** What is known about all the windows, sampled or not. */
export interface Totals {
  /** The occupied lattice cells. */
  cells: Count
  /** The same, counted once for each window that has a point in them. */
  windowCells: Bracket
  /** The probability with which the whole bracket may be wrong. */
  failureProbability: number
}

/** The values of all the windows whose priority is below `threshold`, in order of priority. */
export interface Phase {
  values: WindowValues[]
  threshold: number
}

export function totalsOf({ ladder, counts }: WindowedParts, failureProbability: number): Totals {
  const { table } = ladder
  const cells = counts.cells.count(FAILURE_SHARES.cells * failureProbability)
  if (!table.sample.complete) {
    const windowCells = counts.windowCells.count(FAILURE_SHARES.windowCells * failureProbability)
    return { cells, windowCells, failureProbability }
  }
  let sum = 0
  for (let slot = 0; slot < table.sample.slotLimit; slot++) sum += table.latticeCountOf(slot)
  return { cells, windowCells: { lower: sum, estimate: sum, upper: sum }, failureProbability }
}

/** Each phase must be for a prefix of the windows of the one before. */
export function* scaleUp(layout: WindowLayout, totals: Totals, phases: Phase[]): Task<Bracket> {
  const { cells, windowCells, failureProbability } = totals
  /** A lower bound on the sum of `value` over all windows. */
  const sumAtLeast = (
    { values, threshold }: Phase,
    value: (window: WindowValues, k: number) => number,
    totalControl: number,
    share: number,
  ): number => {
    const controls = values.map((window) => window.cells)
    const fraction = threshold / KEEP_ALL
    const maxControl = layout.maxCellsPerWindow
    const sample = { fraction, values: values.map(value), controls, maxControl }
    return lowerBoundOnTotal(sample, totalControl, share * failureProbability)
  }
  const [first, ...later] = phases
  const firstShare = 1 - GAIN_SHARE * later.length
  const { lower: lowerShare, upper: upperShare } = FAILURE_SHARES

  let lower = sumAtLeast(first, (own) => own.lower, windowCells.lower, firstShare * lowerShare)
  yield
  // A window needs at most one disc per cell, so bounding the discs saved from below is enough.
  const saving = (own: WindowValues): number => own.cells - own.upper
  let saved = sumAtLeast(first, saving, windowCells.upper, firstShare * upperShare)
  yield
  const best = first.values.map(({ lower, upper }) => ({ lower, upper }))
  for (const phase of later) {
    const lowerGain = (own: WindowValues, k: number): number =>
      Math.max(0, own.lower - best[k].lower)
    const upperGain = (own: WindowValues, k: number): number =>
      Math.max(0, best[k].upper - own.upper)
    lower += sumAtLeast(phase, lowerGain, windowCells.lower, GAIN_SHARE * lowerShare)
    yield
    saved += sumAtLeast(phase, upperGain, windowCells.lower, GAIN_SHARE * upperShare)
    yield
    phase.values.forEach((own, k) => {
      best[k].lower = Math.max(best[k].lower, own.lower)
      best[k].upper = Math.min(best[k].upper, own.upper)
    })
  }
  for (const kind of ['raster', 'toBorders'] as const) {
    yield
    if (first.values.every((own) => own[kind] === 0)) continue
    const sum = sumAtLeast(first, (own) => own[kind], windowCells.lower, FAILURE_SHARES[kind])
    lower = Math.max(lower, sum)
  }
  // The count of cells gives bounds on both sides, even if the sample is too small to tell anything.
  lower = Math.max(1, lower, cells.lower / layout.maxCellsPerDisc)
  const upper = Math.min(cells.upper, windowCells.upper - saved)
  return { estimate: estimateOptimum(totals, phases, lower), lower, upper }
}

/** The count of lattice cells times the discs per cell, measured in the windows' interiors. */
function estimateOptimum({ cells, windowCells }: Totals, phases: Phase[], lower: number): number {
  const [first] = phases
  type Value = (window: WindowValues) => number
  const sum = (values: WindowValues[], value: Value): number =>
    values.reduce((total, window) => total + value(window), 0)
  /** The sum over the first phase, times the ratio of each later phase to the one before it. */
  const corrected = (value: Value): number =>
    phases.slice(1).reduce(
      (total, { values }, k) => {
        const before = sum(phases[k].values.slice(0, values.length), value)
        return before > 0 ? (total * sum(values, value)) / before : total
      },
      sum(first.values, value),
    )
  const interiorCells = sum(first.values, (window) => window.interiorCells)
  const allCells = sum(first.values, (window) => window.cells)
  const byInterior = (cells.estimate * corrected((window) => window.interiorDiscs)) / interiorCells
  if (interiorCells > allCells / 8 && byInterior >= lower) return byInterior
  // Points along the borders leave too little in the interiors to go by, so whole windows serve.
  const discs = corrected((window) => bestGuess(window.lower, window.upper))
  return (windowCells.estimate * discs) / Math.max(1, allCells)
}
