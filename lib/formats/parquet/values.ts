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
  if (logical?.type === 'GEOMETRY' || logical?.type === 'GEOGRAPHY') return (stored) => stored
  if (converted === 'BSON' || converted === 'INTERVAL') return (stored) => stored
  if (logical?.type === 'TIME') {
    return each((ticks) => isoTime(BigInt(ticks), FRACTION_DIGITS[logical.unit]))
  }
  if (logical?.type === 'TIMESTAMP' || converted?.startsWith('TIMESTAMP')) {
    // The older annotation has the unit in its name, and always means UTC.
    const older = {
      unit: converted?.slice('TIMESTAMP_'.length) as 'MILLIS' | 'MICROS',
      isAdjustedToUTC: true,
    }
    const { unit, isAdjustedToUTC } = logical?.type === 'TIMESTAMP' ? logical : older
    const zone = isAdjustedToUTC ? 'Z' : ''
    return each((ticks: bigint) => isoTimestamp(ticks, FRACTION_DIGITS[unit]) + zone)
  }
  // Old writers do not mark text, and some do not mark geometries. Those have a control character.
  if (type === 'BYTE_ARRAY' && !logical && !converted) {
    return each((bytes: Uint8Array) => (bytes[0] > 1 && isUtf8(bytes) ? textOf(bytes) : bytes))
  }
  if (type !== 'INT64' || converted === 'DECIMAL') return (stored) => convert(stored, decoder)
  const isUnsigned = converted === 'UINT_64' || (logical?.type === 'INTEGER' && !logical.isSigned)
  return each((value: bigint) => withoutBigInt(isUnsigned ? BigInt.asUintN(64, value) : value))
}

function each(change: (value: never) => unknown): Converter {
  return (stored) => {
    const values = new Array(stored.length)
    for (let i = 0; i < values.length; i++) values[i] = change(stored[i] as never)
    return values
  }
}

export const PARSERS: ParquetParsers = {
  ...DEFAULT_PARSERS,
  dateFromDays: isoDate,
  jsonFromBytes: textOf,
  // This serves the old type INT96. Other timestamps never reach hyparquet's conversion.
  timestampFromNanoseconds: (ticks) => `${isoTimestamp(ticks, FRACTION_DIGITS.NANOS)}Z`,
}

function decoderOf(schemaPath: SchemaTree[]): ColumnDecoder {
  let { element } = schemaPath.at(-1)!
  const logical = element.logical_type
  // hyparquet knows these two types only by their older annotation, which a writer may leave out.
  if (logical?.type === 'DATE') element = { ...element, converted_type: 'DATE' }
  if (logical?.type === 'DECIMAL') {
    element = { ...element, converted_type: 'DECIMAL', scale: logical.scale }
  }
  return { element, parsers: PARSERS, schemaPath } as ColumnDecoder
}

function textOf(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString()
}

function withoutBigInt(value: bigint): number | string {
  const number = Number(value)
  return Number.isSafeInteger(number) ? number : String(value)
}
