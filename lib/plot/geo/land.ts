/** The land as the drawings hold it, and how it is traced on a map. */

import { geoArea, geoPath, type GeoContext, type GeoProjection } from 'd3-geo'
import { BoundingBox, pairs } from './shapes.js'

/** Lists of longitudes and latitudes. Each coast is a closed ring. */
export interface Land<Line = Float64Array> {
  coasts: Line[]
  borders: Line[]
}

/** The degrees to which the land is rounded when it is stored. The source is coarser than this. */
export const LAND_STEP = 0.002

export interface MapLine {
  coords: Float64Array
  box: BoundingBox
}

/** The part of a map that is shown, with the number of pixels that a unit of the map takes. */
export interface Viewport {
  left: number
  top: number
  scale: number
  /** In pixels. */
  width: number
  height: number
}

/** A vertex is left out if it is within this many pixels of the last one. */
const MIN_SEGMENT = 0.8
/** Lines are traced this many pixels beyond the viewport, so that their ends do not show. */
const OVERSCAN = 4

/** Projects the land. The coasts stay closed, and are to be filled by the even-odd rule. */
export function projectLand({ coasts, borders }: Land, geo: GeoProjection): Land<MapLine> {
  function project(draw: (path: ReturnType<typeof geoPath>) => void): MapLine[] {
    const lines: number[][] = []
    const context: Partial<GeoContext> = {
      moveTo: (x, y) => void lines.push([x, y]),
      lineTo: (x, y) => void lines.at(-1)!.push(x, y),
      closePath: () => void lines.at(-1)!.push(...lines.at(-1)!.slice(0, 2)),
    }
    draw(geoPath(geo, context as GeoContext))
    return lines
      .map((line) => Float64Array.from(line))
      .map((coords) => ({ coords, box: new BoundingBox().includeAll(coords) }))
  }
  return {
    coasts: project((path) => {
      for (const coast of coasts) {
        const polygon = { type: 'Polygon' as const, coordinates: [[...pairs(coast)]] }
        // On the sphere a ring's direction says which side is inside. No land is half of the Earth.
        if (geoArea(polygon) > 2 * Math.PI) polygon.coordinates[0].reverse()
        path(polygon)
      }
    }),
    borders: project((path) => {
      for (const line of borders) path({ type: 'LineString', coordinates: [...pairs(line)] })
    }),
  }
}

/** The viewport once for each copy of a repeating map that shows in it, or within `margin` of it. */
export function copiesOf(viewport: Viewport, period: number, margin = 0): Viewport[] {
  if (period === Infinity) return [viewport]
  const { left, width, scale } = viewport
  const copies = []
  const last = Math.round((left + width / scale + margin) / period)
  for (let copy = Math.round((left - margin) / period); copy <= last; copy++) {
    copies.push({ ...viewport, left: left - copy * period })
  }
  return copies
}

/** Yields the pixel coordinates of each line that shows, with only the vertices that matter. */
export function* traceLines(lines: MapLine[], viewports: Viewport[]): Generator<number[]> {
  for (const viewport of viewports) {
    const { left, top, scale, width, height } = viewport
    for (const { coords, box } of lines) {
      if (box.right < left || box.left > left + width / scale) continue
      if (box.bottom > top || box.top < top - height / scale) continue
      if (scale * (box.width + box.height) > MIN_SEGMENT) yield trace(coords, viewport)
    }
  }
}

/**
 * The viewport's edges cut the plane into nine regions, as in Cohen–Sutherland clipping. A run of
 * vertices in one of the outer eight cannot be seen, so only its two ends are kept.
 */
function trace(coords: Float64Array, { left, top, scale, width, height }: Viewport): number[] {
  const side = (value: number, size: number): number =>
    value < -OVERSCAN ? 1 : value > size + OVERSCAN ? 2 : 0
  const regionAt = (at: number): number =>
    3 * side((coords[at] - left) * scale, width) + side((top - coords[at + 1]) * scale, height)
  const pixels: number[] = []
  let [lastX, lastY] = [0, 0]
  for (let at = 0, before = -1, region = regionAt(0); at < coords.length; at += 2) {
    const after = at + 2 < coords.length ? regionAt(at + 2) : -1
    const x = (coords[at] - left) * scale
    const y = (top - coords[at + 1]) * scale
    const isEnd = region !== before || region !== after
    if (isEnd || (region === 0 && Math.abs(x - lastX) + Math.abs(y - lastY) > MIN_SEGMENT)) {
      pixels.push((lastX = x), (lastY = y))
    }
    before = region
    region = after
  }
  return pixels
}
