// Published ways to cover points in the plane, to compare with.

const SHIFTS = 6

/**
 * The heuristic of Liu and Lu (2014). In a strip √3 radii wide, each point becomes the interval of
 * centres on the midline that cover it, and the intervals are stabbed greedily. It returns the
 * centres of the best of six shifts of the strips.
 */
export function liuLu(coords, radius) {
  // One sort by x serves every shift, and no strip needs one of its own.
  const xs = coords.filter((_, at) => at % 2 === 0)
  const order = Uint32Array.from(xs.keys()).sort((a, b) => xs[a] - xs[b])
  const sorted = new Float64Array(coords.length)
  let [bottom, top] = [Infinity, -Infinity]
  order.forEach((point, i) => {
    sorted[2 * i] = coords[2 * point]
    const y = (sorted[2 * i + 1] = coords[2 * point + 1])
    bottom = Math.min(bottom, y)
    top = Math.max(top, y)
  })
  const width = Math.sqrt(3) * radius
  let best
  for (let shift = 0; shift < SHIFTS; shift++) {
    const centres = stab(sorted, radius, bottom - (width * shift) / SHIFTS, top)
    if (!best || centres.length < best.length) best = centres
  }
  return best
}

/**
 * Points come by x, and so by the middles of their intervals. No earlier interval can then lie
 * wholly after a later one, so it is enough to move each strip's last centre left, or start another.
 */
function stab(sorted, radius, bottom, top) {
  const width = Math.sqrt(3) * radius
  const last = new Int32Array(Math.floor((top - bottom) / width) + 1).fill(-1)
  const centres = new Float64Array(sorted.length)
  let length = 0
  for (let at = 0; at < sorted.length; at += 2) {
    const strip = Math.floor((sorted[at + 1] - bottom) / width)
    const midline = bottom + (strip + 0.5) * width
    const reach = Math.sqrt(radius * radius - (sorted[at + 1] - midline) ** 2)
    const open = last[strip]
    if (open >= 0 && sorted[at] - reach <= centres[open]) {
      centres[open] = Math.min(centres[open], sorted[at] + reach)
    } else {
      last[strip] = length
      centres[length++] = sorted[at] + reach
      centres[length++] = midline
    }
  }
  return centres.subarray(0, length)
}

/** How many discs of a hexagonal lattice through the origin are nearest to some point. */
export function hexagonalCount(coords, radius) {
  const cells = new Set()
  for (let at = 0; at < coords.length; at += 2) {
    const [x, y] = [coords[at] / (Math.sqrt(3) * radius), coords[at + 1] / (1.5 * radius)]
    const [a, b] = [Math.floor(y), Math.floor(y) + 1].map((row) => {
      const column = Math.round(x - row / 2)
      return { row, column, square: 3 * (x - row / 2 - column) ** 2 + 2.25 * (y - row) ** 2 }
    })
    const { row, column } = a.square < b.square ? a : b
    cells.add(row * 2 ** 26 + column)
  }
  return cells.size
}
