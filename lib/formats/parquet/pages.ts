// Reads the pages of one column chunk, one at a time.
//
// A page holds up to three sequences. Repetition levels say where the lists of a row begin.
// Definition levels say which values are null. The values that are not null come last, written out
// or as indices into the chunk's dictionary page.

import type { DataPageHeader } from 'hyparquet'
import type { DataReader, DecodedArray, PageHeader, SchemaTree } from 'hyparquet'
import { parquetHeader } from 'hyparquet/src/column.js'
import { readDataPage } from 'hyparquet/src/datapage.js'
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js'
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js'
import { readVarInt } from 'hyparquet/src/thrift.js'
import type { ColumnDecoder } from 'hyparquet/src/types.js'
import type { RandomAccess } from '../format.js'
import { decompress } from './codecs.js'
import { ParquetLimit } from './errors.js'
import type { Chunk } from './shape.js'
import { measureStruct } from './thrift.js'

/** Writers aim at pages of 1 MiB, except DuckDB, whose pages reach 100 MiB. */
const MAX_PAGE_BYTES = 128 * 2 ** 20
const MAX_PAGE_VALUES = 2 ** 24
/** A header is first looked for in a few bytes. It is longer only if it holds long statistics. */
const HEADER_BYTES = [2 ** 8, 2 ** 14, 2 ** 22]

export interface Page {
  /** The number of values, nulls included. */
  length: number
  repetitions?: Uint8Array
  /** It is absent if no value is null. */
  definitions?: Uint8Array
  /** The values that are not null or, if there are `indices`, the dictionary. */
  values: ArrayLike<unknown>
  indices?: Uint32Array
}

/**
 * Yields the data pages of a chunk. `path` leads from the root of the schema to the chunk's leaf, and
 * `convert` turns the stored values into those that the caller wants. `decodePlain` may offer a
 * faster way to get those from a page whose values are written out.
 */
export function* readPages(
  file: RandomAccess,
  chunk: Chunk,
  path: SchemaTree[],
  convert: (stored: DecodedArray) => ArrayLike<unknown>,
  decodePlain?: (bytes: Uint8Array, count: number) => ArrayLike<unknown> | undefined,
): Generator<Page> {
  let dictionary: ArrayLike<unknown> = []
  for (let [at, left] = [chunk.start, chunk.values]; left > 0;) {
    const [header, start] = readHeader(file, at, chunk.end)
    at = start + header.compressed_page_size
    const details =
      header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header
    if (!details) continue
    const { num_values: length, encoding } = details
    const isDictionary = header.type === 'DICTIONARY_PAGE'
    // A dictionary's values are written out, so each takes at least a bit.
    const most = isDictionary ? 8 * header.uncompressed_page_size : left
    if (!(length >= 0 && length <= most)) throw new Error('a page claims too many values')
    if (length > MAX_PAGE_VALUES) throw pageTooLarge()
    if (length === 0) continue
    const stored = file.read(start, header.compressed_page_size)
    if (isDictionary) {
      const bytes = decompress(stored, header.uncompressed_page_size, chunk.codec)
      dictionary = convert(decodeValues(bytes, length, 'PLAIN', path))
      continue
    }
    left -= length
    const { body, present, ...levels } = splitPage(stored, header, length, chunk, path)
    if (encoding.endsWith('_DICTIONARY')) {
      const indices = decodeIndices(body, present, dictionary.length)
      yield { length, ...levels, values: dictionary, indices }
    } else {
      const decoded = encoding === 'PLAIN' ? decodePlain?.(body, present) : undefined
      const values = decoded ?? convert(decodeValues(body, present, encoding, path))
      yield { length, ...levels, values }
    }
  }
}

/** The header at `at`, and the offset of the data that follows it. */
function readHeader(file: RandomAccess, at: number, end: number): [PageHeader, number] {
  for (const size of HEADER_BYTES) {
    const bytes = file.read(at, Math.min(size, end - at))
    const measured = measureStruct(bytes)
    if (!measured) continue
    const header = parquetHeader(readerOf(bytes))
    const { compressed_page_size: stored, uncompressed_page_size: unpacked } = header
    if (!(stored >= 0 && unpacked >= 0 && at + measured.length + stored <= end)) {
      throw new Error('a page claims more bytes than its column has')
    }
    if (Math.max(stored, unpacked) > MAX_PAGE_BYTES) throw pageTooLarge()
    return [header, at + measured.length]
  }
  throw new Error('its footer claims more values than the pages hold')
}

function pageTooLarge(): Error {
  const limits = `${MAX_PAGE_BYTES / 2 ** 20} MiB or ${MAX_PAGE_VALUES} values`
  return new ParquetLimit(`a page claims over ${limits}; write it with smaller row groups`)
}

/** Decodes the levels of a data page, and finds the bytes and the number of its other values. */
function splitPage(
  stored: Uint8Array,
  { data_page_header_v2: v2, uncompressed_page_size: size }: PageHeader,
  length: number,
  chunk: Chunk,
  path: SchemaTree[],
): Pick<Page, 'repetitions' | 'definitions'> & { body: Uint8Array; present: number } {
  // Version 1 compresses the levels with the values. Version 2 leaves them out of the compression.
  const bytes = v2 ? stored : decompress(stored, size, chunk.codec)
  const reader = readerOf(bytes)
  const defined = getMaxDefinitionLevel(path)
  const repetitions = readLevels(
    reader,
    length,
    getMaxRepetitionLevel(path),
    v2?.repetition_levels_byte_length,
  )
  const definitions = readLevels(
    reader,
    length,
    defined,
    v2?.definition_levels_byte_length,
    defined,
  )
  let present = length
  if (definitions) for (let i = 0; i < length; i++) if (definitions[i] !== defined) present--
  let body = bytes.subarray(reader.offset)
  if (v2?.is_compressed) body = decompress(body, size - reader.offset, chunk.codec)
  return { repetitions, definitions: present < length ? definitions : undefined, body, present }
}

/**
 * Reads `count` levels that go up to `max`. Only version 2 gives their `byteLength` beforehand. The
 * result is `undefined` if the column has no such levels, or if they are one run of the `usual` one.
 */
function readLevels(
  reader: DataReader,
  count: number,
  max: number,
  byteLength: number | undefined,
  usual?: number,
): Uint8Array | undefined {
  const { view } = reader
  byteLength ??= max > 0 ? view.getUint32((reader.offset += 4) - 4, true) : 0
  const start = reader.offset
  reader.offset += byteLength
  if (max === 0) return undefined
  // A run is written as twice its length, and then its value.
  const run = { view, offset: start }
  if (readVarInt(run) === 2 * count && view.getUint8(run.offset) === usual) return undefined
  const levels = new Uint8Array(count)
  readRleBitPackedHybrid({ view, offset: start }, 32 - Math.clz32(max), levels, byteLength)
  return levels
}

function decodeIndices(bytes: Uint8Array, count: number, dictionarySize: number): Uint32Array {
  const indices = new Uint32Array(count)
  // The first byte is the width of an index in bits.
  if (count > 0 && bytes[0] > 0) {
    readRleBitPackedHybrid(readerOf(bytes.subarray(1)), bytes[0], indices, bytes.length - 1)
  }
  for (let i = 0; i < count; i++) {
    if (indices[i] >= dictionarySize) throw new Error('a value is not in its dictionary')
  }
  return indices
}

function decodeValues(
  bytes: Uint8Array,
  count: number,
  encoding: DataPageHeader['encoding'],
  path: SchemaTree[],
): DecodedArray {
  if (count === 0) return []
  const { element } = path.at(-1)!
  // hyparquet makes views of the buffer, which may reach past the page without an error.
  const width = { INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, BYTE_ARRAY: 4 }[element.type as string]
  if (encoding === 'PLAIN' && count * (width ?? 1 / 8) > bytes.length) {
    throw new Error('a page claims more values than it holds')
  }
  // With only the root as its path, hyparquet expects no levels before the values.
  const decoder = { type: element.type, element, schemaPath: [path[0]] } as ColumnDecoder
  return readDataPage(bytes, { num_values: count, encoding } as DataPageHeader, decoder).dataPage
}

function readerOf(bytes: Uint8Array): DataReader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 }
}
