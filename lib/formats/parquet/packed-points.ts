// The fast path for GeoParquet's commonest page, in which every value is a two-dimensional point in
// little-endian well-known binary. Its coordinates are copied out with no object for each value.

/** A value is its length in four bytes, a byte for the byte order, a type in four bytes, x and y. */
const VALUE_BYTES = 25
const [X_OFFSET, Y_OFFSET] = [9, 17]

/** A run of rows as `x0, y0, x1, y1, …`. A null row has NaN there, and reads as a missing value. */
export class PackedPoints implements ArrayLike<undefined> {
  readonly [row: number]: undefined
  readonly length: number

  constructor(readonly coords: Float64Array) {
    this.length = coords.length / 2
  }

  /** Decodes plain values, or gives `undefined` unless all are such points and are finite. */
  static decode(this: void, bytes: Uint8Array, count: number): PackedPoints | undefined {
    if (bytes.length !== count * VALUE_BYTES) return undefined
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    const coords = new Float64Array(2 * count)
    for (let i = 0, at = 0; i < coords.length; i += 2, at += VALUE_BYTES) {
      const hasLength = view.getUint32(at, true) === VALUE_BYTES - 4
      if (!hasLength || bytes[at + 4] !== 1 || view.getUint32(at + 5, true) !== 1) return undefined
      coords[i] = view.getFloat64(at + X_OFFSET, true)
      coords[i + 1] = view.getFloat64(at + Y_OFFSET, true)
      if (!Number.isFinite(coords[i] + coords[i + 1])) return undefined
    }
    return new PackedPoints(coords)
  }

  /** The same points, with a null row wherever a definition level is not `defined`. */
  withNulls(definitions: Uint8Array, defined: number): PackedPoints {
    const coords = new Float64Array(2 * definitions.length).fill(NaN)
    for (let row = 0, next = 0; row < definitions.length; row++) {
      if (definitions[row] !== defined) continue
      coords[2 * row] = this.coords[next++]
      coords[2 * row + 1] = this.coords[next++]
    }
    return new PackedPoints(coords)
  }
}
