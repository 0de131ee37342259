/**
 * Views, which map coordinates to pixels, and the view of the plane. globe.ts has those of the
 * sphere.
 */

import type { Metric } from '../geometry/space.js'
import { multiples, niceBelow, PANEL_WIDTH, type Tick } from './svg.js'

export type Pair = [x: number, y: number]

/** A disc in pixels: an ellipse or a polygon. */
export type Outline = { centre: Pair; radii: Pair } | { ring: Pair[] }

/** How the plane or the sphere is mapped to the panel. */
export interface View {
  height: number
  /** About how many pixels a radius takes. */
  radius: number
  xTicks: Tick[]
  yTicks: Tick[]
  /** Words about the projection, for the footnote. */
  remark?: string
  /** SVG to draw over the discs, such as a scale bar. */
  overlay?: string
  /** The position of a point on the panel. */
  project(x: number, y: number): Pair
  /** The disc with this centre. It has two outlines if it shows at both edges of a world map. */
  outlines(x: number, y: number): Outline[]
}

const MIN_HEIGHT = 300
const MAX_HEIGHT = 900
/** The most pixels between two ticks. */
const MAX_TICK_SPACING = 240

export class BoundingBox {
  left = Infinity
  right = -Infinity
  bottom = Infinity
  top = -Infinity

  include(x: number, y: number, margin: number): void {
    this.left = Math.min(this.left, x - margin)
    this.right = Math.max(this.right, x + margin)
    this.bottom = Math.min(this.bottom, y - margin)
    this.top = Math.max(this.top, y + margin)
  }

  /**
   * Centres the box on the panel, with one scale for both axes and y pointing up. The box is first
   * enlarged by the factor `padding`. The scale is in pixels per unit.
   */
  fit(padding = 1.04): { scale: number; height: number; project(x: number, y: number): Pair } {
    const [wide, tall] = [padding * (this.right - this.left), padding * (this.top - this.bottom)]
    const scale = Math.min(PANEL_WIDTH / wide, MAX_HEIGHT / tall)
    const height = Math.max(MIN_HEIGHT, scale * tall)
    const [midX, midY] = [(this.left + this.right) / 2, (this.bottom + this.top) / 2]
    const project = (x: number, y: number): Pair => [
      PANEL_WIDTH / 2 + scale * (x - midX),
      height / 2 - scale * (y - midY),
    ]
    return { scale, height, project }
  }
}

export function* pairs(coords: Float64Array): Generator<Pair> {
  for (let at = 0; at < coords.length; at += 2) yield [coords[at], coords[at + 1]]
}

/** The corners of the unit disc in the two metrics in which it is a square. */
const CORNERS = {
  l1: [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ],
  linf: [
    [1, 1],
    [-1, 1],
    [-1, -1],
    [1, -1],
  ],
}

export function planeView(centres: Float64Array, radius: number, metric: Metric): View {
  const box = new BoundingBox()
  for (const [x, y] of pairs(centres)) box.include(x, y, radius)
  if (centres.length === 0) box.include(0, 0, radius)
  const { scale, height, project } = box.fit()
  const step = niceBelow(MAX_TICK_SPACING / scale)
  const ticksAround = (middle: number, pixels: number): number[] =>
    multiples(step, middle - pixels / scale / 2, middle + pixels / scale / 2)
  const pixels = scale * radius
  return {
    height,
    radius: pixels,
    xTicks: ticksAround((box.left + box.right) / 2, PANEL_WIDTH).map((x) => ({
      at: project(x, 0)[0],
      label: `${x}`,
    })),
    yTicks: ticksAround((box.bottom + box.top) / 2, height).map((y) => ({
      at: project(0, y)[1],
      label: `${y}`,
    })),
    project,
    outlines(x, y) {
      const [u, v] = project(x, y)
      if (metric === 'l2') return [{ centre: [u, v], radii: [pixels, pixels] }]
      return [{ ring: CORNERS[metric].map(([i, j]): Pair => [u + i * pixels, v + j * pixels]) }]
    },
  }
}
