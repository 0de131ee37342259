type TypedArray = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array

/**
 * Returns the array itself if it has room for `length` values, and otherwise a larger copy. The
 * copy is at least `factor` times as long, so that appending takes amortised constant time.
 */
export function withCapacity<T extends TypedArray>(array: T, length: number, factor = 2): T {
  if (length <= array.length) return array
  const Same = array.constructor as new (length: number) => T
  const larger = new Same(Math.max(length, Math.ceil(factor * array.length)))
  larger.set(array)
  return larger
}
