/** Paints many small marks quickly. Their coordinates are those of the map. */

import type { Viewport } from '../geo/land.js'

/** Up to this many dots are painted as smooth circles. More are written straight to the pixels. */
const MAX_SMOOTH_DOTS = 12_000
/** Density is measured in squares of this many pixels. */
const DENSITY_CELL = 24

export interface Dots {
  coords: Float64Array
  /** In the form #rrggbb. */
  colour: string
  /** The diameter in pixels. */
  size: number
  opacity: number
}

type Context = CanvasRenderingContext2D

/** Calls `visit` with the pixel coordinates of each position that shows in a copy of the map. */
function forEachVisible(
  coords: Float64Array,
  copies: Viewport[],
  visit: (x: number, y: number) => void,
): void {
  for (const { left, top, scale, width, height } of copies) {
    for (let at = 0; at < coords.length; at += 2) {
      const x = scale * (coords[at] - left)
      const y = scale * (top - coords[at + 1])
      if (x >= 0 && x < width && y >= 0 && y < height) visit(x, y)
    }
  }
}

export function countVisible(coords: Float64Array, copies: Viewport[]): number {
  let count = 0
  forEachVisible(coords, copies, () => count++)
  return count
}

export interface Density {
  /** How many of the squares that the view is cut into hold a position. */
  occupied: number
  /** The typical distance in pixels between the positions in those squares. */
  spacing: number
}

export function densityOf(coords: Float64Array, copies: Viewport[]): Density {
  const columns = Math.ceil(copies[0].width / DENSITY_CELL)
  const isOccupied = new Uint8Array(columns * Math.ceil(copies[0].height / DENSITY_CELL))
  let count = 0
  forEachVisible(coords, copies, (x, y) => {
    isOccupied[Math.floor(y / DENSITY_CELL) * columns + Math.floor(x / DENSITY_CELL)] = 1
    count++
  })
  const occupied = isOccupied.reduce((sum, value) => sum + value)
  return { occupied, spacing: DENSITY_CELL * Math.sqrt(count > 0 ? occupied / count : 1) }
}

export function paintDots(context: Context, copies: Viewport[], dots: Dots): void {
  const { coords, colour, size, opacity } = dots
  if (countVisible(coords, copies) > MAX_SMOOTH_DOTS) {
    const [{ width, height }] = copies
    return context.drawImage(stamp(dots, context.canvas, copies), 0, 0, width, height)
  }
  context.globalAlpha = opacity
  context.fillStyle = colour
  forEachVisible(coords, copies, (x, y) => {
    context.beginPath()
    context.arc(x, y, size / 2, 0, 2 * Math.PI)
    context.fill()
  })
  context.globalAlpha = 1
}

/** Returns a canvas of the same size as `like`, with a square of pixels for each dot. */
function stamp(dots: Dots, like: HTMLCanvasElement, copies: Viewport[]): HTMLCanvasElement {
  const { width, height } = like
  const image = new ImageData(width, height)
  const pixels = image.data
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(dots.colour.slice(at, at + 2), 16))
  const ratio = width / copies[0].width
  const side = Math.max(1, Math.round(0.9 * ratio * dots.size))
  const { opacity } = dots
  forEachVisible(dots.coords, copies, (x, y) => {
    const left = Math.max(0, Math.min(width - side, Math.round(ratio * x - side / 2)))
    const top = Math.max(0, Math.min(height - side, Math.round(ratio * y - side / 2)))
    for (let row = top; row < top + side; row++) {
      for (let at = 4 * (row * width + left), end = at + 4 * side; at < end; at += 4) {
        pixels[at] = red
        pixels[at + 1] = green
        pixels[at + 2] = blue
        pixels[at + 3] += opacity * (255 - pixels[at + 3])
      }
    }
  })
  const canvas = Object.assign(document.createElement('canvas'), { width, height })
  canvas.getContext('2d')!.putImageData(image, 0, 0)
  return canvas
}

/** Paints hollow squares. Of those that would lie on top of each other, it paints only the first. */
export function paintSquares(
  context: Context,
  copies: Viewport[],
  coords: Float64Array,
  colour: string,
): void {
  const side = Math.max(3, Math.min(7, densityOf(coords, copies).spacing / 2 - 4))
  const taken = new Set<number>()
  context.strokeStyle = colour
  context.lineWidth = side / 5
  forEachVisible(coords, copies, (x, y) => {
    const cell = Math.floor(y / side) * 2 ** 16 + Math.floor(x / side)
    if (taken.has(cell)) return
    taken.add(cell)
    context.strokeRect(x - side / 2, y - side / 2, side, side)
  })
}
