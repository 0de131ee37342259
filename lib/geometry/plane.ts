// The plane as a `Space`. The map (x, y) → (x + y, x − y) rotates by 45° and turns L1 distances
// into L∞ distances, so under both metrics the algorithms see a disc as a square parallel to the
// axes.

import type { Kernels } from '../kernels/kernels.js'
import type { Frame, Metric, Shape, Space, Tiling } from './space.js'

/** Bounds the relative error of up to eight operations, each of which rounds by at most 2⁻⁵³. */
const ROUNDING = 2 ** -50

export class Plane implements Space {
  readonly shape: Shape
  /** Whether coordinates are rotated by 45°, as they are for L1. */
  readonly rotated: boolean

  constructor(
    readonly radius: number,
    metric: Metric,
  ) {
    this.shape = { kind: metric === 'l2' ? 'round' : 'square', curvature: 0 }
    this.rotated = metric === 'l1'
  }

  frame(originX: number, originY: number): Frame {
    const { radius, rotated } = this
    return {
      embed: (x, y, out, at) => {
        const a = (x - originX) / radius
        const b = (y - originY) / radius
        out[at] = rotated ? a + b : a
        out[at + 1] = rotated ? a - b : b
        out[at + 2] = 0
        return (Math.abs(a) + Math.abs(b)) * ROUNDING
      },
      project: (a, b, _, out, at) => {
        out[at] = originX + radius * (rotated ? (a + b) / 2 : a)
        out[at + 1] = originY + radius * (rotated ? (a - b) / 2 : b)
      },
    }
  }

  roundingError(x: number, y: number): number {
    return (Math.abs(x / this.radius) + Math.abs(y / this.radius)) * ROUNDING
  }

  tiling(side: number, shiftU: number, shiftV: number): Tiling {
    return new PlaneTiling(this, side, shiftU, shiftV)
  }
}

/** A grid of equal squares. Their charts keep every distance as it is. */
class PlaneTiling implements Tiling {
  readonly rowPitch: number
  private readonly frame: Frame

  constructor(
    private readonly plane: Plane,
    readonly side: number,
    private readonly shiftU: number,
    private readonly shiftV: number,
  ) {
    this.rowPitch = side
    this.frame = plane.frame(0, 0)
  }

  locate(coords: Float64Array, from: number, to: number, out: Float64Array): void {
    const { side, shiftU, shiftV } = this
    const { rotated } = this.plane
    const scale = 1 / this.plane.radius / side
    for (let i = from, at = 0; i < to; i++, at += 4) {
      const x = coords[2 * i] * scale
      const y = coords[2 * i + 1] * scale
      const a = (rotated ? x + y : x) + shiftU
      const b = (rotated ? x - y : y) + shiftV
      const column = Math.floor(a)
      const row = Math.floor(b)
      out[at] = column
      out[at + 1] = row
      out[at + 2] = (a - column) * side
      out[at + 3] = (b - row) * side
    }
  }

  locateRun(kernels: Kernels, count: number): void {
    const { plane, side, shiftU, shiftV } = this
    kernels.locateInPlane(count, 1 / plane.radius / side, plane.rotated, side, shiftU, shiftV)
  }

  pointAt(key: readonly number[], u: number, v: number, out: Float64Array): void {
    const { side } = this
    this.frame.project(
      (key[0] - this.shiftU) * side + u,
      (key[1] - this.shiftV) * side + v,
      0,
      out,
      0,
    )
  }

  clearance(_: readonly number[], u: number, v: number): number {
    return Math.min(u, v, this.side - u, this.side - v)
  }

  windowsNear(
    [column, row]: readonly number[],
    u: number,
    v: number,
    distance: number,
  ): number[][] {
    const { side } = this
    const keys: number[][] = []
    for (let j = Math.floor((v - distance) / side); j * side <= v + distance; j++) {
      for (let i = Math.floor((u - distance) / side); i * side <= u + distance; i++) {
        keys.push([column + i, row + j])
      }
    }
    return keys
  }

  maxStretch(): number {
    return 1
  }
}
