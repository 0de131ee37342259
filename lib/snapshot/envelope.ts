/**
 * The envelope of a snapshot: a magic number, a format version, the options, the state and a
 * checksum. It is the same in every format. The version says which codec reads the state, and each
 * algorithm keeps its codecs beside its state. docs/snapshot-format.md has the layout.
 */

import { ByteReader, ByteWriter, invalidSnapshot } from '../collections/bytes.js'

const MAGIC = Uint8Array.of(0x55, 0x44, 0x43, 0x53) // "UDCS"

/** Every format that has been released. None is ever removed. */
const FORMAT_VERSIONS = [1, 2] as const
const LATEST_VERSION = Math.max(...FORMAT_VERSIONS)

export type FormatVersion = (typeof FORMAT_VERSIONS)[number]

/** The magic number, the version, two lengths and the checksum. */
const FRAME_BYTES = 20

/** The most that a snapshot takes besides its state. It counts against `maxBytes`. */
export const ENVELOPE_BYTES = 384

export function encodeSnapshot(
  format: FormatVersion,
  options: object,
  state: Uint8Array,
): Uint8Array {
  const text = new TextEncoder().encode(JSON.stringify(options))
  const out = new ByteWriter()
  out.bytes(MAGIC)
  out.u32(format)
  out.u32(text.length)
  out.u32(state.length)
  out.bytes(text)
  out.bytes(state)
  out.u32(0)
  const bytes = out.finish()
  new DataView(bytes.buffer).setUint32(bytes.length - 4, crc32(bytes.subarray(0, -4)), true)
  return bytes
}

/** Checks an envelope, and returns what `encodeSnapshot` put in it. */
export function decodeSnapshot(bytes: Uint8Array): {
  format: FormatVersion
  options: object
  state: ByteReader
} {
  const input = new ByteReader(bytes)
  const known = bytes.subarray(0, 4).every((byte, i) => byte === MAGIC[i])
  input.check(known, 'it does not start with "UDCS", so it is not a snapshot')
  input.check(bytes.length >= FRAME_BYTES, `it is truncated, at ${bytes.length} bytes`)
  input.bytes(4)
  const version = input.u32()
  input.check(
    version <= LATEST_VERSION,
    `its format is version ${version} and this release reads up to ${LATEST_VERSION}: ` +
      'upgrade udc-stream to read a newer snapshot',
  )
  const textLength = input.u32()
  const stateLength = input.u32()
  const claimed = FRAME_BYTES + textLength + stateLength
  input.check(
    claimed === bytes.length,
    `it is truncated or damaged: its header claims ${claimed} bytes and it has ${bytes.length}`,
  )
  const text = input.bytes(textLength)
  const state = new ByteReader(input.bytes(stateLength))
  const format = FORMAT_VERSIONS.find((known) => known === version)
  if (format === undefined || input.u32() !== crc32(bytes.subarray(0, -4))) {
    throw invalidSnapshot('it is damaged: its checksum does not match')
  }
  return { format, options: parseOptions(text), state }
}

/** The options of a snapshot, without the time that checking all of it takes. It never throws. */
export function savedOptions(bytes: Uint8Array): object {
  try {
    const input = new ByteReader(bytes)
    input.bytes(8)
    const [textLength] = [input.u32(), input.u32()]
    return parseOptions(input.bytes(textLength))
  } catch {
    return {}
  }
}

function parseOptions(text: Uint8Array): object {
  try {
    const options: unknown = JSON.parse(new TextDecoder().decode(text))
    if (typeof options === 'object' && options !== null) return options
  } catch {
    // Refused below, like any other value that is not an object.
  }
  throw invalidSnapshot('its options are not a JSON object')
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0)
  return crc
})

/** The CRC-32 of gzip and PNG. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[i]) & 255]
  return ~crc >>> 0
}
