/** States the planning of discs for a table of places as a job for the solver, and reads its answer. */

import { where } from '../../collections/lists.js'
import { sumOf } from '../../collections/sum.js'
import type { Frame } from '../../geometry/space.js'
import { runTask, type Task } from '../../runtime/scheduler.js'
import { type Goal, type PartialJob, type PartialSolution } from '../../solver/partial/problem.js'
import { solvePartial } from '../../solver/partial/solve.js'
import { MAX_POINTS_TO_TRY_AS_SITES } from '../../solver/partial/tuning.js'
import { selectItems } from '../../solver/spatial/neighbour-index.js'
import type { SiteIndex } from '../../solver/spatial/site-index.js'
import type { SolveContext } from '../algorithm.js'
import { frameFor, projectCentres, restorePoints, selectPoints } from '../embedding.js'
import type { PlaceTable } from './place-table.js'
import { embedDemand, indexSites, placesOf, Reach, reachOf } from './sites.js'

export interface PlanRequest {
  /** A place of weight 0 needs no disc, but is one of the points at which a centre may go. */
  demand: PlaceTable
  /** It may be `demand` itself. Without it a centre may go anywhere. */
  sites?: PlaceTable
  /** `enough` may be more than the discs can reach. They then cover all that they can. */
  goal: Goal
}

export interface SitingPlan extends Omit<PartialSolution, 'anchors'> {
  /** Two of the user's coordinates for each disc. */
  centres: Float64Array
  /** With sites, their other columns for each centre. */
  columns?: Map<string, unknown[]>
  /** The places that no site reaches, and their weight. */
  unreachable: { coords: Float64Array; weight: number }
}

export async function solvePlan(
  request: PlanRequest,
  { effort, signal, executor }: SolveContext,
): Promise<SitingPlan> {
  const frame = frameFor(request.demand.space, request.demand.coords)
  const { job, coords, sites, unreachable } = await runTask(stateJob(request, frame), signal)
  const solution = await solvePartial({ ...job, sites, effort }, signal, executor)
  const complete = solution.complete && job.doubtful === 0 && unreachable.weight === 0
  if (sites) {
    const places = placesOf(solution.centres, sites)
    const centres = selectPoints(request.sites!.coords, places)
    return {
      ...solution,
      complete,
      unreachable,
      centres,
      columns: request.sites!.columnsAt(places),
    }
  }
  const centres = await runTask(projectCentres(frame, solution), signal)
  restorePoints(centres, solution, job, coords)
  return { ...solution, complete, unreachable, centres }
}

interface StatedJob extends Pick<SitingPlan, 'unreachable'> {
  job: Omit<PartialJob, 'effort'>
  /** The user's coordinates of the job's items. */
  coords: Float64Array
  sites?: SiteIndex
}

function* stateJob({ demand, sites: table, goal }: PlanRequest, frame: Frame): Task<StatedJob> {
  const { space, size } = demand
  const exact = yield* embedDemand(space, frame, demand.coords, table !== undefined)
  const slack =
    demand.cellWidth > 0
      ? exact.slack.map((own, place) => own + demand.slackOf(place))
      : exact.slack
  const all = { coords: exact.coords, slack }
  const sites = table && (yield* indexSites(space, frame, table))
  const reach = sites && table !== demand ? yield* reachOf(all, sites) : new Uint8Array(size)
  const points =
    !table && size <= MAX_POINTS_TO_TRY_AS_SITES
      ? yield* indexSites(space, frame, demand)
      : undefined

  const { weights: given } = demand
  const placesWith = (kind: number): Int32Array =>
    where(size, (place) => reach[place] === kind && given[place] > 0)
  const weightsOf = (places: Int32Array): Float64Array =>
    new Float64Array(places).map((place) => given[place])
  const [reached, missed] = [placesWith(Reach.reachable), placesWith(Reach.unreachable)]
  const isAll = reached.length === size
  const weights = isAll ? given : weightsOf(reached)
  const job = {
    ...(isAll ? all : yield* selectItems(all, reached)),
    witnesses: demand.cellWidth > 0 ? yield* selectItems(exact, reached) : undefined,
    shape: space.shape,
    weights,
    points,
    doubtful: sumOf(weightsOf(placesWith(Reach.doubtful))),
    goal: {
      ...goal,
      enough:
        goal.enough === Infinity && goal.minWeight > 0
          ? Infinity
          : Math.min(goal.enough, sumOf(weights)),
    },
  }
  const unreachable = {
    coords: selectPoints(demand.coords, missed),
    weight: sumOf(weightsOf(missed)),
  }
  return {
    job,
    sites,
    unreachable,
    coords: isAll ? demand.coords : selectPoints(demand.coords, reached),
  }
}
