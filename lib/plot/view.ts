import type { Metric } from '../geometry/space.js'
import { multiples, niceBelow, PANEL, type Tick } from './svg.js'

export type Pair = [x: number, y: number]

/** A disc in pixels: an ellipse or a polygon. */
export type Outline = { centre: Pair; radii: Pair } | { ring: Pair[] }

/** How a space is laid on the panel. */
export interface View {
  height: number
  /** About how many pixels a radius takes. */
  radius: number
  xTicks: Tick[]
  yTicks: Tick[]
  /** Words for the footnote. */
  remark?: string
  /** Drawn over the discs. */
  overlay?: string
  place(x: number, y: number): Pair
  outlines(x: number, y: number): Outline[]
}

const MIN_HEIGHT = 300
const MAX_HEIGHT = 900

export class Box {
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

  /** Centres the box on the panel, with one scale for both axes and y upwards. */
  fit(slack = 1.04): { scale: number; height: number; place(x: number, y: number): Pair } {
    const [wide, tall] = [slack * (this.right - this.left), slack * (this.top - this.bottom)]
    const scale = Math.min(PANEL / wide, MAX_HEIGHT / tall)
    const height = Math.max(MIN_HEIGHT, scale * tall)
    const [midX, midY] = [(this.left + this.right) / 2, (this.bottom + this.top) / 2]
    const place = (x: number, y: number): Pair => [
      PANEL / 2 + scale * (x - midX),
      height / 2 - scale * (y - midY),
    ]
    return { scale, height, place }
  }
}

export function* pairs(coords: Float64Array): Generator<Pair> {
  for (let at = 0; at < coords.length; at += 2) yield [coords[at], coords[at + 1]]
}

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
  const box = new Box()
  for (const [x, y] of pairs(centres)) box.include(x, y, radius)
  if (centres.length === 0) box.include(0, 0, radius)
  const { scale, height, place } = box.fit()
  const step = niceBelow(240 / scale)
  const around = (middle: number, pixels: number): number[] =>
    multiples(step, middle - pixels / scale / 2, middle + pixels / scale / 2)
  const pixels = scale * radius
  return {
    height,
    radius: pixels,
    xTicks: around((box.left + box.right) / 2, PANEL).map((x) => ({
      at: place(x, 0)[0],
      label: `${x}`,
    })),
    yTicks: around((box.bottom + box.top) / 2, height).map((y) => ({
      at: place(0, y)[1],
      label: `${y}`,
    })),
    place,
    outlines(x, y) {
      const [u, v] = place(x, y)
      if (metric === 'l2') return [{ centre: [u, v], radii: [pixels, pixels] }]
      return [{ ring: CORNERS[metric].map(([i, j]): Pair => [u + i * pixels, v + j * pixels]) }]
    },
  }
}
