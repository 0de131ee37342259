/** Positions, boxes and the size of the discs, as all drawings share them. */

import type { Settings } from '../../algorithms/settings.js'
import { EARTH_RADIUS, RADIANS_PER_DEGREE } from '../../geometry/sphere.js'

export type Pair = [x: number, y: number]

/** The size and shape of the discs. On the sphere the radius is in metres. */
export type DiscShape = Pick<Settings, 'radius' | 'sphere' | 'metric'>

export const METRES_PER_DEGREE = EARTH_RADIUS * RADIANS_PER_DEGREE

/** The radius in the unit of the coordinates, which on the sphere is a degree of latitude. */
export function radiusInCoordinates({ radius, sphere }: DiscShape): number {
  return sphere ? radius / METRES_PER_DEGREE : radius
}

export function* pairs(coords: ArrayLike<number>): Generator<Pair> {
  for (let at = 0; at < coords.length; at += 2) yield [coords[at], coords[at + 1]]
}

export function concatenate(...parts: Float64Array[]): Float64Array {
  const all = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0))
  let at = 0
  for (const part of parts) {
    all.set(part, at)
    at += part.length
  }
  return all
}

/** The value that differs from `value` by a multiple of `period` and is nearest to `other`. */
export function wrapNear(value: number, other: number, period: number): number {
  return period === Infinity ? value : value - period * Math.round((value - other) / period)
}

export class BoundingBox {
  left = Infinity
  right = -Infinity
  bottom = Infinity
  top = -Infinity

  get width(): number {
    return this.right - this.left
  }

  get height(): number {
    return this.top - this.bottom
  }

  get middle(): Pair {
    return [(this.left + this.right) / 2, (this.bottom + this.top) / 2]
  }

  include(x: number, y: number, marginX = 0, marginY = marginX): this {
    this.left = Math.min(this.left, x - marginX)
    this.right = Math.max(this.right, x + marginX)
    this.bottom = Math.min(this.bottom, y - marginY)
    this.top = Math.max(this.top, y + marginY)
    return this
  }

  includeAll(coords: Float64Array, margin = 0): this {
    for (let at = 0; at < coords.length; at += 2) this.include(coords[at], coords[at + 1], margin)
    return this
  }
}
