// The spaces that the default algorithm serves, measured with geometry that lib/ does not use.

export const EARTH = 6_371_008.8
const DEGREE = Math.PI / 180

/** A point is covered within this many radii. */
export const REACH = 1 + 1e-9

const NORMS = {
  l2: (x, y) => Math.sqrt(x * x + y * y),
  l1: (x, y) => Math.abs(x) + Math.abs(y),
  linf: (x, y) => Math.max(Math.abs(x), Math.abs(y)),
}

/**
 * A world has `options` for a sketch, and measures in radii. `step` goes a length in a direction,
 * and `at` lays a flat grid around `origin` on which places are at least as far apart as they look.
 */
export function plane(metric, radius = 1, origin = [0, 0]) {
  const norm = NORMS[metric]
  const turn = metric === 'l1' ? (u, v) => [(u + v) / 2, (u - v) / 2] : (u, v) => [u, v]
  const move = ([x, y], [u, v]) => [x + u * radius, y + v * radius]
  return {
    name: `${metric}, radius ${radius} at ${origin}`,
    options: { metric, radius },
    origin,
    radiusInY: radius,
    distance: (a, b) => norm((a[0] - b[0]) / radius, (a[1] - b[1]) / radius),
    at: (u, v) => move(origin, turn(u, v)),
    step(from, direction, length) {
      const [u, v] = [Math.cos(direction), Math.sin(direction)]
      return move(from, [(u * length) / norm(u, v), (v * length) / norm(u, v)])
    },
  }
}

export function globe(metres, origin = [0, 0]) {
  const angle = metres / EARTH
  const step = ([lon, lat], direction, length) => {
    const [up, east, north] = [vector([lon, lat]), vector([lon + 90, 0]), vector([lon, lat + 90])]
    const [u, v] = [Math.cos(direction), Math.sin(direction)]
    const [cos, sin] = [Math.cos(length * angle), Math.sin(length * angle)]
    return lonLat(up.map((part, i) => cos * part + sin * (u * east[i] + v * north[i])))
  }
  return {
    name: `${metres} m at ${origin}`,
    options: { radius: `${metres}m` },
    origin,
    angle,
    radiusInY: angle / DEGREE,
    distance: (a, b) => haversine(a, b) / angle,
    // Straight down from the tangent plane, which only moves places apart.
    at: (u, v) => step(origin, Math.atan2(v, u), Math.asin(Math.hypot(u, v) * angle) / angle),
    step,
  }
}

export function vector([lon, lat]) {
  const ring = Math.cos(lat * DEGREE)
  return [ring * Math.cos(lon * DEGREE), ring * Math.sin(lon * DEGREE), Math.sin(lat * DEGREE)]
}

export function lonLat([x, y, z]) {
  return [Math.atan2(y, x) / DEGREE, Math.atan2(z, Math.hypot(x, y)) / DEGREE]
}

/** Its subtractions are exact for near places, also at a pole and across the date line. */
function haversine([lonA, latA], [lonB, latB]) {
  const half = Math.abs(lonA - lonB) > 180 ? 180 * Math.sign(lonA - lonB) : 0
  const across = Math.sin(((lonA - half - (lonB + half)) * DEGREE) / 2)
  const along = Math.sin(((latA - latB) * DEGREE) / 2)
  const cos = (lat) => Math.sin((90 - Math.abs(lat)) * DEGREE)
  return 2 * Math.asin(Math.min(1, Math.sqrt(along ** 2 + cos(latA) * cos(latB) * across ** 2)))
}

/** Almost 2⁴⁰ radii, the largest coordinate allowed. */
const FAR = 2 ** 40 - 2 ** 12

const PLANES = [
  plane('l2'),
  plane('linf', 0.25, [3, -7]),
  plane('l1', 3, [-100, 40]),
  plane('l2', 0.3, [0.3 * FAR, -0.3 * FAR]),
  plane('l1', 7e-200, [-7e-200 * FAR, -7e-200 * FAR]),
  plane('linf', 1e200, [2 ** 34 * 1e200, 0]),
]

const GLOBES = [
  globe(1, [180, -33]),
  globe(1, [0, 90]),
  globe(500, [77, -89.99]),
  globe(20_000, [-179.9, 62]),
  globe(1_000_000, [100, 70]),
]

export const WORLDS = [...PLANES, ...GLOBES]

/** The points that no disc covers. */
export function missed({ distance, radiusInY }, points, centres) {
  const band = ([, y]) => Math.floor(y / radiusInY / 1.01)
  const bands = new Map()
  for (const centre of centres) {
    for (const near of [band(centre) - 1, band(centre), band(centre) + 1]) {
      if (!bands.has(near)) bands.set(near, [])
      bands.get(near).push(centre)
    }
  }
  const covered = (point) => bands.get(band(point))?.some((c) => distance(point, c) <= REACH)
  return points.filter((point) => !covered(point))
}
