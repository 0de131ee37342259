/**
 * Brackets the smallest radius at which k discs cover some points, which is the k-centre problem. It
 * searches over the radius, and asks the solver at each whether k discs are enough. A cover lowers the
 * upper bound to the radius that its centres really need. A proof that there is none raises the lower.
 *
 *     0 ------- lower ------- failed ------- upper ------->
 *        proved        no cover         not yet      a cover
 *      too small       was found         tried       is known
 *
 * A trial that finds a cover ends early, and one that does not spends its whole budget. So the search
 * comes down from above in small steps, and only then bisects for the lower bound.
 *
 * Trials use a thinned table of the points. A radius that is too small for some of the points is too
 * small for all, and the final centres are measured against every point.
 */

import { runTask } from '../../runtime/scheduler.js'
import type { Effort } from '../../solver/job.js'
import type { SolveContext } from '../algorithm.js'
import { tighten } from './measure.js'
import { radiusLimits, tryRadius, type Centres, type RadiusRequest } from './radius-trial.js'
import { RADIUS, RADIUS_BUDGETS } from './tuning.js'

export interface SmallestRadius extends Omit<Centres, 'places'> {
  /** With sites, their other columns for each centre. */
  columns?: Map<string, unknown[]>
  /** The discs cannot cover the points at any radius below this. */
  lower: number
}

/** Some centre must be possible, among the sites or the existing centres, unless there are no points. */
export async function smallestRadius(
  request: RadiusRequest,
  context: SolveContext,
): Promise<SmallestRadius> {
  const { signal } = context
  const { demand, sites, discs, existing } = request
  const isEnough = demand.size <= discs && demand.cellWidth === 0 && (!sites || sites === demand)
  if (demand.size === 0 || (isEnough && existing.length === 0)) {
    return { lower: 0, radius: 0, centres: demand.coords, columns: sites?.columns }
  }
  const limit = Math.max(RADIUS.minPoints, RADIUS.pointsPerDisc * discs)
  const few = await runTask(demand.thinned(limit), signal)
  const fewSites =
    sites === demand ? few : sites && (await runTask(sites.thinned(RADIUS.maxSites), signal))
  const search = new RadiusSearch({ ...request, demand: few, sites: fewSites }, context)
  const found = await search.run()
  const best = few.cellWidth === 0 ? found : await runTask(tighten(request, found, true), signal)
  const { centres, radius, places } = best
  const columns = places && fewSites!.columnsAt(places)
  return { centres, radius, columns, lower: Math.min(search.lower, radius) }
}

class RadiusSearch {
  lower = 0
  /** The largest radius at which a trial found no cover. */
  private failed = 0
  /** The smallest radius at which a trial proved nothing. */
  private unproved = Infinity
  private best!: Centres
  private work = 0
  private readonly limits: { least: number; most: number }

  constructor(
    private readonly request: RadiusRequest,
    private readonly context: SolveContext,
  ) {
    this.limits = radiusLimits(request)
  }

  async run(): Promise<Centres> {
    const { demand, sites } = this.request
    const { effort, signal } = this.context
    const centres = (sites ?? demand).coords.slice(0, 2)
    const start = { centres, radius: 0, places: sites && new Int32Array(centres.length / 2) }
    this.best = await runTask(tighten(this.request, start), signal)
    if (sites?.size === 0) {
      this.lower = this.best.radius
      return this.best
    }
    await this.lowerUpper('fast')
    if (effort !== 'fast') {
      ;[this.failed, this.unproved] = [this.lower, Infinity]
      await this.lowerUpper(effort)
    }
    await this.raiseLower(effort)
    return this.best
  }

  private async lowerUpper(effort: Effort): Promise<void> {
    const { step, tolerance, work } = RADIUS_BUDGETS[effort]
    const end = this.work + work
    let triedBelow = Infinity
    for (let trial = 0; trial < RADIUS.maxTrials && this.work < end; trial++) {
      const { radius } = this.best
      const gap = 1 - this.failed / radius
      if (radius <= this.limits.least || this.failed >= this.limits.most) return
      if (
        gap <= 2 * RADIUS.closed ||
        (gap <= tolerance && (this.failed > this.lower || effort === 'fast'))
      )
        return
      // If a radius just below the best is proved too small, the bracket is closed at once.
      const justBelow = gap <= tolerance && trial % 2 === 0 && radius < triedBelow
      if (justBelow) triedBelow = radius
      const tried = radius * (1 - (justBelow ? RADIUS.closed : Math.min(step, gap / 2)))
      await this.try(tried, effort)
      // Rounding can keep a cover from being an improvement.
      if (this.best.radius === radius) this.failed = Math.max(this.failed, tried)
    }
  }

  private async raiseLower(effort: Effort): Promise<void> {
    const { lowerTolerance } = RADIUS_BUDGETS[effort]
    for (let trial = 0; trial < RADIUS.maxTrials; trial++) {
      const above = Math.min(this.unproved, this.best.radius, this.limits.most)
      if (above <= this.limits.least || this.lower >= above * (1 - lowerTolerance)) return
      await this.try((this.lower + above) / 2, effort)
    }
  }

  private async try(wanted: number, effort: Effort): Promise<void> {
    const { request, context, limits } = this
    const radius = Math.min(Math.max(wanted, limits.least), limits.most)
    const { found, impossible, work } = await tryRadius(request, radius, { ...context, effort })
    this.work += work
    if (impossible) this.lower = Math.max(this.lower, radius)
    else this.unproved = Math.min(this.unproved, radius)
    if (!found) return
    const tightened = await runTask(tighten(request, found), context.signal)
    if (tightened.radius < this.best.radius) this.best = tightened
  }
}
