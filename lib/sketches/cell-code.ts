import type { ByteReader, ByteWriter } from '../collections/bytes.js'

// A set of cells as bytes: a bitmap, or a Rice code of the gaps between the cells' high parts with
// their low bits in the clear (Elias and Fano). The size depends only on how many cells there are,
// never on which, so it cannot fall as the set grows.

/** The size of `count` cells with numbers of `bits` bits. */
export function codeBytes(count: number, bits: number): number {
  const low = lowBits(count, bits)
  return (Math.min(count * (low + 1) + (1 << (bits - low)), 1 << bits) + 7) >>> 3
}

function lowBits(count: number, bits: number): number {
  return Math.max(0, bits - 32 + Math.clz32(count))
}

function isBitmap(count: number, bits: number): boolean {
  return 8 * codeBytes(count, bits) >= 1 << bits
}

/** Takes the cells in ascending order. */
export function writeCells(cells: Int32Array, bits: number, out: ByteWriter): void {
  const code = new Uint8Array(codeBytes(cells.length, bits))
  const set = (at: number): number => (code[at >>> 3] |= 1 << (at & 7))
  if (isBitmap(cells.length, bits)) {
    cells.forEach(set)
  } else {
    const low = lowBits(cells.length, bits)
    cells.forEach((cell, k) => {
      const at = (cell >>> low) + k * (low + 1)
      set(at)
      const rest = cell & ((1 << low) - 1)
      code[(at + 1) >>> 3] |= rest << ((at + 1) & 7)
      for (let bit = 8 - ((at + 1) & 7); bit < low; bit += 8)
        code[(at + 1 + bit) >>> 3] = rest >>> bit
    })
  }
  out.bytes(code)
}

export function readCells(count: number, bits: number, input: ByteReader): Int32Array {
  const code = input.bytes(codeBytes(count, bits))
  const get = (at: number): number => (code[at >>> 3] >>> (at & 7)) & 1
  const bitmap = isBitmap(count, bits)
  const low = bitmap ? 0 : lowBits(count, bits)
  const cells = new Int32Array(count)
  for (let k = 0, at = 0; k < count; k++, at++) {
    while (at < 8 * code.length && !get(at)) at++
    let cell = bitmap ? at : (at - k * (low + 1)) * (1 << low)
    for (let bit = 0; bit < low; bit++) cell += get(++at) << bit
    const sound = at < 8 * code.length && cell < 1 << bits && (k === 0 || cell > cells[k - 1])
    input.check(sound, 'a list of cells is malformed')
    cells[k] = cell
  }
  return cells
}
