import { UdcError } from '../errors.js'
import { withCapacity } from './growable.js'

export function invalidSnapshot(reason: string): UdcError {
  return new UdcError('UDC_INVALID_SNAPSHOT', `cannot load the snapshot: ${reason}`)
}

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
