/**
 * A set of cells as bytes, in the code of Elias (1974) and Fano (1971), or as a bitmap if that is
 * no larger. The code splits each number into a high part and `lowBits` low bits. Going through the
 * cells in ascending order, it writes a 0 for each step up in the high part, then a 1, and then the
 * low bits. That takes about 2 + log₂(range / count) bits for each cell.
 *
 * The length depends only on how many cells there are and never on which, so it cannot fall as a
 * set grows. The sample of windows relies on that.
 */

import type { ByteReader, ByteWriter } from '../collections/bytes.js'

/** The length of the code of `count` cells whose numbers have `bits` bits. */
export function codeBytes(count: number, bits: number): number {
  const low = lowBits(count, bits)
  return (Math.min(count * (low + 1) + (1 << (bits - low)), 1 << bits) + 7) >>> 3
}

/** It leaves between one and two values of the high part for each cell. */
function lowBits(count: number, bits: number): number {
  return Math.max(0, bits - 32 + Math.clz32(count))
}

function isBitmap(count: number, bits: number): boolean {
  return 8 * codeBytes(count, bits) >= 1 << bits
}

/** The cells must be in ascending order. */
export function writeCells(cells: Int32Array, bits: number, out: ByteWriter): void {
  const code = new Uint8Array(codeBytes(cells.length, bits))
  const setBit = (at: number): number => (code[at >>> 3] |= 1 << (at & 7))
  if (isBitmap(cells.length, bits)) {
    cells.forEach(setBit)
  } else {
    const low = lowBits(cells.length, bits)
    cells.forEach((cell, k) => {
      const at = (cell >>> low) + k * (low + 1)
      setBit(at)
      // The low bits fill the rest of this byte, and then whole bytes.
      const rest = cell & ((1 << low) - 1)
      code[(at + 1) >>> 3] |= rest << ((at + 1) & 7)
      for (let bit = 8 - ((at + 1) & 7); bit < low; bit += 8) {
        code[(at + 1 + bit) >>> 3] = rest >>> bit
      }
    })
  }
  out.bytes(code)
}

export function readCells(count: number, bits: number, input: ByteReader): Int32Array {
  const code = input.bytes(codeBytes(count, bits))
  const bitAt = (at: number): number => (code[at >>> 3] >>> (at & 7)) & 1
  const bitmap = isBitmap(count, bits)
  const low = bitmap ? 0 : lowBits(count, bits)
  const cells = new Int32Array(count)
  for (let k = 0, at = 0; k < count; k++, at++) {
    while (at < 8 * code.length && !bitAt(at)) at++
    let cell = bitmap ? at : (at - k * (low + 1)) * (1 << low)
    for (let bit = 0; bit < low; bit++) cell += bitAt(++at) << bit
    const valid = at < 8 * code.length && cell < 1 << bits && (k === 0 || cell > cells[k - 1])
    input.check(valid, 'a list of cells is malformed')
    cells[k] = cell
  }
  return cells
}
