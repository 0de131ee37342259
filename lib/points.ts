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
  /** The columns that `keep` asked for, by name. Each has one value for each point. */
  kept?: Map<string, unknown[]>
}

/** A point's coordinates may be read from any of these, so a kept column cannot have such a name. */
export const COORDINATE_NAMES = new Set(['x', 'y', 'lon', 'lat'])

export function isBatch(value: unknown): value is PointBatch {
  return (value as PointBatch | null | undefined)?.coords instanceof Float64Array
}

export function batchLength(batch: PointBatch): number {
  return batch.coords.length / (batch.dimensions ?? 2)
}

/** The points of a batch from index `from` up to `to`. The coordinates are not copied. */
export function sliceBatch(batch: PointBatch, from: number, to = batchLength(batch)): PointBatch {
  const { dimensions = 2, geographic, kept } = batch
  const coords = batch.coords.subarray(from * dimensions, to * dimensions)
  if (!kept) return { coords, dimensions, geographic }
  const slices = [...kept].map(([name, values]) => [name, values.slice(from, to)] as const)
  return { coords, dimensions, geographic, kept: new Map(slices) }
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

/** Point `index` of a batch, in the shape that the batch stands for, with its kept values. */
export function pointAt(batch: PointBatch, index: number): Point {
  const point = barePointAt(batch, index)
  return batch.kept ? addKept(point, batch.kept, index) : point
}

/** Gives a point the values that are at `index` in some columns, and returns the point. */
export function addKept(point: Point, kept: Map<string, unknown[]>, index: number): Point {
  const isArray = Array.isArray(point)
  for (const [name, values] of kept) {
    const value = values[index]
    if (value === undefined) continue
    const isTaken = isArray ? /^(?:\d+|length)$/.test(name) : COORDINATE_NAMES.has(name)
    const key = isTaken
      ? unusedName(name, { has: (each) => each === name || kept.has(each) })
      : name
    if (key !== '__proto__') (point as unknown as Record<string, unknown>)[key] = value
    // Assigning to this name would replace the point's prototype.
    else Object.defineProperty(point, key, { value, enumerable: true, writable: true })
  }
  return point
}

/** Columns with one more in front of them. A column that had its name gets another. */
export function withLeadingColumn(
  name: string,
  values: unknown[],
  others = new Map<string, unknown[]>(),
): Map<string, unknown[]> {
  const spare = unusedName(name, others)
  const renamed = [...others].map(
    ([other, list]) => [other === name ? spare : other, list] as const,
  )
  return new Map([[name, values], ...renamed])
}

/** The name itself or, if it is taken, the first of `name_2`, `name_3`, … that is not. */
export function unusedName(name: string, taken: { has(name: string): boolean }): string {
  let unused = name
  for (let count = 2; taken.has(unused); count++) unused = `${name}_${count}`
  return unused
}

function barePointAt({ coords, dimensions = 2, geographic }: PointBatch, index: number): Point {
  const at = index * dimensions
  if (dimensions !== 2) return Array.from(coords.subarray(at, at + dimensions))
  return geographic
    ? { lon: coords[at], lat: coords[at + 1] }
    : { x: coords[at], y: coords[at + 1] }
}
