// Optima by brute force, for up to a dozen points at radius 1 in any dimension. It shares nothing
// with lib/. For more points, in the plane or on the sphere, there is ../support/optimum.js.

const REACH = 1 + 1e-9

const minus = (a, b) => a.map((value, axis) => value - b[axis])
const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0)
const distance = (a, b) => Math.hypot(...minus(a, b))
const members = (points, mask) => points.filter((_, i) => (mask >> i) & 1)
const masksOf = (points) => Array.from({ length: 2 ** points.length }, (_, mask) => mask)
const maskWhere = (points, test) => points.reduce((mask, p, i) => mask | (test(p) << i), 0)

export const distinct = (points) => [...new Map(points.map((p) => [p.join(), p])).values()]

/** The centre of the least sphere through the points, or nothing if they are degenerate. */
function circumcentre([origin, ...others]) {
  const arms = others.map((point) => minus(point, origin))
  const rows = arms.map((arm) => [...arms.map((other) => dot(arm, other)), dot(arm, arm) / 2])
  for (const [i, pivot] of rows.entries()) {
    if (Math.abs(pivot[i]) < 1e-12) return undefined
    for (const row of rows) {
      const scale = row === pivot ? 0 : row[i] / pivot[i]
      for (const column of row.keys()) row[column] -= scale * pivot[column]
    }
  }
  const weights = rows.map((row, i) => row.at(-1) / row[i])
  return origin.map((value, axis) =>
    arms.reduce((sum, arm, i) => sum + weights[i] * arm[axis], value),
  )
}

/** The sets of points that one disc can hold, the maximal ones among them. */
function discs(points, metric) {
  const dimensions = points[0].length
  if (metric === 'l2') {
    return masksOf(points)
      .map((mask) => members(points, mask))
      .filter(({ length }) => length > 0 && length <= dimensions + 1)
      .map(circumcentre)
      .filter(Boolean)
      .map((centre) => maskWhere(points, (point) => distance(point, centre) <= REACH))
  }
  // Squares have a point in common when every two of them do.
  const norm = (v) => (metric === 'l1' ? dot(v, v.map(Math.sign)) : Math.max(...v.map(Math.abs)))
  const near = points.map((a) => maskWhere(points, (b) => norm(minus(a, b)) <= 2 * REACH))
  return masksOf(points).filter((mask) => members(near, mask).every((set) => (set & mask) === mask))
}

function leastCover(sets, count) {
  const need = [0]
  for (let mask = 1; mask < 2 ** count; mask++) {
    const useful = sets.filter((set) => set & mask & -mask)
    need[mask] = 1 + Math.min(...useful.map((set) => need[mask & ~set]))
  }
  return need.at(-1)
}

export function optimum(input, { metric = 'l2', problem = 'cover' } = {}) {
  const points = distinct(input)
  if (points.length === 0) return 0
  if (problem === 'cover') return leastCover([...new Set(discs(points, metric))], points.length)
  const near = points.map((a) => maskWhere(points, (b) => distance(a, b) <= 2 * REACH))
  if (problem === 'dominating-set') return leastCover(near, points.length)
  const sizes = masksOf(points)
    .filter((mask) => near.every((set, i) => !((mask >> i) & 1) || (set & mask) === 1 << i))
    .map((mask) => members(points, mask).length)
  return problem === 'vertex-cover' ? points.length - Math.max(...sizes) : Math.max(...sizes)
}
