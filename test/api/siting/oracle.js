// Brute force for plans on up to about 14 points. It shares nothing with lib/.

import { discSets } from '../../support/optimum.js'
import { REACH } from '../../support/worlds.js'

const maskOf = (indices) => indices.reduce((mask, i) => mask | (1 << i), 0)

/** The points that some of the centres cover, one bit for each. */
export function coveredBy(world, points, centres, reach = REACH) {
  const isHeld = (i) => centres.some((centre) => world.distance(points[i], centre) <= reach)
  return maskOf([...points.keys()].filter(isHeld))
}

export function weightOf(mask, weights) {
  return weights.reduce((sum, weight, i) => sum + (mask & (1 << i) ? weight : 0), 0)
}

/** For k from 0 to the number of points, the most weight that k new discs and the existing cover. */
export function mostCovered(world, { points, weights, sites, existing = [] }) {
  const places = sites === 'points' ? points : sites
  const sets = new Set(
    places
      ? places.map((site) => coveredBy(world, points, [site]))
      : discSets(world, points).map(maskOf),
  )
  let fresh = [coveredBy(world, points, existing)]
  const seen = new Set(fresh)
  const most = [weightOf(fresh[0], weights)]
  while (most.length <= points.length) {
    const unions = fresh.flatMap((mask) => [...sets].map((set) => mask | set))
    fresh = unions.filter((mask) => !seen.has(mask) && seen.add(mask))
    most.push(fresh.reduce((best, mask) => Math.max(best, weightOf(mask, weights)), most.at(-1)))
  }
  return most
}
