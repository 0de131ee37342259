import { afterAll, beforeAll } from 'vitest'
import { spaceOf } from '../../lib/algorithms/settings.js'
import { resolveSettings } from '../../lib/api/options.js'
import { times, TURN } from '../support/inputs.js'

/**
 * The points of a world as the solver's items, and a way to turn its centres back into points. Each
 * item gets one of the `slacks`, and lies as far from its point as that allows.
 */
export function embed(world, points, slacks = [0], random = () => 0) {
  const space = spaceOf(resolveSettings(world.options))
  const frame = space.frame(...world.origin)
  const coords = new Float64Array(3 * points.length)
  const slack = Float64Array.from(points, (point, i) => {
    const length = slacks[Math.floor(random() * slacks.length)]
    const moved = length > 0 ? world.step(point, TURN * random(), length) : point
    const rounding = frame.embed(...moved, coords, 3 * i) + space.roundingError(...moved)
    return length * (1 + space.shape.curvature ** 2) + 2 * rounding
  })
  const project = (centres, count = centres.length / 3) =>
    times(count, (k) => {
      const point = []
      frame.project(...centres.subarray(3 * k, 3 * k + 3), point, 0)
      return point
    })
  return { shape: space.shape, items: { coords, slack }, project }
}

/** Changes some tuned constants for the tests of the enclosing block. */
export function withTuning(constants, changes) {
  const original = { ...constants }
  beforeAll(() => void Object.assign(constants, changes))
  afterAll(() => void Object.assign(constants, original))
}

export const sum = (values) => values.reduce((a, b) => a + b, 0)
