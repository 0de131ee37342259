// Reads the two coordinates of each row of delimited text, and passes over its other fields. It takes
// only rows that `scanPlain` in formats/csv/scanner.ts reads in the same way, and stops at any other.
// It works in passes, because the processor runs short loops whose turns are independent far faster.

import { noteNumber, readPoints } from './decimal'
import { BYTES_READ, ENDS, POINTS, TEXT } from './memory'
import { findSeparators, lineFeeds, needsTrimming } from './separators'
import { CR, LF, QUOTE } from './text'

/** `x` and `y` are the indices of two fields. A space may be the delimiter only if there is no other. */
export function scanTable(
  length: i32,
  width: i32,
  x: i32,
  y: i32,
  delimiter: i32,
  mark: i32,
  quoting: bool,
): i32 {
  const separators = findSeparators(length, delimiter, quoting)
  // Rows that are too short to hold a point could outnumber the room for points.
  const rows = min(countRegularRows(separators, width), length / 4)
  store<i16>(ENDS - 2, -1)
  noteFields(rows, width, x, y)
  for (let k = 0; needsTrimming && k < 2 * rows; k++) trim(POINTS + 8 * k, quoting)
  const count = readPoints(rows, mark)
  store<i32>(BYTES_READ, i32(endOf(width * count - 1) + 1 - TEXT))
  return count
}

/** How many rows at the start have `width` fields each. */
function countRegularRows(separators: i32, width: i32): i32 {
  let rows = 0
  for (let last = width - 1; last < separators && endsRow(last); last += width) rows++
  if (rows == lineFeeds) return rows
  // Two short rows together may have looked like a whole one.
  for (let field = 0; field < rows * width; field++) {
    if (endsRow(field) && (field + 1) % width != 0) return field / width
  }
  return rows
}

/** The address of the separator after a field. Fields are numbered through all the rows. */
function endOf(field: i32): usize {
  return TEXT + load<i16>(ENDS + 2 * field)
}

function endsRow(field: i32): bool {
  return load<u8>(endOf(field)) == LF
}

/** Does what `noteNumber` does, for both coordinates of each row at once. */
function noteFields(rows: i32, width: i32, x: i32, y: i32): void {
  const text = i32(TEXT)
  // A field starts one byte after the separator before it, and ends at its own.
  const toAddresses = i32x4(text + 1, text, text + 1, text)
  let ends = ENDS - 2
  for (let point = POINTS; point < POINTS + 16 * rows; point += 16, ends += 2 * width) {
    const separators = v128.load32_lane(ends + 2 * y, v128.load32_zero(ends + 2 * x), 1)
    v128.store(point, i32x4.add(i32x4.extend_low_i16x8_s(separators), toAddresses))
  }
}

/** Takes a carriage return and quotes off a number that has been noted. */
function trim(note: usize, quoting: bool): void {
  const start = load<u32>(note)
  const end = load<u32>(note, 4)
  const quoted = u32(load<u8>(start) == QUOTE) & u32(quoting)
  noteNumber(note, 0, start + quoted, end - u32(load<u8>(end - 1) == CR) - quoted)
}
