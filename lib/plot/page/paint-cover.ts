/** Paints the discs, the points and the sites. */

import { COLOURS } from '../colours.js'
import { copiesOf, type Viewport } from '../geo/land.js'
import { MAX_OUTLINE_ERROR, projectedPolygon, type Polygon } from '../geo/projections.js'
import type { Pair } from '../geo/shapes.js'
import { densityOf, paintDots, paintSquares } from './paint-marks.js'
import type { Projected } from './projected.js'
import type { State } from './state.js'

const FILL_OPACITY = 0.15
/** In pixels of radius: smaller discs are painted as dots, which is many times as fast. */
const MIN_OUTLINED = 2
/** The centres are marked if all discs in view are at least this large. */
const MIN_MARKED = 17
/** Uncovered points in at most so many squares of the view get this diameter, and a white edge. */
const MAX_RARE_SQUARES = 20
const RARE_SIZE = 6

type Context = CanvasRenderingContext2D

/** One copy of a disc that shows in the view, in pixels. */
interface VisibleDisc {
  disc: number
  x: number
  y: number
  rx: number
  ry: number
  /** Where its centre is, which on a distorted disc is not the middle. */
  centre(): Pair
  /** Its outline, if an ellipse would not do. */
  polygon?: Polygon
}

export function paintCover(context: Context, view: Viewport, map: Projected, state: State): void {
  const copies = copiesOf(view, map.projection.period)
  const split = 2 * state.covered.drawn
  const { spacing } = densityOf(map.points, copies)
  const size = dotSize(spacing)
  if (!state.hidden.has('covered')) {
    // Where dots lie on top of each other they are faint, so that the darkness shows their density.
    const opacity = Math.max(0.1, Math.min(0.8, spacing / 4))
    const coords = map.points.subarray(0, split)
    paintDots(context, copies, { coords, colour: COLOURS.covered, size, opacity })
  }
  if (!state.hidden.has('site')) paintSquares(context, copies, sitesOf(map, state), COLOURS.site)
  const layers = (['existing', 'disc'] as const).map((layer) => {
    const discs = visibleDiscs(view, map, state, state.discsOf(layer))
    const isTiny = ({ rx, ry }: VisibleDisc): boolean => Math.max(rx, ry) < MIN_OUTLINED
    const tiny = discs.filter(isTiny).flatMap(({ disc }) => [map.discs[disc].x, map.discs[disc].y])
    const dots = { coords: Float64Array.from(tiny), colour: COLOURS[layer], opacity: 0.4 }
    paintDots(context, copies, { ...dots, size: Math.max(2, size + 1) })
    paintDiscs(
      context,
      discs.filter((disc) => !isTiny(disc)),
      layer,
    )
    return { layer, discs }
  })
  if (!state.hidden.has('uncovered'))
    paintUncovered(context, copies, map.points.subarray(split), size)
  for (const { layer, discs } of layers) {
    paintCentres(context, discs, layer, state)
    for (const disc of discs.filter(({ disc }) => disc === state.selected)) {
      traceRim(context, { ...disc, rx: Math.max(4, disc.rx), ry: Math.max(4, disc.ry) })
      context.lineWidth = 3
      context.strokeStyle = COLOURS[layer]
      context.stroke()
    }
  }
}

/** The diameter of a dot in pixels. Dots shrink as they get closer together. */
function dotSize(spacing: number): number {
  return Math.max(1, 0.6 + spacing / 5.5)
}

/** They are never smaller than the covered points, and stand out if they take little of the view. */
function paintUncovered(
  context: Context,
  copies: Viewport[],
  coords: Float64Array,
  coveredSize: number,
): void {
  const { occupied, spacing } = densityOf(coords, copies)
  const isRare = occupied <= MAX_RARE_SQUARES
  const size = Math.max(coveredSize, 1.15 * dotSize(spacing), isRare ? RARE_SIZE : 0)
  if (isRare) paintDots(context, copies, { coords, colour: '#ffffff', size: size + 4, opacity: 1 })
  const opacity = spacing < 2 && !isRare ? 0.45 : 1
  paintDots(context, copies, { coords, colour: COLOURS.uncovered, size, opacity })
}

/** The unused sites, with those of the discs that the slider leaves out. */
function sitesOf({ sites, discs }: Projected, state: State): Float64Array {
  if (state.data.siteCount === 0 || state.shown === state.newCount) return sites
  const freed = discs.slice(state.existingCount + state.shown).flatMap(({ x, y }) => [x, y])
  return Float64Array.from([...sites, ...freed])
}

function visibleDiscs(
  view: Viewport,
  map: Projected,
  state: State,
  [from, to]: Pair,
): VisibleDisc[] {
  const { projection } = map
  const visible: VisibleDisc[] = []
  // A disc reaches at most half way round the world, so a copy that far out of view may show.
  for (const { left, top, scale } of copiesOf(view, projection.period, projection.period / 2)) {
    const toPixels = ([x, y]: Pair): Pair => [scale * (x - left), scale * (top - y)]
    for (let disc = from; disc < to; disc++) {
      const ellipse = map.discs[disc]
      const [x, y] = [scale * (ellipse.x - left), scale * (top - ellipse.y)]
      const [rx, ry] = [scale * ellipse.rx, scale * ellipse.ry]
      if (x + rx < 0 || x - rx > view.width || y + ry < 0 || y - ry > view.height) continue
      const position = (): Pair => [state.centres[2 * disc], state.centres[2 * disc + 1]]
      const isDistorted = scale * ellipse.error > MAX_OUTLINE_ERROR
      const polygon = isDistorted
        ? projectedPolygon(projection, position(), rx, toPixels)
        : undefined
      const centre = (): Pair => toPixels(projection.project(position()))
      visible.push({ disc, x, y, rx, ry, centre, polygon })
    }
  }
  return visible
}

function traceLines(context: Context, lines: Pair[][]): void {
  context.beginPath()
  for (const line of lines) {
    context.moveTo(...line[0])
    for (const vertex of line) context.lineTo(...vertex)
  }
}

function traceRim(context: Context, { x, y, rx, ry, polygon }: VisibleDisc): void {
  traceLines(context, polygon ? (polygon.rims ?? [polygon.ring]) : [])
  if (!polygon) context.ellipse(x, y, rx, ry, 0, 0, 2 * Math.PI)
  else if (!polygon.rims) context.closePath()
}

function paintDiscs(context: Context, discs: VisibleDisc[], layer: 'disc' | 'existing'): void {
  context.save()
  context.fillStyle = context.strokeStyle = COLOURS[layer]
  if (layer === 'existing') context.setLineDash([5, 3])
  for (const disc of discs) {
    traceRim(context, disc)
    context.globalAlpha = Math.min(0.85, 0.35 + disc.ry / 20)
    context.lineWidth = disc.ry < 9 ? 1 : 1.5
    context.stroke()
    if (disc.polygon?.rims) traceLines(context, [disc.polygon.ring])
    context.globalAlpha = FILL_OPACITY
    context.fill()
  }
  context.restore()
}

/** Marks each centre with a dot or, if the discs come in order, with its number. */
function paintCentres(
  context: Context,
  discs: VisibleDisc[],
  layer: 'disc' | 'existing',
  state: State,
): void {
  if (discs.some(({ ry }) => ry < MIN_MARKED)) return
  context.font = '600 10px system-ui, sans-serif'
  context.textAlign = 'center'
  context.strokeStyle = '#fff'
  context.lineWidth = 1.25
  // The first discs matter most, so they are painted last.
  for (const { disc, ry, centre } of discs.toReversed()) {
    const [x, y] = centre()
    const isNumbered = layer === 'disc' && state.data.curve
    const label = isNumbered ? String(disc - state.existingCount + 1) : ''
    const height = label ? 14 : Math.min(10, 5 + ry / 8)
    const width = Math.max(height, label ? 6 + context.measureText(label).width : 0)
    context.beginPath()
    context.roundRect(x - width / 2, y - height / 2, width, height, height / 2)
    context.fillStyle = COLOURS[layer]
    context.fill()
    context.stroke()
    context.fillStyle = '#fff'
    context.fillText(label, x, y + 3.5)
  }
}
