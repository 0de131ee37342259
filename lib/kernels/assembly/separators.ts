// Finds the delimiters and line feeds that end the fields of delimited text, 64 bytes at a time. The
// method is that of Langdale and Lemire ("Parsing gigabytes of JSON per second", 2019): each kind of
// byte gives a mask, and arithmetic on the masks tells which bytes are inside quotes.

import { ENDS, TEXT } from './memory'
import { atMost, CR, joinMasks, LF, matches, QUOTE } from './text'

/** How many of the separators that were found are line feeds. */
export let lineFeeds = 0
/** Whether any field is quoted or followed by a carriage return. */
export let needsTrimming = false

/**
 * Lists the separators' offsets in `ENDS`, and returns how many there are. It stops before anything
 * unusual: a control character, a lone carriage return, a quote that is not at the edge of a field,
 * or a line that ends within quotes.
 */
export function findSeparators(length: i32, delimiter: i32, quoting: bool): i32 {
  const delimiters = i8x16.splat(i8(delimiter))
  const feeds = i8x16.splat(LF)
  const quotes = i8x16.splat(QUOTE)
  const returns = i8x16.splat(CR)
  let out = ENDS
  let feedCount = 0
  let trims = false
  /** All ones if the last 64 bytes ended within quotes. */
  let wasQuoted: u64 = 0
  // The text begins as if after a line feed.
  store<u8>(TEXT - 1, LF)
  for (let offset = 0; offset < length; offset += 64) {
    const at = TEXT + offset
    const feedBits = matches(at, feeds)
    const delimiterBits = matches(at, delimiters)
    let separators = feedBits | delimiterBits
    let faults: u64 = length - offset < 64 ? u64(-1) << (length - offset) : 0
    const others = quotesAndControls(at, quotes, returns) & ~separators
    if ((others | wasQuoted) != 0) {
      trims = true
      const quoteBits = matches(at, quotes)
      const returnBits = matches(at, returns)
      faults |= others & ~quoteBits & ~(returnBits & matches(at + 1, feeds))
      if (quoting && (quoteBits | wasQuoted) != 0) {
        const quoted = prefixXor(quoteBits) ^ wasQuoted
        const edges = separators | quoteBits
        const before = (edges << 1) | u64(isEdge(load<u8>(at - 1), delimiter))
        const next = load<u8>(at, 64)
        const after =
          ((edges | returnBits) >> 1) | (u64(isEdge(next, delimiter) || next == CR) << 63)
        faults |= (quoteBits & ((quoted & ~before) | (~quoted & ~after))) | (quoted & feedBits)
        if (delimiter <= i32(CR)) faults |= quoted & delimiterBits
        separators &= ~quoted
        wasQuoted = u64(i64(quoted) >> 63)
      }
    }
    // This keeps the bits below the first fault, which are all of them if there is none.
    separators &= ~faults & (faults - 1)
    feedCount += i32(popcnt(separators & feedBits))
    out = listBits(separators, offset, out)
    if (faults != 0) break
  }
  lineFeeds = feedCount
  needsTrimming = trims
  return i32(out - ENDS) >> 1
}

function quotesAndControls(at: usize, quotes: v128, returns: v128): u64 {
  return joinMasks(
    isQuoteOrControl(v128.load(at), quotes, returns),
    isQuoteOrControl(v128.load(at, 16), quotes, returns),
    isQuoteOrControl(v128.load(at, 32), quotes, returns),
    isQuoteOrControl(v128.load(at, 48), quotes, returns),
  )
}

function isQuoteOrControl(bytes: v128, quotes: v128, returns: v128): v128 {
  return v128.or(i8x16.eq(bytes, quotes), atMost(bytes, returns))
}

/** Whether a quote may stand beside this byte. Two quotes in a row stand for one in the text. */
function isEdge(byte: u8, delimiter: i32): bool {
  return i32(byte) == delimiter || byte == LF || byte == QUOTE
}

/** Sets the bits from each odd one that is set up to, but not including, the next. */
function prefixXor(bits: u64): u64 {
  bits ^= bits << 1
  bits ^= bits << 2
  bits ^= bits << 4
  bits ^= bits << 8
  bits ^= bits << 16
  return bits ^ (bits << 32)
}

/** Writes the positions of the bits, plus `offset`, and returns where the list then ends. */
function listBits(bits: u64, offset: i32, out: usize): usize {
  const end = out + 2 * usize(popcnt(bits))
  // Writing eight whether or not there are so many avoids a branch that is hard to predict.
  do {
    bits = listTwo(listTwo(bits, offset, out), offset, out + 4)
    bits = listTwo(listTwo(bits, offset, out + 8), offset, out + 12)
    out += 16
  } while (bits != 0)
  return end
}

function listTwo(bits: u64, offset: i32, out: usize): u64 {
  store<u16>(out, offset + i32(ctz(bits)))
  bits &= bits - 1
  store<u16>(out, offset + i32(ctz(bits)), 2)
  return bits & (bits - 1)
}
