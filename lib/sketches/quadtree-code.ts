/**
 * A set of grid cells as a quadtree, written level by level from the root. Each inner node takes 4
 * bits, which say which of its children hold a cell. Cells along a curve or in a cluster share most
 * of their ancestors, so for them this is shorter than the code in cell-code.ts. A new cell never
 * removes a node, so this length cannot fall as a set grows either.
 *
 * Cell numbers are Morton codes with an even number of bits, so a node's parent is its number
 * without the last two bits.
 */

import type { ByteReader, ByteWriter } from '../collections/bytes.js'

/** The length of the code of these cells, which must be in ascending order. */
export function quadtreeBytes(cells: Int32Array, bits: number): number {
  let nodes = cells.length === 0 ? 0 : bits >> 1
  // A cell adds the inner nodes below the level at which it parts from the cell before it.
  for (let k = 1; k < cells.length; k++) nodes += (31 - Math.clz32(cells[k] ^ cells[k - 1])) >> 1
  return (nodes + 1) >> 1
}

/** The cells must be in ascending order, and there must be at least one. */
export function writeQuadtree(cells: Int32Array, bits: number, out: ByteWriter): void {
  let byte = 0
  let nodes = 0
  for (let shift = bits - 2; shift >= 0; shift -= 2) {
    for (let k = 0; k < cells.length; nodes++) {
      const node = cells[k] >>> (shift + 2)
      for (; k < cells.length && cells[k] >>> (shift + 2) === node; k++) {
        byte |= 1 << (((cells[k] >>> shift) & 3) + 4 * (nodes & 1))
      }
      if (nodes & 1) {
        out.u8(byte)
        byte = 0
      }
    }
  }
  if (nodes & 1) out.u8(byte)
}

/** Returns the cells in ascending order. */
export function readQuadtree(bits: number, input: ByteReader): Int32Array {
  let level = Int32Array.of(0)
  let byte = 0
  for (let depth = 0, nodes = 0; 2 * depth < bits; depth++) {
    input.check(level.length <= 2 * input.remaining + 1, 'it claims more than it holds')
    const children = new Int32Array(4 * level.length)
    let count = 0
    for (const node of level) {
      byte = nodes++ & 1 ? byte >>> 4 : input.u8()
      input.check((byte & 15) !== 0, 'a list of cells is malformed')
      for (let child = 0; child < 4; child++) {
        if ((byte >>> child) & 1) children[count++] = 4 * node + child
      }
    }
    level = children.subarray(0, count)
  }
  return level
}
