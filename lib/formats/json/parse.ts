// Parses JSON text, and words the fault if it is not JSON.

import { show } from '../../errors.js'
import type { Fault } from '../fault.js'

export type JsonObject = Record<string, unknown>

/** A string, which is left alone, or one of the words that Python writes for special numbers. */
const STRING_OR_SPECIAL = /"[^"\\]*(?:\\.[^"\\]*)*"|\b(?:NaN|Infinity)\b/gs
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/gs
/** The JSON that stands in for each of those words. A number that overflows is read as infinite. */
const SPECIAL_NUMBERS: Partial<Record<string, string>> = { NaN: 'null', Infinity: '1e999' }

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/**
 * The value of a text, or `undefined` if it is not JSON. `NaN` is accepted, and read as `null`. With
 * `keepDigits`, an integer that a double would round, such as a long id, is read as text.
 */
export function parseJson(text: string, keepDigits = false): unknown {
  try {
    return JSON.parse(withoutSpecialNumbers(keepDigits ? quoteLongIntegers(text) : text))
  } catch {
    return undefined
  }
}

/** Rewrites the integers that a double would round as text. */
export function quoteLongIntegers(text: string): string {
  if (!/[:,[]\s*-?\d{16}/.test(text)) return text
  const isRounded = (token: string): boolean =>
    /^-?[1-9]\d*$/.test(token) && !Number.isSafeInteger(Number(token))
  return text.replace(STRING_OR_NUMBER, (token) => (isRounded(token) ? `"${token}"` : token))
}

/** Rewrites `NaN` and `Infinity`, which `JSON.parse` refuses. */
export function withoutSpecialNumbers(text: string): string {
  if (!text.includes('NaN') && !text.includes('Infinity')) return text
  return text.replace(STRING_OR_SPECIAL, (token) => SPECIAL_NUMBERS[token] ?? token)
}

export function notJson(text: string): Fault {
  const value = text.trim()
  const problem = `${show(value)} is not valid JSON${encodingAdvice(text)}`
  return { code: 'UDC_MALFORMED_INPUT', problem, value }
}

/** In Shift JIS, GBK and Big5, half a character may be the byte of a backslash, which breaks JSON. */
export function encodingAdvice(text: string): string {
  if (!/\ufffd.?\\/s.test(text)) return ''
  return '; it is not UTF-8, so name its encoding, such as shift_jis, with the option encoding (--encoding)'
}
