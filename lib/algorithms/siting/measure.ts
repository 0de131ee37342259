/**
 * Measures the radius that some centres need, and improves centres that may move by alternating
 * location and allocation (Cooper, 1964): each point goes to its nearest centre, and each centre to the
 * middle of the smallest disc around its points.
 *
 * The radius is measured by `DiscIndex`, as `udc verify` measures it.
 */

import { groupBy } from '../../collections/csr.js'
import { where } from '../../collections/lists.js'
import { DiscIndex } from '../../geometry/disc-index.js'
import { EARTH_RADIUS } from '../../geometry/sphere.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Items } from '../../solver/job.js'
import { EnclosingDisc } from '../../solver/spatial/enclosing-disc.js'
import { WorkMeter } from '../../solver/work-meter.js'
import { embed, frameFor, projectCentres, restorePoints } from '../embedding.js'
import { radiusLimits, type Centres, type RadiusRequest } from './radius-trial.js'
import { RADIUS } from './tuning.js'

/** How many points are measured between two pauses. */
const POINTS_PER_PAUSE = 1024

interface Allocation {
  radius: number
  /** For each point, its nearest centre. The existing centres are numbered after the others. */
  nearest: Int32Array
}

/**
 * `start.radius` is only a guess, and the result has the true one. With `withSlack` it is a radius for
 * all the points that the table stands for, and otherwise only for its own.
 */
export function* tighten(request: RadiusRequest, start: Centres, withSlack = false): Task<Centres> {
  const { demand, sites } = request
  let allocation = yield* allocate(request, start, withSlack)
  let best = { ...start, radius: allocation.radius }
  if (sites) return best
  const items = yield* embed(
    demand.space,
    frameFor(demand.space, demand.coords),
    demand.coords,
    false,
  )
  const rounds = Math.min(RADIUS.maxMoves, Math.ceil(RADIUS.movedPoints / demand.size))
  for (let round = 0; round < rounds; round++) {
    const centres = yield* locate(request, items, allocation.nearest, best.centres.length / 2)
    allocation = yield* allocate(request, { centres, radius: best.radius }, withSlack)
    const gain = best.radius - allocation.radius
    if (gain >= 0) best = { centres, radius: allocation.radius }
    if (gain <= 0) break
  }
  return best
}

function* allocate(
  request: RadiusRequest,
  { centres, radius: guess }: Centres,
  withSlack: boolean,
): Task<Allocation> {
  const { demand, existing, sphere } = request
  const { coords, size } = demand
  const all = new Float64Array(centres.length + existing.length)
  all.set(centres)
  all.set(existing, centres.length)
  const indexFor = (radius: number): DiscIndex =>
    new DiscIndex(all, { ...request, radius, dimensions: 2 })
  let reach = Math.max(guess, radiusLimits(request).least)
  let index = indexFor(reach)
  const nearest = new Int32Array(size)
  let radius = 0
  for (let place = 0; place < size; place++) {
    while ((nearest[place] = index.find(coords, 2 * place)) < 0) index = indexFor((reach *= 1.25))
    const slack = withSlack ? demand.slackOf(place) : 0
    // On the sphere a slack is a chord.
    const arc =
      sphere && slack > 0
        ? 2 * EARTH_RADIUS * Math.asin(Math.min(1, slack / 2 / EARTH_RADIUS))
        : slack
    radius = Math.max(radius, index.distance(nearest[place], coords, 2 * place) + arc)
    if (place % POINTS_PER_PAUSE === 0) yield
  }
  return { radius, nearest }
}

/** Returns a centre for the points of each of the first `count` centres that has any. */
function* locate(
  { demand, existing }: RadiusRequest,
  items: Items,
  nearest: Int32Array,
  count: number,
): Task<Float64Array> {
  const { space, coords } = demand
  const { first, members } = yield* groupBy(nearest, count + existing.length / 2)
  const meter = new WorkMeter()
  const enclosing = new EnclosingDisc({ shape: space.shape, coords: items.coords, meter })
  const used = where(count, (disc) => first[disc] < first[disc + 1])
  const moved = {
    centres: new Float64Array(3 * used.length),
    anchors: used.map((disc) => members[first[disc]]),
  }
  for (let k = 0; k < used.length; k++) {
    enclosing.findCentre(members, first[used[k]], first[used[k] + 1], moved.centres.subarray(3 * k))
    if (meter.shouldYield()) yield
  }
  const centres = yield* projectCentres(frameFor(space, coords), moved)
  restorePoints(centres, moved, items, coords)
  return centres
}
