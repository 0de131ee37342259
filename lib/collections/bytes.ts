import { UdcError } from '../errors.js'
import { withCapacity } from './growable.js'

export function invalidSnapshot(reason: string): UdcError {
  return new UdcError('UDC_INVALID_SNAPSHOT', `cannot load the snapshot: ${reason}`)
}

/** The length of what `signedVarint` writes. */
export function signedVarintBytes(value: number): number {
  let length = 1
  for (let rest = zigzag(value); rest >= 128; rest /= 128) length++
  return length
}

/** Numbers the integers in the order 0, −1, 1, −2, 2, so that those near 0 stay small. */
function zigzag(value: number): number {
  return value < 0 ? -2 * value - 1 : 2 * value
}

/** Seven bytes of a varint hold 49 bits, which is enough for any count or index in a state. */
const MAX_VARINT_BYTES = 7

/** Appends little-endian values to a buffer that grows. */
export class ByteWriter {
  private buffer = new Uint8Array(1024)
  private view = new DataView(this.buffer.buffer)
  length = 0

  u8(value: number): void {
    const at = this.reserve(1)
    this.buffer[at] = value
  }

  u32(value: number): void {
    const at = this.reserve(4)
    this.view.setUint32(at, value, true)
  }

  /** An unsigned integer in LEB128: seven bits a byte, with the top bit set on all but the last. */
  varint(value: number): void {
    for (; value >= 128; value = Math.floor(value / 128)) this.u8(128 + (value % 128))
    this.u8(value)
  }

  signedVarint(value: number): void {
    this.varint(zigzag(value))
  }

  /** Writes −0 as 0, because equal states must give equal bytes. */
  f64(value: number): void {
    const at = this.reserve(8)
    this.view.setFloat64(at, value + 0, true)
  }

  bytes(values: Uint8Array): void {
    const at = this.reserve(values.length)
    this.buffer.set(values, at)
  }

  finish(): Uint8Array {
    return this.buffer.slice(0, this.length)
  }

  private reserve(size: number): number {
    const at = this.length
    this.length += size
    if (this.length > this.buffer.length) {
      this.buffer = withCapacity(this.buffer, this.length)
      this.view = new DataView(this.buffer.buffer)
    }
    return at
  }
}

/** Reads what `ByteWriter` wrote, and refuses to read past the end. */
export class ByteReader {
  private readonly view: DataView
  private at = 0

  constructor(private readonly source: Uint8Array) {
    this.view = new DataView(source.buffer, source.byteOffset, source.byteLength)
  }

  get remaining(): number {
    return this.source.length - this.at
  }

  u8(): number {
    return this.source[this.advance(1)]
  }

  u32(): number {
    return this.view.getUint32(this.advance(4), true)
  }

  varint(): number {
    for (let value = 0, length = 0; length < MAX_VARINT_BYTES; length++) {
      const byte = this.u8()
      value += (byte % 128) * 128 ** length
      if (byte < 128) return value
    }
    throw invalidSnapshot('it holds an integer that is too long')
  }

  signedVarint(): number {
    const value = this.varint()
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2
  }

  /** It refuses a number that is not finite, since no state holds one. */
  f64(): number {
    const value = this.view.getFloat64(this.advance(8), true)
    this.check(Number.isFinite(value), 'it holds a number that is not finite')
    return value
  }

  /** Returns a view of the source, so the caller must copy what it keeps. */
  bytes(length: number): Uint8Array {
    const at = this.advance(length)
    return this.source.subarray(at, at + length)
  }

  /** Reads a count of items. It is checked against the bytes left, so allocating by it is safe. */
  count(minBytesEach: number): number {
    const count = this.u32()
    this.check(count * minBytesEach <= this.remaining, 'it claims more than it holds')
    return count
  }

  check(condition: boolean, reason: string): void {
    if (!condition) throw invalidSnapshot(reason)
  }

  private advance(size: number): number {
    this.check(size <= this.remaining, 'it claims more than it holds')
    this.at += size
    return this.at - size
  }
}
