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
import { withCapacity } from '../collections/growable.js'

/** Finds the length of a set's code without sorting the set. */
export class QuadtreeMeter {
  /** One bit for each node of the level in hand. All are 0 between levels. */
  private seen = new Int32Array(0)

  /** It overwrites `cells`, with the nodes of each level in turn. */
  bytesOf(cells: Int32Array, bits: number): number {
    const seen = (this.seen = withCapacity(this.seen, 1 + ((1 << bits) >>> 7)))
    let total = 0
    for (let count = cells.length; bits > 0; bits -= 2) {
      let parents = 0
      for (let k = 0; k < count; k++) {
        // Every parent is written and only a new one is kept, which avoids a random branch.
        const parent = cells[k] >>> 2
        cells[parents] = parent
        parents += ~(seen[parent >>> 5] >>> parent) & 1
        seen[parent >>> 5] |= 1 << parent
      }
      for (let k = 0; k < parents; k++) seen[cells[k] >>> 5] = 0
      total += parents
      count = parents
    }
    return (total + 1) >>> 1
  }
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
