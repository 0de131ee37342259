// Optima by an integer program over plainly listed sets. It shares nothing with lib/.

import loadHighs from 'highs'
import { lonLat, REACH, vector } from './worlds.js'

const highs = await loadHighs()

/** Discs are drawn this large, so that rounding leaves the points on their rims within reach. */
const DRAWN = 1 + 0.9e-9

export const distinct = (points) => [...new Map(points.map((p) => [p.join(), p])).values()]

const where = (points, test) => [...points.keys()].filter((i) => test(points[i], i))

/** Sets of indices, among them every largest set that one disc can hold. */
export function discSets(world, points) {
  if (world.angle) return pairSets(points, world.distance, capsThrough(world.angle))
  const { metric, radius } = world.options
  const [x0, y0] = points[0]
  const flat = points.map(([x, y]) => [(x - x0) / radius, (y - y0) / radius])
  if (metric === 'l2') return pairSets(flat, apart, circlesThrough)
  const turned = metric === 'l1' ? flat.map(([x, y]) => [x + y, x - y]) : flat
  const within = (from, value) => value >= from && value - from <= 2 * REACH
  return turned.flatMap(([left]) =>
    turned.map(([, bottom]) => where(turned, ([x, y]) => within(left, x) && within(bottom, y))),
  )
}

/** A disc can move until it is centred on its one point, or has two on its rim. */
function pairSets(points, distance, centresThrough) {
  const held = (centre, ...rim) =>
    where(points, (point) => rim.includes(point) || distance(point, centre) <= REACH)
  return points.flatMap((a, i) => [
    held(a),
    ...points
      .slice(0, i)
      .filter((b) => distance(a, b) > 1e-6 && distance(a, b) <= 2 * DRAWN)
      .flatMap((b) => centresThrough(a, b).map((centre) => held(centre, a, b))),
  ])
}

function apart(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1])
}

function circlesThrough(a, b) {
  const rise = Math.sqrt(Math.max(0, (DRAWN / apart(a, b)) ** 2 - 1 / 4))
  return [rise, -rise].map((t) => [
    (a[0] + b[0]) / 2 + t * (a[1] - b[1]),
    (a[1] + b[1]) / 2 + t * (b[0] - a[0]),
  ])
}

function capsThrough(angle) {
  const unit = (v) => v.map((part) => part / Math.hypot(...v))
  return (from, to) => {
    const [a, b] = [vector(from), vector(to)]
    const middle = unit(a.map((part, i) => part + b[i]))
    const chord = a.map((part, i) => (part - b[i]) / 2)
    const cross = (i, j) => middle[i] * chord[j] - middle[j] * chord[i]
    const side = unit([cross(1, 2), cross(2, 0), cross(0, 1)])
    // Pythagoras on the sphere, in sines, which keep their digits at small angles.
    const half2 = Math.hypot(...chord) ** 2
    const sineFor = (size) =>
      Math.sqrt(Math.max(0, Math.sin(angle * size) ** 2 - half2) / (1 - half2))
    // At 1 m degrees round by as much as the tolerance, so a smaller cap is drawn as well.
    return [DRAWN, 1 - 1e-7]
      .flatMap((size) => [sineFor(size), -sineFor(size)])
      .map((t) => lonLat(middle.map((part, i) => Math.sqrt(1 - t * t) * part + t * side[i])))
  }
}

function solve(goal, count, rows, bound, integer = true) {
  const names = Array.from({ length: count }, (_, i) => `x${i}`)
  const lines = rows.map((row) => `${row.map((i) => names[i]).join(' + ')} ${bound}`)
  const text = [
    goal,
    names.join(' + '),
    'Subject To',
    ...lines,
    ...(integer ? ['Binary', ...names] : []),
    'End',
  ]
  const { Status, ObjectiveValue } = highs.solve(text.join('\n'), { mip_rel_gap: 0 })
  if (Status !== 'Optimal') throw new Error(`the oracle ended as ${Status}`)
  return integer ? Math.round(ObjectiveValue) : ObjectiveValue
}

function leastCover(sets, points, integer = true) {
  const kept = []
  for (const set of distinct(sets).sort((a, b) => b.length - a.length)) {
    if (!kept.some((larger) => set.every((i) => larger.has(i)))) kept.push(new Set(set))
  }
  const rows = points.map((_, i) => where(kept, (set) => set.has(i)))
  return solve('Minimize', kept.length, rows, '>= 1', integer)
}

/** The least cover of the points if any fraction of a set may be used. */
export const fractionalOptimum = (sets, points) => leastCover(sets, points, false)

/** Takes from one to about a hundred points. */
export function optimum(world, input, problem = 'cover') {
  const points = distinct(input)
  if (problem === 'cover') return leastCover(discSets(world, points), points)
  const near = points.map((a) => where(points, (b) => world.distance(a, b) <= 2 * REACH))
  if (problem === 'dominating-set') return leastCover(near, points)
  const edges = near.flatMap((others, i) => others.map((j) => (j < i ? [j, i] : [i])))
  const independent = solve('Maximize', points.length, distinct(edges), '<= 1')
  return problem === 'vertex-cover' ? points.length - independent : independent
}
