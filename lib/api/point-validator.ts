/**
 * Every point enters the package through this module. It reads the shapes that a point may have,
 * checks the coordinates, and normalises longitudes so that equal places have equal coordinates.
 */

import type { Settings } from '../algorithms/settings.js'
import { show, UdcError } from '../errors.js'
import { MAX_RADII } from '../geometry/space.js'
import { isBatch, type GeoPoint, type PlanePoint, type Point, type PointBatch } from '../points.js'

/** Receives the points `from` up to `to` of an array that it must not keep. */
export type PointSink = (coords: Float64Array, from: number, to: number) => void

/** Single points are handed on this many at a time, because the algorithms are faster on runs. */
const BUFFERED_POINTS = 512

/** Checks points and hands them to a sink. If it refuses a point or batch, none of it is passed on. */
export class PointValidator {
  /** How many points have been accepted. */
  records = 0
  private readonly buffer: Float64Array
  private buffered = 0
  private readonly maxCoordinate: number

  constructor(
    private readonly settings: Settings,
    private readonly sink: PointSink,
  ) {
    this.buffer = new Float64Array(BUFFERED_POINTS * settings.dimensions)
    this.maxCoordinate = settings.radius * MAX_RADII
  }

  /** Single points wait in a buffer until `flush`. */
  add(input: Point | PointBatch): void {
    if (isBatch(input)) return this.addBatch(input)
    const { dimensions, sphere } = this.settings
    const at = this.buffered * dimensions
    this.copy(input, at)
    if (!this.isNormal(this.buffer, at, at + dimensions)) {
      this.check(this.buffer, at, this.records + 1)
      if (sphere) normaliseLongitude(this.buffer, at)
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
      throw this.invalidPoint(
        `the batch has ${found}, and dimensions is ${this.settings.dimensions}`,
      )
    }
    if (count === 0) return
    if (geographic) this.checkTakesLonLat({ lon: coords[0], lat: coords[1] })
    if (!this.isNormal(coords, 0, coords.length)) {
      for (let i = 0; i < count; i++) this.check(coords, i * dimensions, this.records + i + 1)
      // The points are valid but not normal, which happens only on the sphere. The batch belongs to
      // the caller, so it is a copy that is normalised.
      coords = coords.slice()
      for (let at = 0; at < coords.length; at += 2) normaliseLongitude(coords, at)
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
        throw this.invalidPoint(`${found}, and dimensions is ${dimensions}`, point)
      }
      for (let axis = 0; axis < dimensions; axis++) buffer[at + axis] = this.readNumber(point, axis)
      return
    }
    const { x, y, lon, lat } = point as PlanePoint & GeoPoint
    // A record may carry both pairs. The radius says which one is meant.
    const geographic = (lon !== undefined || lat !== undefined) && (sphere || x === undefined)
    if (dimensions > 2 || (!geographic && x === undefined && y === undefined)) {
      throw this.notAPoint(point)
    }
    if (geographic) this.checkTakesLonLat(point)
    const first = geographic ? lon : x
    const second = geographic ? lat : y
    buffer[at] =
      typeof first === 'number' ? first : this.readNumber(point, geographic ? 'lon' : 'x')
    if (dimensions === 1) return
    buffer[at + 1] =
      typeof second === 'number' ? second : this.readNumber(point, geographic ? 'lat' : 'y')
  }

  private readNumber(point: object, field: string | number): number {
    const value: unknown = Reflect.get(point, field)
    if (typeof value === 'number') return value
    const name = typeof field === 'number' ? `coordinate ${field + 1}` : field
    const fault = value === undefined ? 'is missing' : `is ${show(value)}, not a number`
    throw this.invalidPoint(`${name} ${fault} in ${show(point)}`, point)
  }

  /**
   * The fast check: whether these coordinates are valid and need no normalising. The comparisons are
   * written so that NaN fails them.
   */
  private isNormal(coords: Float64Array, from: number, to: number): boolean {
    if (this.settings.sphere) {
      for (let at = from; at < to; at += 2) {
        if (!(Math.abs(coords[at]) < 180 && Math.abs(coords[at + 1]) < 90)) return false
      }
      return true
    }
    const { maxCoordinate } = this
    let at = from
    // Checking the sum of four magnitudes takes half the time, and is nearly always enough.
    while (at + 4 <= to && sumOfFourMagnitudes(coords, at) <= maxCoordinate) at += 4
    while (at < to && Math.abs(coords[at]) <= maxCoordinate) at++
    return at === to
  }

  /** The slow check, which throws an error that says what is wrong with the point. */
  private check(coords: Float64Array, at: number, record: number): void {
    const { dimensions, sphere, radius } = this.settings
    for (let axis = 0; axis < dimensions; axis++) {
      const value = coords[at + axis]
      let fault: string | undefined
      if (!Number.isFinite(value)) {
        fault = 'is not a finite number'
      } else if (!sphere && Math.abs(value) > this.maxCoordinate) {
        fault = `is too large to resolve at radius ${radius}: the limit is ±${this.maxCoordinate} (2^40 radii)`
      } else if (sphere && axis === 0 && (value < -360 || value > 360)) {
        fault = `is outside −360 to 360. ${rangeAdvice(value, coords[at + 1])}`
      } else if (sphere && axis === 1 && Math.abs(value) > 90) {
        fault = `is outside −90 to 90. ${rangeAdvice(coords[at], value)}`
      }
      if (fault) throw this.invalidPoint(`${this.axisName(axis)} ${value} ${fault}`, value, record)
    }
  }

  private axisName(axis: number): string {
    if (this.settings.sphere) return axis === 0 ? 'longitude' : 'latitude'
    return this.settings.dimensions > 2 ? `coordinate ${axis + 1} =` : `${'xy'[axis]} =`
  }

  private checkTakesLonLat(point: Point): void {
    const { takesLonLat, radius, metric } = this.settings
    if (takesLonLat) return
    throw this.invalidPoint(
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
    return this.invalidPoint(`a point must be ${shapes}; received ${found}`, value)
  }

  private invalidPoint(reason: string, value?: unknown, record = this.records + 1): UdcError {
    return new UdcError('UDC_INVALID_POINT', `record ${record}: ${reason}`, { record, value })
  }
}

function sumOfFourMagnitudes(values: Float64Array, at: number): number {
  const { abs } = Math
  return abs(values[at]) + abs(values[at + 1]) + (abs(values[at + 2]) + abs(values[at + 3]))
}

/** Brings a longitude into [−180, 180). At a pole all longitudes are one place, so it becomes 0. */
function normaliseLongitude(coords: Float64Array, at: number): void {
  const lon = coords[at]
  if (Math.abs(coords[at + 1]) === 90) coords[at] = 0
  else if (lon >= 180) coords[at] = lon - 360
  else if (lon < -180) coords[at] = lon + 360
}

/** Swapping helps only if it gives a valid point. */
function rangeAdvice(lon: number, lat: number): string {
  const skip = 'can be skipped by setting the option onInvalid (--on-invalid) to skip'
  if (Math.abs(lon) <= 90 && Math.abs(lat) <= 180) {
    return `Are the longitude and latitude columns swapped? If not, such rows ${skip}`
  }
  return `For projected coordinates give the radius as a bare number. Faulty rows ${skip}`
}
