// Reads lines of JSON that match a template. It takes only lines that `Template.scan` in
// formats/json/template.ts reads in the same way, and stops at any other.

import { noteNumber, readPoints } from './decimal'
import { BYTES_READ, ENDS, POINTS, TEXT } from './memory'
import { atMost, CR, LF, matches, MINUS, QUOTE, SPACE } from './text'

/**
 * A template is a list of steps. Each has up to 16 bytes of fixed text, and then two 32-bit integers:
 * the length of that text, and what follows it. That is the axis of a coordinate, `OTHER_VALUE`, or
 * anything less for more fixed text.
 */
const STEP_BYTES = 24
const OTHER_VALUE = -1
export const MAX_STEPS = 256
export const STEPS = memory.data(MAX_STEPS * STEP_BYTES, 16)

const BACKSLASH: u8 = 92
const POINT: u8 = 46
const ZERO: u8 = 48
const NINE: u8 = 57
/** The first four letters of each word of JSON, as one integer. */
const NULL = 0x6c6c756e
const TRUE = 0x65757274
const FALS = 0x736c6166

export function scanTemplate(length: i32, stepCount: i32): i32 {
  const end = TEXT + length
  const stepsEnd = STEPS + STEP_BYTES * stepCount
  // This stops every search.
  store<u8>(end, LF)
  let lines = 0
  for (let line = TEXT; lines < length / 4; lines++) {
    // With the line feed found first, the processor can start on the next line before this one is done.
    const feed = findLineFeed(line)
    if (feed == end) break
    let at = line
    for (let step = STEPS; at != 0 && step < stepsEnd; step += STEP_BYTES) {
      at = skipFixedText(at, step)
      const next = load<i32>(step, 20)
      if (at == 0 || next < OTHER_VALUE) continue
      at = next == OTHER_VALUE ? skipValue(at) : noteCoordinate(at, POINTS + 16 * lines, next)
    }
    if (at != feed && !(at + 1 == feed && load<u8>(at) == CR)) break
    line = feed + 1
    store<u16>(ENDS + 2 * lines, line - TEXT)
  }
  const count = readPoints(lines, POINT)
  store<i32>(BYTES_READ, count == 0 ? 0 : load<u16>(ENDS + 2 * (count - 1)))
  return count
}

function findLineFeed(at: usize): usize {
  let mask: u64
  while ((mask = matches(at, i8x16.splat(LF))) == 0) at += 64
  return at + usize(ctz(mask))
}

/** This and the functions below return the address after what they have read, or 0. */
function skipFixedText(at: usize, step: usize): usize {
  const length = load<u32>(step, 16)
  const equalBytes = ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(step))))
  if (u32(equalBytes) < length) return 0
  return at + length
}

/** It passes over all that a number may have, and leaves the rest of the checking to `readPoints`. */
function noteCoordinate(at: usize, point: usize, axis: i32): usize {
  if (hasLeadingZero(at + usize(load<u8>(at) == MINUS))) return 0
  const end = skipRange(at, MINUS, NINE)
  noteNumber(point, axis, at, end)
  return end
}

function skipValue(at: usize): usize {
  if (load<u8>(at) == QUOTE) return skipString(at + 1)
  const word = load<i32>(at)
  if (word == NULL || word == TRUE) return at + 4
  if (word == FALS) return load<u8>(at, 4) == 0x65 ? at + 5 : 0
  at += usize(load<u8>(at) == MINUS)
  const point = skipRange(at, ZERO, NINE)
  if (point == at || hasLeadingZero(at)) return 0
  if (load<u8>(point) != POINT) return point
  const end = skipRange(point + 1, ZERO, NINE)
  return end == point + 1 ? 0 : end
}

/** It declines a string with an escape. */
function skipString(at: usize): usize {
  let mask: i32
  do {
    const bytes = v128.load(at)
    const isSpecial = v128.or(
      i8x16.eq(bytes, i8x16.splat(QUOTE)),
      i8x16.eq(bytes, i8x16.splat(BACKSLASH)),
    )
    mask = i8x16.bitmask(v128.or(isSpecial, atMost(bytes, i8x16.splat(SPACE - 1))))
    at += 16
  } while (mask == 0)
  const stop = at - 16 + ctz(mask)
  return load<u8>(stop) == QUOTE ? stop + 1 : 0
}

/** Passes over the bytes from `first` to `last`. */
function skipRange(at: usize, first: u8, last: u8): usize {
  let mask: i32
  do {
    const inRange = atMost(i8x16.sub(v128.load(at), i8x16.splat(first)), i8x16.splat(last - first))
    mask = i8x16.bitmask(inRange) ^ 0xffff
    at += 16
  } while (mask == 0)
  return at - 16 + ctz(mask)
}

/** JSON allows no digit after a leading zero. The mask tests for a 0 and a digit in one step. */
function hasLeadingZero(at: usize): bool {
  return (load<u16>(at) & 0xf0ff) == 0x3030
}
