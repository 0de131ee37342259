import { show, UdcError } from '../errors.js'
import { MAX_RADII } from '../geometry/space.js'
import { isBatch, type GeoPoint, type PlanePoint, type Point, type PointBatch } from '../points.js'
import type { Settings } from '../algorithms/settings.js'

/** Receives the points `from` up to `to` of an array that it must not keep. */
export type PointSink = (coords: Float64Array, from: number, to: number) => void

const BUFFERED_POINTS = 512

/**
 * The one door for points: it checks each, gives each place on the sphere a single name, and hands
 * them on in runs. A point or batch that it refuses leaves no trace.
 */
export class PointValidator {
  /** Points accepted so far. */
  records = 0
  private readonly buffer: Float64Array
  private buffered = 0
  private readonly limit: number

  constructor(
    private readonly settings: Settings,
    private readonly sink: PointSink,
  ) {
    this.buffer = new Float64Array(BUFFERED_POINTS * settings.dimensions)
    this.limit = settings.radius * MAX_RADII
  }

  /** Single points wait in a buffer until `flush`. */
  add(input: Point | PointBatch): void {
    if (isBatch(input)) return this.addBatch(input)
    const { dimensions, sphere } = this.settings
    const at = this.buffered * dimensions
    this.copy(input, at)
    if (!this.isPlain(this.buffer, at, at + dimensions)) {
      this.check(this.buffer, at, this.records + 1)
      if (sphere) rename(this.buffer, at)
    }
    this.records++
    if (++this.buffered === BUFFERED_POINTS) this.flush()
  }

  flush(): void {
    const count = this.buffered
    this.buffered = 0
    if (count > 0) this.sink(this.buffer, 0, count)
  }

  private addBatch({ coords, dimensions = 2, geographic }: PointBatch): void {
    const count = coords.length / dimensions
    if (dimensions !== this.settings.dimensions || !Number.isInteger(count)) {
      const found = `${coords.length} coordinates in ${show(dimensions)} dimensions`
      throw this.refuse(`the batch has ${found}, and dimensions is ${this.settings.dimensions}`)
    }
    if (count === 0) return
    if (geographic) this.allowLonLat({ lon: coords[0], lat: coords[1] })
    if (!this.isPlain(coords, 0, coords.length)) {
      for (let i = 0; i < count; i++) this.check(coords, i * dimensions, this.records + i + 1)
      // Only on the sphere can a point be valid and not plain.
      coords = coords.slice()
      for (let at = 0; at < coords.length; at += 2) rename(coords, at)
    }
    this.flush()
    this.sink(coords, 0, count)
    this.records += count
  }

  private copy(point: Point, at: number): void {
    const { buffer } = this
    const { dimensions, sphere } = this.settings
    if (typeof point !== 'object' || point === null) throw this.notAPoint(point)
    if (Array.isArray(point) || point instanceof Float64Array || point instanceof Float32Array) {
      if (point.length !== dimensions) {
        const found = `${show(point)} has ${point.length} coordinates`
        throw this.refuse(`${found}, and dimensions is ${dimensions}`, point)
      }
      for (let axis = 0; axis < dimensions; axis++) buffer[at + axis] = this.number(point, axis)
      return
    }
    const { x, y, lon, lat } = point as PlanePoint & GeoPoint
    // A record may carry both pairs. The radius says which one is meant.
    const geographic = (lon !== undefined || lat !== undefined) && (sphere || x === undefined)
    if (dimensions > 2 || (!geographic && x === undefined && y === undefined)) {
      throw this.notAPoint(point)
    }
    if (geographic) this.allowLonLat(point)
    const first = geographic ? lon : x
    const second = geographic ? lat : y
    buffer[at] = typeof first === 'number' ? first : this.number(point, geographic ? 'lon' : 'x')
    if (dimensions === 1) return
    buffer[at + 1] =
      typeof second === 'number' ? second : this.number(point, geographic ? 'lat' : 'y')
  }

  private number(point: object, field: string | number): number {
    const value: unknown = Reflect.get(point, field)
    if (typeof value === 'number') return value
    const name = typeof field === 'number' ? `coordinate ${field + 1}` : field
    const fault = value === undefined ? 'is missing' : `is ${show(value)}, not a number`
    throw this.refuse(`${name} ${fault} in ${show(point)}`, point)
  }

  /** Whether these coordinates need neither a refusal nor another name. NaN fails each test. */
  private isPlain(coords: Float64Array, from: number, to: number): boolean {
    if (this.settings.sphere) {
      for (let at = from; at < to; at += 2) {
        if (!(Math.abs(coords[at]) < 180 && Math.abs(coords[at + 1]) < 90)) return false
      }
    } else {
      const { limit } = this
      for (let at = from; at < to; at++) if (!(Math.abs(coords[at]) <= limit)) return false
    }
    return true
  }

  private check(coords: Float64Array, at: number, record: number): void {
    const { dimensions, sphere, radius } = this.settings
    for (let axis = 0; axis < dimensions; axis++) {
      const value = coords[at + axis]
      let fault: string | undefined
      if (!Number.isFinite(value)) {
        fault = 'is not a finite number'
      } else if (!sphere && Math.abs(value) > this.limit) {
        fault = `is too large to resolve at radius ${radius}: the limit is ±${this.limit} (2^40 radii)`
      } else if (sphere && axis === 0 && (value < -360 || value > 360)) {
        fault = 'is outside −360 to 360. For projected coordinates give the radius as a bare number'
      } else if (sphere && axis === 1 && Math.abs(value) > 90) {
        fault = 'is outside −90 to 90. Are the longitude and latitude columns swapped?'
      }
      if (fault) throw this.refuse(`${this.axisName(axis)} ${value} ${fault}`, value, record)
    }
  }

  private axisName(axis: number): string {
    if (this.settings.sphere) return axis === 0 ? 'longitude' : 'latitude'
    return this.settings.dimensions > 2 ? `coordinate ${axis + 1} =` : `${'xy'[axis]} =`
  }

  private allowLonLat(point: Point): void {
    const { takesLonLat, radius, metric } = this.settings
    if (takesLonLat) return
    throw this.refuse(
      `the points are longitude and latitude, but radius ${radius} has no unit. ` +
        `Give one, as in radius '500m' or '2km', or set metric to '${metric}' to take degrees as a plane`,
      point,
    )
  }

  private notAPoint(value: unknown): UdcError {
    const { dimensions } = this.settings
    const shapes =
      dimensions > 2 ? `an array of ${dimensions} numbers` : '{ x, y }, { lon, lat } or an array'
    const text = typeof value === 'string' || value instanceof Uint8Array
    const found = text ? 'text or bytes, which parse() turns into points' : show(value)
    return this.refuse(`a point must be ${shapes}; received ${found}`, value)
  }

  private refuse(reason: string, value?: unknown, record = this.records + 1): UdcError {
    return new UdcError('UDC_INVALID_POINT', `record ${record}: ${reason}`, { record, value })
  }
}

/** Brings a longitude into [−180, 180), and to 0 at the poles, where all are one place. */
function rename(coords: Float64Array, at: number): void {
  const lon = coords[at]
  if (Math.abs(coords[at + 1]) === 90) coords[at] = 0
  else if (lon >= 180) coords[at] = lon - 360
  else if (lon < -180) coords[at] = lon + 360
}
