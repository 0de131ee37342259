// The Earth as a `Space`, with great-circle distances. Its frame puts points on a sphere in three
// dimensions, where the poles and the date line need no special treatment.

import type { Kernels } from '../kernels/kernels.js'
import type { Frame, Shape, Space, Tiling } from './space.js'

/** The mean radius of the Earth in metres. */
export const EARTH_RADIUS = 6_371_008.8

export const RADIANS_PER_DEGREE = Math.PI / 180

/**
 * Bounds how far rounding moves a point on the unit sphere. It allows 16 roundings of 2⁻⁵³ for the
 * conversion from degrees, the sines and cosines, and the conversion back.
 */
const ROUNDING = 2 ** -49

/** The gap between bands when their charts are laid out in one plane, in radii: two diameters. */
const BAND_GAP = 4

/** Near a pole, a colatitude is the difference of two angles near π/2. This bounds its error. */
const COLATITUDE_ROUNDING = 1e-15

/**
 * An upper bound on sin x for x in [0, π/2], within 4 parts in a million. It is the Taylor series
 * up to x⁹, which errs upwards because the next term is negative. Unlike `Math.sin` it gives the
 * same bits on every engine, which snapshots rely on, and it is several times as fast.
 */
export function sinAtLeast(x: number): number {
  const s = x * x
  return x * (1 + s * (-1 / 6 + s * (1 / 120 + s * (-1 / 5040 + s * (1 / 362880)))))
}

/** Points are a longitude in [−180, 180) and a latitude, in degrees. */
export class Sphere implements Space {
  readonly shape: Shape
  /** The radius as an angle at the Earth's centre. */
  readonly angle: number

  constructor(metres: number) {
    this.angle = metres / EARTH_RADIUS
    // On the unit sphere, the chord from a disc's centre to its rim is 2 sin(angle / 2). The frame
    // enlarges the sphere until that chord is 1.
    this.shape = { kind: 'round', curvature: 2 * Math.sin(this.angle / 2) }
  }

  frame(): Frame {
    const scale = 1 / this.shape.curvature
    return {
      embed: (lon, lat, out, at) => {
        const parallelRadius = scale * Math.cos(lat * RADIANS_PER_DEGREE)
        out[at] = parallelRadius * Math.cos(lon * RADIANS_PER_DEGREE)
        out[at + 1] = parallelRadius * Math.sin(lon * RADIANS_PER_DEGREE)
        out[at + 2] = scale * Math.sin(lat * RADIANS_PER_DEGREE)
        return scale * ROUNDING
      },
      project: (x, y, z, out, at) => {
        out[at] = Math.atan2(y, x) / RADIANS_PER_DEGREE
        out[at + 1] = Math.atan2(z, Math.hypot(x, y)) / RADIANS_PER_DEGREE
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

/**
 * Bands of latitude, each cut into as many windows as its longest parallel needs. On a window's
 * chart, u is proportional to longitude and v to latitude. No parallel of a window is longer than
 * `side`, so the chart may lengthen a distance but never shortens one.
 */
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
    this.rowPitch = side + BAND_GAP
    this.height = angle * side
  }

  locate(coords: Float64Array, from: number, to: number, out: Float64Array): void {
    const { side, shiftU, shiftV } = this
    const scale = RADIANS_PER_DEGREE / this.height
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

  locateRun(kernels: Kernels, count: number): void {
    const { height, side, shiftU, shiftV } = this
    const scale = RADIANS_PER_DEGREE / height
    kernels.locateInBands(count, scale, height, COLATITUDE_ROUNDING, side, shiftU, shiftV)
  }

  pointAt(key: readonly number[], u: number, v: number, out: Float64Array): void {
    const row = key[1]
    const lon = ((key[0] - this.shiftU + u / this.side) / this.columns(row)) * 360 - 180
    // Beyond the band's edges the chart may shorten distances, so clamp v to the band. That moves
    // the position no further from any point of the band.
    const inside = Math.min(Math.max(v, 0), this.side)
    out[0] = lon - 360 * Math.floor((lon + 180) / 360)
    out[1] = this.latitude(row, inside) / RADIANS_PER_DEGREE
  }

  clearance([, row]: readonly number[], u: number, v: number): number {
    const { side } = this
    // The distance to a meridian Δ away in longitude is asin(cos(latitude) × sin Δ).
    const longitudeGap = (Math.min(u, side - u) / side) * ((2 * Math.PI) / this.columns(row))
    const sine = Math.cos(this.latitude(row, v)) * Math.sin(Math.min(longitudeGap, Math.PI / 2))
    return Math.min(v, side - v, Math.asin(sine) / this.angle)
  }

  windowsNear(
    [column, row]: readonly number[],
    u: number,
    v: number,
    distance: number,
  ): number[][] {
    const { side, shiftU } = this
    // Longitudes are in full turns here. A cap of radius d spans asin(sin d / cos(latitude)) of
    // longitude on each side of its centre, or every meridian if it holds a pole.
    const turns = (column - shiftU + u / side) / this.columns(row)
    const sine = Math.sin(distance * this.angle) / Math.cos(this.latitude(row, v))
    const halfSpan = sine < 1 ? Math.asin(sine) / (2 * Math.PI) : 0.5
    const keys: number[][] = []
    for (let j = Math.floor((v - distance) / side); j * side <= v + distance; j++) {
      const columns = this.columns(row + j)
      const first = Math.floor((turns - halfSpan) * columns + shiftU)
      const last = Math.min((turns + halfSpan) * columns + shiftU, first + columns - 1)
      for (let i = first; i <= last; i++) keys.push([(i + 2 * columns) % columns, row + j])
    }
    return keys
  }

  maxStretch([, row]: readonly number[]): number {
    // A disc that meets the band stays within 2 radii of it. The chart stretches most on the
    // parallel of that range that is nearest to a pole.
    const highestLatitude = Math.max(-this.latitude(row, -2), this.latitude(row, this.side + 2))
    const narrowest = (2 * Math.PI * Math.cos(highestLatitude)) / this.columns(row)
    return this.height / narrowest
  }

  /** The latitude of v on the charts of a row, in radians. */
  private latitude(row: number, v: number): number {
    const latitude = (row - this.shiftV + v / this.side) * this.height
    return Math.min(Math.max(latitude, -Math.PI / 2), Math.PI / 2)
  }

  /** The number of windows in a band. */
  private columns(row: number): number {
    const south = row - this.shiftV
    const fromEquator = (south > 0 ? south : south < -1 ? -1 - south : 0) * this.height
    const longest = sinAtLeast(Math.max(0, Math.PI / 2 - fromEquator) + COLATITUDE_ROUNDING)
    return Math.ceil(longest * ((2 * Math.PI) / this.height))
  }
}
