/** Finds the key and the time of a record among its fields. */

import { show, UdcError } from '../../errors.js'
import { batchLength, isBatch, pointAt, type Point, type PointBatch } from '../../points.js'

/** The values of a field: one for a point, and one for each point of a batch. */
export function valuesOf(input: Point | PointBatch, option: string, field: string): unknown[] {
  if (!isBatch(input)) return [valueOf(input, field)]
  const length = Math.floor(batchLength(input))
  if (!input.kept && length > 0) {
    const message = `${option} is ${show(field)}, but the batch has only coordinates: ${keepAdvice(field)}`
    throw new UdcError('UDC_INVALID_OPTION', message, { option, value: field })
  }
  const column = input.kept?.get(field)
  if (column?.length === length) return column
  return Array.from({ length }, (_, i) => valueOf(pointAt(input, i), field))
}

export function keepAdvice(field: string): string {
  return `have the parser keep the column, as in parse({ keep: [${JSON.stringify(field)}] })`
}

/** A name matches exactly, as a dotted path or in any case, as it does in a file. */
function valueOf(record: unknown, name: string): unknown {
  if (typeof record !== 'object' || record === null) return undefined
  // Every object inherits such names as `constructor`, which are not fields of the record.
  const isField = name in Object.prototype ? Object.hasOwn(record, name) : name in record
  if (isField) return Reflect.get(record, name)
  const dot = name.indexOf('.')
  if (dot > 0) return valueOf(valueOf(record, name.slice(0, dot)), name.slice(dot + 1))
  const match = Object.keys(record).find((other) => other.toLowerCase() === name.toLowerCase())
  return match === undefined ? undefined : Reflect.get(record, match)
}

/** A value as the text that names its group, or undefined if it is missing. */
export function keyOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value
  if (value === undefined || value === null || Number.isNaN(value)) return undefined
  if (typeof value !== 'object') return String(value)
  if (value instanceof Uint8Array) return textOfBytes(value)
  if (value instanceof Date) return value.toJSON() ?? undefined
  return JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part))
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

/** Bytes that are not text are written in hexadecimal, since decoding would make them collide. */
function textOfBytes(bytes: Uint8Array): string {
  try {
    if (bytes.every((byte) => byte >= 0x20)) return utf8.decode(bytes)
  } catch {
    // They are not UTF-8.
  }
  return `0x${Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')}`
}
