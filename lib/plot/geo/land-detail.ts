/**
 * Chooses how much of the land a drawing holds: fine detail around the cover, and less and less with
 * the distance from it. Lines are simplified by radial distance, which drops each vertex that is
 * near to the last one kept.
 */

import { BORDERS, COASTS } from '#land'
import { LAND_STEP, type Land } from './land.js'
import { decodePolyline } from './polyline.js'
import { BoundingBox, wrapNear } from './shapes.js'
import { angleBetween, type Cap } from './spherical.js'

/** Inside the cap, a segment is about this share of its radius. The world has 130,000 vertices. */
const INNER_SPACING = 1 / 2000
/** Outside, it grows by this share of the distance. That is a pixel or two in a view of both. */
const OUTER_SPACING = 1 / 250
/** An island has at least this many segments, unless it is much smaller than the spacing. */
const MIN_SEGMENTS = 4
const MIN_ISLAND_SIZE = 1 / 4

export function landAround(focus: Cap): Land {
  const around = (lines: string[]): Float64Array[] =>
    lines.flatMap((line) => simplify(decodePolyline(line, LAND_STEP), focus) ?? [])
  return { coasts: around(COASTS), borders: around(BORDERS) }
}

function simplify(line: Float64Array, { centre, radius }: Cap): Float64Array | undefined {
  const spacingAt = (at: number): number =>
    INNER_SPACING * radius +
    OUTER_SPACING * Math.max(0, angleBetween([line[at], line[at + 1]], centre) - radius)
  let spacing = spacingAt(0)
  const { width, height } = new BoundingBox().includeAll(line)
  if (width + height < MIN_ISLAND_SIZE * spacing) return undefined
  const longestRun = 2 * Math.max(1, Math.floor((line.length / 2 - 1) / MIN_SEGMENTS))
  const kept = [line[0], line[1]]
  for (let at = 2, last = 0; at < line.length; at += 2) {
    const east = wrapNear(line[at] - line[last], 0, 360)
    const north = line[at + 1] - line[last + 1]
    const isNear = east * east + north * north < spacing * spacing
    if (isNear && at - last < longestRun && at + 2 < line.length) continue
    kept.push(line[at], line[at + 1])
    spacing = spacingAt((last = at))
  }
  return Float64Array.from(kept)
}
