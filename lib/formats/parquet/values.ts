// Turns the values that Parquet stores into those that the rest of the package works with: numbers,
// booleans, text, and bytes. Times become ISO 8601 text, and integers that a double cannot hold
// become decimal text, so that neither loses a digit.

import { isUtf8 } from 'node:buffer'
import type { DecodedArray, ParquetParsers, SchemaTree } from 'hyparquet'
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js'
import type { ColumnDecoder } from 'hyparquet/src/types.js'
import { isoDate, isoTime, isoTimestamp } from '../times.js'

type Converter = (stored: DecodedArray) => ArrayLike<unknown>

const FRACTION_DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 }

/** Whether the values of a leaf are numbers, and not times that are stored as numbers. */
export function holdsNumbers({ element }: SchemaTree): boolean {
  const meaning = `${element.logical_type?.type} ${element.converted_type}`
  if (/DECIMAL|FLOAT16/.test(meaning)) return true
  return /^(?:INT32|INT64|FLOAT|DOUBLE)$/.test(element.type ?? '') && !/TIME|DATE/.test(meaning)
}

/** For a leaf that `holdsNumbers`, converts its values to doubles. */
export function toNumbers(path: SchemaTree[]): (stored: DecodedArray) => Float64Array {
  const decoder = decoderOf(path)
  return (stored) => {
    const values = convert(stored, decoder)
    if (values instanceof Float64Array) return values
    const numbers = new Float64Array(values.length)
    for (let i = 0; i < values.length; i++) numbers[i] = Number(values[i])
    return numbers
  }
}

/** Converts the values of any leaf. */
export function toValues(path: SchemaTree[]): Converter {
  const decoder = decoderOf(path)
  const { type, logical_type: logical, converted_type: converted } = decoder.element
  const each =
    (change: (value: never) => unknown): Converter =>
    (stored) =>
      Array.from(stored as never[], change)
  if (logical?.type === 'GEOMETRY' || logical?.type === 'GEOGRAPHY') return (stored) => stored
  if (converted === 'BSON' || converted === 'INTERVAL') return (stored) => stored
  if (logical?.type === 'TIME') {
    return each((ticks) => isoTime(BigInt(ticks), FRACTION_DIGITS[logical.unit]))
  }
  // Old writers do not mark text, and some do not mark geometries. Those have a control character.
  if (type === 'BYTE_ARRAY' && !logical && !converted) {
    return each((bytes: Uint8Array) => (bytes[0] > 1 && isUtf8(bytes) ? textOf(bytes) : bytes))
  }
  if (type !== 'INT64') return (stored) => convert(stored, decoder)
  return (stored) => Array.from(convert(stored, decoder) as unknown[], withoutBigInt)
}

export const PARSERS: ParquetParsers = { ...DEFAULT_PARSERS, dateFromDays: isoDate }

function decoderOf(schemaPath: SchemaTree[]): ColumnDecoder {
  let { element } = schemaPath.at(-1)!
  const logical = element.logical_type
  // hyparquet knows these two types only by their older annotation, which a writer may leave out.
  if (logical?.type === 'DATE') element = { ...element, converted_type: 'DATE' }
  if (logical?.type === 'DECIMAL') {
    element = { ...element, converted_type: 'DECIMAL', scale: logical.scale }
  }
  const zone = logical?.type === 'TIMESTAMP' && !logical.isAdjustedToUTC ? '' : 'Z'
  const parsers: ParquetParsers = {
    ...PARSERS,
    timestampFromMilliseconds: (ticks) => isoTimestamp(ticks, 3) + zone,
    timestampFromMicroseconds: (ticks) => isoTimestamp(ticks, 6) + zone,
    timestampFromNanoseconds: (ticks) => isoTimestamp(ticks, 9) + zone,
    jsonFromBytes: textOf,
  }
  return { element, parsers, schemaPath } as ColumnDecoder
}

function textOf(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString()
}

function withoutBigInt(value: unknown): unknown {
  if (typeof value !== 'bigint') return value
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
}
