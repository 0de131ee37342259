/** Paints what is under the cover: the sea and the land if there are any, and a labelled grid. */

import { COLOURS } from '../colours.js'
import { formatCoordinate, formatDegrees } from '../format.js'
import { copiesOf, traceLines, type Land, type MapLine, type Viewport } from '../geo/land.js'
import type { Projection } from '../geo/projections.js'
import { wrapNear, type Pair } from '../geo/shapes.js'
import { multiples, niceBelow } from '../svg.js'
import type { Projected } from './projected.js'

const GRID = 'rgb(71 85 105 / 0.13)'
const LABEL = '#64748b'
/** The most pixels between two lines of the grid. */
const MAX_GRID_SPACING = 260
/** Steps of more than 10° divide the circle evenly. */
const WIDE_STEPS = [90, 60, 30, 20]
/** Labels keep this many pixels from the corners of the map, which its controls take. */
const CORNER = { left: 60, right: 130, top: 130, bottom: 50 }

type Context = CanvasRenderingContext2D

export function paintBase(context: Context, viewport: Viewport, projected: Projected): void {
  const { projection, land } = projected
  if (land) paintLand(context, viewport, projection, land)
  context.strokeStyle = GRID
  context.fillStyle = LABEL
  context.lineWidth = 1
  context.font = '11px system-ui, sans-serif'
  if (projection.name === 'stereographic') paintPolarGrid(context, viewport, projection)
  else paintGrid(context, viewport, projection)
}

function paintLand(context: Context, view: Viewport, map: Projection, land: Land<MapLine>): void {
  const trace = (lines: MapLine[]): void => {
    context.beginPath()
    for (const pixels of traceLines(lines, copiesOf(view, map.period))) {
      context.moveTo(pixels[0], pixels[1])
      for (let at = 2; at < pixels.length; at += 2) context.lineTo(pixels[at], pixels[at + 1])
    }
  }
  const rowOf = (lat: number): number => view.scale * (view.top - map.project([0, lat])[1])
  const [top, bottom] = map.name === 'stereographic' ? [0, view.height] : [rowOf(90), rowOf(-90)]
  context.fillStyle = COLOURS.sea
  context.fillRect(
    0,
    Math.max(0, top),
    view.width,
    Math.min(view.height, bottom) - Math.max(0, top),
  )
  // The land is filled over its own outline, which hides where it was cut at the date line.
  trace(land.coasts)
  context.lineJoin = 'bevel'
  context.strokeStyle = COLOURS.coast
  context.stroke()
  context.fillStyle = COLOURS.land
  context.fill('evenodd')
  trace(land.borders)
  context.strokeStyle = COLOURS.border
  context.stroke()
}

function stepFor(limit: number, sphere: boolean): number {
  return (sphere && WIDE_STEPS.find((step) => step <= limit)) || niceBelow(limit)
}

function paintGrid(context: Context, viewport: Viewport, projection: Projection): void {
  const { left, top, scale, width, height } = viewport
  const { sphere } = projection.shape
  const [west, north] = projection.invert([left, top])
  const [east, south] = projection.invert([left + width / scale, top - height / scale])
  const step = stepFor((MAX_GRID_SPACING * (east - west)) / width, sphere)
  const label = (value: number, letters: string): string =>
    sphere
      ? formatDegrees(Number(wrapNear(value, 0, 360).toFixed(9)), letters)
      : formatCoordinate(value)
  const rowOf = (y: number): number => scale * (top - projection.project([west, y])[1])
  context.beginPath()
  for (const x of multiples(step, west, east)) {
    const column = Math.round(scale * (projection.project([x, north])[0] - left)) + 0.5
    context.moveTo(column, rowOf(north))
    context.lineTo(column, rowOf(south))
    const isClear = column > CORNER.left && column < width - CORNER.right
    if (isClear) context.fillText(label(x, 'EW'), column + 4, Math.max(14, rowOf(north) - 5))
  }
  for (const y of multiples(step, south, north)) {
    const row = Math.round(rowOf(y)) + 0.5
    context.moveTo(0, row)
    context.lineTo(width, row)
    const isClear = row > CORNER.top && row < height - CORNER.bottom
    if (isClear) context.fillText(label(y, 'NS'), 6, row - 4)
  }
  context.stroke()
}

/** The pole is at the origin of the map, so parallels are circles and meridians are rays. */
function paintPolarGrid(context: Context, viewport: Viewport, projection: Projection): void {
  const { left, top, scale, width, height } = viewport
  const toPixels = (position: Pair): Pair => {
    const [x, y] = projection.project(position)
    return [scale * (x - left), scale * (top - y)]
  }
  const [poleX, poleY] = [-scale * left, scale * top]
  const pole = Math.sign(projection.invert([0, 0])[1]) * 90
  const [lon, lat] = projection.invert([left + width / 2 / scale, top - height / 2 / scale])
  const reach = (180 * Math.hypot(width, height)) / scale
  const step = Math.min(10, stepFor((360 * MAX_GRID_SPACING) / scale, true))
  // The labels go along the meridian through the middle of the view, or the nearest that is drawn.
  const labelled = Math.abs(lat - pole) < reach / 2 ? 30 * Math.round(lon / 30) : lon
  context.beginPath()
  for (const parallel of multiples(step, Math.max(-89.999, lat - reach), lat + reach)) {
    if (parallel >= 90 || parallel * pole < 0) continue
    const [x, y] = toPixels([labelled, parallel])
    const radius = Math.hypot(x - poleX, y - poleY)
    context.moveTo(poleX + radius, poleY)
    context.arc(poleX, poleY, radius, 0, 2 * Math.PI)
    context.fillText(formatDegrees(parallel, 'NS'), x + 4, y - 4)
  }
  for (const meridian of multiples(30, -180, 179)) {
    context.moveTo(poleX, poleY)
    context.lineTo(...toPixels([meridian, 0]))
  }
  context.stroke()
}
