// Points for a world of ./worlds.js.

import fc from 'fast-check'
import { randomFrom } from '../../bench/planted.js'

export { randomFrom }

export const TURN = 2 * Math.PI

export const times = (length, make) => Array.from({ length }, (_, i) => make(i))

export const batchOf = (points) => ({ coords: Float64Array.from(points.flat()) })

export const seeds = fc.noBias(fc.integer())

export function shuffled(items, random) {
  const keyed = items.map((item) => [random(), item])
  return keyed.sort(([a], [b]) => a - b).map(([, item]) => item)
}

/** Points all over the disc of that radius around a place. */
export function blob(world, centre, count, radius, random) {
  return times(count, () => world.step(centre, TURN * random(), radius * Math.sqrt(random())))
}

/** Points all over a square of the world's grid. */
export function uniform(world, count, side, random) {
  return times(count, () => world.at(side * (random() - 0.5), side * (random() - 0.5)))
}

/** Lengths in radii that tie, or miss a tie by about the tolerance or about a cell. */
const NUDGES = [0, 0, 0, 5e-10, 1.5e-9, 3e-9, 1e-6, -1e-6, 2e-3, -2e-3, 0.03, -0.03]

/** Ways to put up to `count` points within 6 radii of the origin, so that a solver could slip. */
const TANGLES = {
  scattered: (world, count, random) => blob(world, world.origin, count, 2 + 4 * random(), random),
  grid(world, count, random) {
    const pitch = pickFrom([0.5, 1, Math.SQRT2, 2], random)
    const index = () => pitch * (Math.floor(random() * 5) - 2)
    return times(count, () => world.at(index(), index()))
  },
  rims(world, count, random) {
    const centres = blob(world, world.origin, 1 + (count >> 3), 3, random)
    const lengths = centres.map(() => pickFrom([1, 1, 2], random) * (1 + pickFrom(NUDGES, random)))
    return times(count, (i) => {
      const direction = (TURN * Math.floor(24 * random())) / 24
      return world.step(centres[i % centres.length], direction, lengths[i % centres.length])
    })
  },
  chains(world, count, random) {
    const points = [world.origin]
    while (points.length < count) {
      const length = pickFrom([2, 2, 2, 1, 1e-12], random) * (1 + pickFrom(NUDGES, random))
      const next = world.step(pickFrom(points, random), TURN * random(), length)
      if (world.distance(next, world.origin) < 6) points.push(next)
    }
    return points
  },
}

function pickFrom(values, random) {
  return values[Math.floor(random() * values.length)]
}

/** An arbitrary of small hard inputs. */
export function tangles(world, most = 40) {
  return fc
    .tuple(fc.constantFrom(...Object.keys(TANGLES)), fc.noBias(fc.nat(most - 1)), seeds)
    .map(([kind, count, seed]) => TANGLES[kind](world, count + 1, randomFrom(seed)))
}

/**
 * Clusters that each fit in a disc, around witnesses at least `gap` radii apart. With a gap above 2
 * the cover and the independent set have optimum `count`, and above 4 so has the dominating set.
 * With `skew`, a few patches are as tight as that and the other clusters lie far apart.
 */
export function planted(world, { count, each, gap, skew = false, seed = 1 }) {
  const random = randomFrom(seed)
  const across = Math.ceil(Math.sqrt(count))
  const stretch = (i) => (skew && i % 100 >= 30 ? 12 : 1)
  const lines = [0]
  for (let i = 1; i < across; i++) lines.push(lines[i - 1] + gap * stretch(i))
  const line = (i) => lines[i] - lines[across - 1] / 2
  return times(count, (i) => {
    const witness = world.at(line(i % across), line(Math.floor(i / across)))
    const centre = world.step(witness, TURN * random(), 0.995 * random())
    return [witness, ...blob(world, centre, each - 1, 0.995, random)]
  }).flat()
}
