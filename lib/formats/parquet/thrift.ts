// Measures a structure in Thrift's compact protocol, in which Parquet writes its footer and its page
// headers. hyparquet allocates a list as soon as it has read the list's length, so a few false
// lengths could use up all memory. This walk allocates nothing, and proves that the data is there.

const MAX_DEPTH = 32
/** About 170,000 column chunks in a footer, which take a few hundred megabytes once decoded. */
export const MAX_THRIFT_VALUES = 2 ** 22

const [STOP, TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST] = Array(10).keys()
const STRUCT = 12

/**
 * The length in bytes and the number of values of the structure at the start of `bytes`, or
 * `undefined` if there is no whole structure.
 */
export function measureStruct(bytes: Uint8Array): { length: number; values: number } | undefined {
  let at = 0
  let values = 0

  function readVarint(): number {
    let value = 0
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = bytes[at++] ?? 0
      value += (byte & 127) * scale
      if (byte < 128) return value
    }
    return Infinity
  }

  function skipList(depth: number): boolean {
    const header = bytes[at++]
    const type = (header & 15) <= FALSE ? BYTE : header & 15
    let left = header >> 4 === 15 ? readVarint() : header >> 4
    while (left-- > 0) if (!skip(type, depth + 1)) return false
    return true
  }

  function skipStruct(depth: number): boolean {
    for (let header = bytes[at++]; (header & 15) !== STOP; header = bytes[at++]) {
      // A field's number is written out unless it is a small step from the one before.
      if (header >> 4 === 0) readVarint()
      if (!skip(header & 15, depth + 1)) return false
    }
    return true
  }

  function skip(type: number, depth: number): boolean {
    values++
    if (depth > MAX_DEPTH) return false
    if (type === STRUCT) return skipStruct(depth) && at <= bytes.length
    if (type === LIST) return skipList(depth) && at <= bytes.length
    let length = 0
    if (type === I16 || type === I32 || type === I64) readVarint()
    else if (type === BINARY) length = readVarint()
    else if (type === DOUBLE) length = 8
    else if (type === BYTE) length = 1
    else if (type !== TRUE && type !== FALSE) return false
    at += length
    return at <= bytes.length
  }

  return skip(STRUCT, 0) ? { length: at, values } : undefined
}
