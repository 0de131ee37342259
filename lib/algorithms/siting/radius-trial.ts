/** Asks the solver whether so many discs of one radius can cover some points. */

import { where } from '../../collections/lists.js'
import { DiscIndex } from '../../geometry/disc-index.js'
import { MAX_RADII, type Metric } from '../../geometry/space.js'
import { runTask, type Task } from '../../runtime/scheduler.js'
import type { Job } from '../../solver/job.js'
import { solveJob } from '../../solver/solve.js'
import { selectItems } from '../../solver/spatial/neighbour-index.js'
import { MAX_BUDGETED_ITEMS_PER_SET } from '../../solver/tuning.js'
import { PAUSE_MASK } from '../../solver/work-meter.js'
import type { SolveContext } from '../algorithm.js'
import { frameFor, projectCentres, restorePoints, selectPoints } from '../embedding.js'
import { spaceOf } from '../settings.js'
import type { PlaceTable } from './place-table.js'
import { embedDemand, indexSites, placesOf, Reach, reachOf } from './sites.js'
import { RADIUS } from './tuning.js'

/** Its tables are measured in a space of radius 1, which on the sphere is 1 m. */
export interface RadiusRequest {
  demand: PlaceTable
  /** It may be `demand` itself. Without it a centre may go anywhere. */
  sites?: PlaceTable
  /** Two coordinates for each existing centre. */
  existing: Float64Array
  discs: number
  sphere: boolean
  metric: Metric
}

/** Centres in the user's coordinates, and a radius at which they cover the points. */
export interface Centres {
  centres: Float64Array
  radius: number
  /** With sites, the place of each centre in their table. */
  places?: Int32Array
}

export interface Trial {
  /** Whether the discs are proved too few. */
  impossible: boolean
  /** Centres that are worth measuring. They are not sure to cover the points at the trial's radius. */
  found?: Centres
  work: number
}

/**
 * In metres. A chart of the solver must hold two neighbouring discs, which fails from a radius of 60°,
 * or 6,670 km. The upper limit keeps well below that.
 */
const SPHERE_LIMITS = { least: 0.001, most: 5_000_000 }

/** The radii at which a trial is possible. */
export function radiusLimits({ demand, sites, sphere }: RadiusRequest): {
  least: number
  most: number
} {
  // Thinned sites say nothing about discs that are smaller than their cells.
  const cell = sites?.cellWidth ?? 0
  if (sphere) return { ...SPHERE_LIMITS, least: Math.max(cell, SPHERE_LIMITS.least) }
  const largest = demand.coords.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-100)
  return { least: Math.max(cell, largest / MAX_RADII), most: Infinity }
}

export async function tryRadius(
  request: RadiusRequest,
  radius: number,
  { effort, signal, executor }: SolveContext,
): Promise<Trial> {
  const { demand, sites: table, discs } = request
  const space = spaceOf({ ...request, radius })
  const frame = frameFor(space, demand.coords)
  let coords = await runTask(beyondExisting(request, radius), signal)
  let items = await runTask(embedDemand(space, frame, coords, table !== undefined), signal)
  // On the sphere a frame's unit is a chord, which is a little shorter than the radius.
  const scale = demand.space.shape.curvature / space.shape.curvature || 1 / radius
  const sites = table && (await runTask(indexSites(space, frame, table, scale), signal))
  if (sites && table !== demand) {
    const reach = await runTask(reachOf(items, sites), signal)
    if (reach.includes(Reach.unreachable)) return { impossible: true, work: reach.length }
    const reached = where(reach.length, (item) => reach[item] === Reach.reachable)
    coords = selectPoints(coords, reached)
    items = await runTask(selectItems(items, reached), signal)
  }

  const budgeted = Math.min(items.slack.length, MAX_BUDGETED_ITEMS_PER_SET * discs)
  const budgetScale = Math.min(
    Math.max(RADIUS.budgetedItems / budgeted, RADIUS.minScale),
    RADIUS.maxScale,
  )
  const job: Job = {
    ...items,
    problem: 'cover',
    shape: space.shape,
    effort,
    sites,
    budgetScale,
    centres: true,
  }
  let solution = await solveJob({ ...job, effort: 'fast' }, signal, executor)
  const isOpen = (): boolean => solution.lower <= discs && discs < solution.upper
  if (effort !== 'fast' && isOpen()) {
    const quick = effort === 'exact' ? 'balanced' : effort
    solution = await solveJob(
      { ...job, effort: quick, target: discs, undivided: true, floorShare: RADIUS.floorShare },
      signal,
    )
  }
  // An integer program is far quicker on separate components than on the whole.
  if (effort === 'exact' && isOpen())
    solution = await solveJob({ ...job, floorShare: 1 }, signal, executor)

  const trial = { impossible: solution.lower > discs, work: solution.work }
  if (solution.upper === 0 && request.existing.length === 0) return trial
  // Past the largest radius there are no trials, so part of a cover is the best start that there is.
  if (solution.upper > discs && radius < radiusLimits(request).most) return trial
  if (sites) {
    const places = placesOf(solution.centres!, sites).subarray(0, discs)
    return { ...trial, found: { centres: selectPoints(table.coords, places), places, radius } }
  }
  const centres = await runTask(projectCentres(frame, solution), signal)
  restorePoints(centres, solution, items, coords)
  return { ...trial, found: { centres: centres.subarray(0, 2 * discs), radius } }
}

/** The points that no existing centre covers at this radius. */
function* beyondExisting(request: RadiusRequest, radius: number): Task<Float64Array> {
  const { coords, size } = request.demand
  if (request.existing.length === 0) return coords
  const existing = new DiscIndex(request.existing, { ...request, radius, dimensions: 2 })
  const beyond = new Uint8Array(size)
  for (let place = 0; place < size; place++) {
    beyond[place] = Number(existing.find(coords, 2 * place) < 0)
    if ((place & PAUSE_MASK) === PAUSE_MASK) yield
  }
  return selectPoints(
    coords,
    where(size, (place) => beyond[place]),
  )
}
