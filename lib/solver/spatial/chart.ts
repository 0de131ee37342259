import type { NeighbourIndex } from './neighbour-index.js'

/**
 * Flat coordinates around one item. In the plane this is a translation. On the sphere it is the
 * stereographic projection, which maps circles to circles, so code that is written for discs in the
 * plane is exact on the sphere too.
 */
export class Chart {
  /** The centre and radius that `disc` found. They are fields so that no call allocates. */
  x = NaN
  y = NaN
  radius = NaN
  /**
   * A quarter of the squared curvature. The chart's scale at distance d is 1 + `distortion` × d².
   */
  private readonly distortion: number
  /** Three vectors: the chart's origin, its x axis and its y axis. */
  private readonly basis = new Float64Array(9)

  constructor(private readonly index: Pick<NeighbourIndex, 'shape' | 'coords'>) {
    this.distortion = index.shape.curvature ** 2 / 4
    this.basis[3] = this.basis[7] = 1
  }

  centreOn(item: number): void {
    const { basis } = this
    const { coords, shape } = this.index
    const x = (basis[0] = coords[3 * item])
    const y = (basis[1] = coords[3 * item + 1])
    const z = (basis[2] = coords[3 * item + 2])
    if (this.distortion === 0) return
    const ring = Math.sqrt(x * x + y * y)
    const cos = ring > 1e-100 ? x / ring : 1
    const sin = ring > 1e-100 ? y / ring : 0
    basis[3] = -sin
    basis[4] = cos
    basis[6] = -cos * z * shape.curvature
    basis[7] = -sin * z * shape.curvature
    basis[8] = ring * shape.curvature
  }

  /** Turns the chart by half a turn. On the sphere its y axis then points south instead of north. */
  turnRound(): void {
    for (let k = 3; k < 9; k++) this.basis[k] = -this.basis[k]
  }

  /** Finds the disc on the chart that shows all places within `reach` of an item. */
  disc(item: number, reach: number): void {
    const { basis, distortion } = this
    const { coords } = this.index
    const dx = coords[3 * item] - basis[0]
    const dy = coords[3 * item + 1] - basis[1]
    if (distortion === 0) {
      this.x = dx
      this.y = dy
      this.radius = reach
      return
    }
    const dz = coords[3 * item + 2] - basis[2]
    const scale = 1 / (1 - distortion * (dx * dx + dy * dy + dz * dz + reach * reach))
    this.x = scale * (dx * basis[3] + dy * basis[4])
    this.y = scale * (dx * basis[6] + dy * basis[7] + dz * basis[8])
    this.radius = scale * reach * Math.sqrt(1 - distortion * reach * reach)
  }

  /** Finds where a place, given in the solver's three coordinates, lies on the chart. */
  project(place: ArrayLike<number>): void {
    const { basis } = this
    const dx = place[0] - basis[0]
    const dy = place[1] - basis[1]
    const dz = place[2] - basis[2]
    const scale = 1 / (1 - this.distortion * (dx * dx + dy * dy + dz * dz))
    this.x = scale * (dx * basis[3] + dy * basis[4])
    this.y = scale * (dx * basis[6] + dy * basis[7] + dz * basis[8])
  }

  /** Converts a place on the chart back to the solver's three coordinates. */
  lift(x: number, y: number, out: Float64Array): void {
    const { basis } = this
    const rise = this.distortion * (x * x + y * y)
    for (let axis = 0; axis < 3; axis++) {
      const along = x * basis[3 + axis] + y * basis[6 + axis]
      out[axis] = basis[axis] + (along - 2 * rise * basis[axis]) / (1 + rise)
    }
  }
}
