// The shapes in which points travel between stages: one object per point, or many in a batch.
// Code that passes on part of a batch goes through `sliceBatch` or `pointAt`, so that only this
// file has to know which columns a batch holds.

/** A point in the plane. Other fields are ignored. */
export interface PlanePoint {
  x: number
  y: number
}

/** A place on Earth, in degrees. Other fields are ignored. */
export interface GeoPoint {
  lon: number
  lat: number
}

/** A point in any of the shapes that the stages accept. */
export type Point = PlanePoint | GeoPoint | readonly number[]

/**
 * Many points as one column of coordinates: `x0, y0, x1, y1, …`. The receiver may keep a batch, so
 * do not write to `coords` after handing it over.
 *
 * @example
 * sketch.add({ coords: Float64Array.of(0, 0, 3, 4) })
 */
export interface PointBatch {
  coords: Float64Array
  /** The number of coordinates per point. It is 2 if left out. */
  dimensions?: number
  /** Whether the points stand for `{ lon, lat }`. */
  geographic?: boolean
}

export function isBatch(value: unknown): value is PointBatch {
  return (value as PointBatch | null | undefined)?.coords instanceof Float64Array
}

export function batchLength(batch: PointBatch): number {
  return batch.coords.length / (batch.dimensions ?? 2)
}

/** The points of a batch from index `from` up to `to`. The slice shares the batch's memory. */
export function sliceBatch(batch: PointBatch, from: number, to = batchLength(batch)): PointBatch {
  const { coords, dimensions = 2, geographic } = batch
  return { coords: coords.subarray(from * dimensions, to * dimensions), dimensions, geographic }
}

/**
 * A batch that stays valid when the original's memory is reused. The coordinates are copied into
 * `storage` if it is given, which must be long enough for them.
 */
export function copyBatch(batch: PointBatch, storage?: Float64Array): PointBatch {
  const { coords } = batch
  storage?.set(coords)
  return { ...batch, coords: storage ? storage.subarray(0, coords.length) : coords.slice() }
}

/** Point `index` of a batch, in the shape that the batch stands for. */
export function pointAt({ coords, dimensions = 2, geographic }: PointBatch, index: number): Point {
  const at = index * dimensions
  if (dimensions !== 2) return Array.from(coords.subarray(at, at + dimensions))
  return geographic
    ? { lon: coords[at], lat: coords[at + 1] }
    : { x: coords[at], y: coords[at + 1] }
}
