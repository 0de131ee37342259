import type { Frame, Shape, Space, Tiling } from './space.js'

/** The mean radius of the Earth in metres. */
export const EARTH_RADIUS = 6_371_008.8

const RADIAN = Math.PI / 180

/** Covers the rounding of degrees to radians, of sine and cosine, and of the way back. */
const ROUNDING = 2 ** -49

/**
 * At least sin x for x in [0, π/2], and within 4 parts in a million of it. Unlike `Math.sin` it
 * gives the same bits on every engine, which snapshots rely on, and it is several times as fast.
 */
export function sinAtLeast(x: number): number {
  const s = x * x
  return x * (1 + s * (-1 / 6 + s * (1 / 120 + s * (-1 / 5040 + s * (1 / 362880)))))
}

/** The Earth as a sphere. Points are longitude in [−180, 180) and latitude, in degrees. */
export class Sphere implements Space {
  readonly shape: Shape
  /** The radius as an angle at the Earth's centre. */
  readonly angle: number

  constructor(metres: number) {
    this.angle = metres / EARTH_RADIUS
    // Scaled so that a disc's centre is a chord of 1 from its rim.
    this.shape = { kind: 'round', curvature: 2 * Math.sin(this.angle / 2) }
  }

  frame(): Frame {
    const scale = 1 / this.shape.curvature
    return {
      embed: (lon, lat, out, at) => {
        const ring = scale * Math.cos(lat * RADIAN)
        out[at] = ring * Math.cos(lon * RADIAN)
        out[at + 1] = ring * Math.sin(lon * RADIAN)
        out[at + 2] = scale * Math.sin(lat * RADIAN)
        return scale * ROUNDING
      },
      project: (x, y, z, out, at) => {
        out[at] = Math.atan2(y, x) / RADIAN
        out[at + 1] = Math.atan2(z, Math.hypot(x, y)) / RADIAN
      },
    }
  }

  roundingError(): number {
    return ROUNDING / this.angle
  }

  tiling(side: number, shiftU: number, shiftV: number): Tiling {
    return new Bands(this.angle, side, shiftU, shiftV)
  }
}

/** Bands of latitude, each cut into as many windows as its longest parallel needs. */
class Bands implements Tiling {
  readonly rowPitch: number
  /** A band's height in radians. */
  private readonly height: number

  constructor(
    private readonly angle: number,
    readonly side: number,
    private readonly shiftU: number,
    private readonly shiftV: number,
  ) {
    this.rowPitch = side + 4
    this.height = angle * side
  }

  locate(coords: Float64Array, from: number, to: number, out: Float64Array): void {
    const { side, shiftU, shiftV } = this
    const scale = RADIAN / this.height
    for (let i = from, at = 0; i < to; i++, at += 4) {
      const b = coords[2 * i + 1] * scale + shiftV
      const row = Math.floor(b)
      const columns = this.columns(row)
      const a = (coords[2 * i] + 180) * (1 / 360) * columns + shiftU
      const column = Math.floor(a)
      out[at] = column >= columns ? column - columns : column
      out[at + 1] = row
      out[at + 2] = (a - column) * side
      out[at + 3] = (b - row) * side
    }
  }

  pointAt([column, row]: readonly number[], u: number, v: number, out: Float64Array): void {
    const lon = ((column - this.shiftU + u / this.side) / this.columns(row)) * 360 - 180
    // A chart runs on past the band's edges. Moving a place back onto the band brings it no
    // further from the band's points, and there the chart's promise holds.
    const inside = Math.min(Math.max(v, 0), this.side)
    out[0] = lon - 360 * Math.floor((lon + 180) / 360)
    out[1] = this.latitude(row, inside) / RADIAN
  }

  clearance([, row]: readonly number[], u: number, v: number): number {
    const { side } = this
    const turn = (Math.min(u, side - u) / side) * ((2 * Math.PI) / this.columns(row))
    const sine = Math.cos(this.latitude(row, v)) * Math.sin(Math.min(turn, Math.PI / 2))
    return Math.min(v, side - v, Math.asin(sine) / this.angle)
  }

  windowsNear(
    [column, row]: readonly number[],
    u: number,
    v: number,
    distance: number,
  ): number[][] {
    const { side, shiftU } = this
    const turns = (column - shiftU + u / side) / this.columns(row)
    const sine = Math.sin(distance * this.angle) / Math.cos(this.latitude(row, v))
    // A cap that holds a pole meets every meridian.
    const spread = sine < 1 ? Math.asin(sine) / (2 * Math.PI) : 0.5
    const keys: number[][] = []
    for (let j = Math.floor((v - distance) / side); j * side <= v + distance; j++) {
      const columns = this.columns(row + j)
      const first = Math.floor((turns - spread) * columns + shiftU)
      const last = Math.min((turns + spread) * columns + shiftU, first + columns - 1)
      for (let i = first; i <= last; i++) keys.push([(i + 2 * columns) % columns, row + j])
    }
    return keys
  }

  maxStretch([, row]: readonly number[]): number {
    // Shortest paths within such a disc stay within 2 of the band.
    const steepest = Math.max(-this.latitude(row, -2), this.latitude(row, this.side + 2))
    const narrowest = (2 * Math.PI * Math.cos(steepest)) / this.columns(row)
    return this.height / narrowest
  }

  private latitude(row: number, v: number): number {
    const latitude = (row - this.shiftV + v / this.side) * this.height
    return Math.min(Math.max(latitude, -Math.PI / 2), Math.PI / 2)
  }

  private columns(row: number): number {
    const south = row - this.shiftV
    const fromEquator = (south > 0 ? south : south < -1 ? -1 - south : 0) * this.height
    // The margin is for the rounding of a colatitude near 0.
    const longest = sinAtLeast(Math.max(0, Math.PI / 2 - fromEquator) + 1e-15)
    return Math.ceil(longest * ((2 * Math.PI) / this.height))
  }
}
