// The ASCII codes that the scanners compare bytes with, and helpers for lines of bytes.

export const TAB = 9
export const LF = 10
export const CR = 13
export const SPACE = 32
export const QUOTE = 34
export const HASH = 35
export const COMMA = 44
export const POINT = 46
export const BACKSLASH = 92

/**
 * Decodes bytes as UTF-8 or, if they are not valid UTF-8, with one character per byte. That is
 * enough for numbers, because digits are the same in every code page.
 */
export function textOf(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('utf8', start, end)
  return text.includes('\ufffd') ? bytes.toString('latin1', start, end) : text
}

/** The position after the LF, CRLF or CR at `at`. */
export function pastLineEnd(bytes: Uint8Array, at: number, end: number): number {
  return bytes[at] === CR && at + 1 < end && bytes[at + 1] === LF ? at + 2 : at + 1
}

/** The position of the next CR or LF, or `end`. */
export function findLineEnd(bytes: Uint8Array, at: number, end: number): number {
  while (at < end && bytes[at] !== LF && bytes[at] !== CR) at++
  return at
}

/** Whether the byte at `at` starts a line ending, so that CRLF counts once. */
export function breaksLine(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === CR || (bytes[at] === LF && bytes[at - 1] !== CR)
}
