import type { Frame, Metric, Shape, Space, Tiling } from './space.js'

/** A few roundings, each of at most 2⁻⁵³ of the value. */
const ROUNDING = 2 ** -50

/** The plane. L1 is L∞ after the turn (x, y) → (x + y, x − y), so its discs are squares too. */
export class Plane implements Space {
  readonly shape: Shape
  readonly turned: boolean

  constructor(
    readonly radius: number,
    metric: Metric,
  ) {
    this.shape = { kind: metric === 'l2' ? 'round' : 'square', curvature: 0 }
    this.turned = metric === 'l1'
  }

  frame(originX: number, originY: number): Frame {
    const { radius, turned } = this
    return {
      embed: (x, y, out, at) => {
        const a = (x - originX) / radius
        const b = (y - originY) / radius
        out[at] = turned ? a + b : a
        out[at + 1] = turned ? a - b : b
        out[at + 2] = 0
        return (Math.abs(a) + Math.abs(b)) * ROUNDING
      },
      project: (a, b, _, out, at) => {
        out[at] = originX + radius * (turned ? (a + b) / 2 : a)
        out[at + 1] = originY + radius * (turned ? (a - b) / 2 : b)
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
    const { turned } = this.plane
    const scale = 1 / this.plane.radius / side
    for (let i = from, at = 0; i < to; i++, at += 4) {
      const x = coords[2 * i] * scale
      const y = coords[2 * i + 1] * scale
      const a = (turned ? x + y : x) + shiftU
      const b = (turned ? x - y : y) + shiftV
      const column = Math.floor(a)
      const row = Math.floor(b)
      out[at] = column
      out[at + 1] = row
      out[at + 2] = (a - column) * side
      out[at + 3] = (b - row) * side
    }
  }

  pointAt([column, row]: readonly number[], u: number, v: number, out: Float64Array): void {
    const { side } = this
    this.frame.project((column - this.shiftU) * side + u, (row - this.shiftV) * side + v, 0, out, 0)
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
