import { spaceOf } from '../../lib/algorithms/settings.js'
import { resolveSettings } from '../../lib/api/options.js'
import { times } from '../support/inputs.js'

/** The points of a world as the solver's items, and a way to turn its centres back into points. */
export function embed(world, points) {
  const space = spaceOf(resolveSettings(world.options))
  const frame = space.frame(...world.origin)
  const coords = new Float64Array(3 * points.length)
  const slack = Float64Array.from(points, (point, i) => frame.embed(...point, coords, 3 * i))
  const project = (centres, count = centres.length / 3) =>
    times(count, (k) => {
      const point = []
      frame.project(...centres.subarray(3 * k, 3 * k + 3), point, 0)
      return point
    })
  return { shape: space.shape, items: { coords, slack }, project }
}
