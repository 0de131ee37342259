/** What a codec of the windowed state must do, and the steps that the formats have in common. */

import type { ByteReader, ByteWriter } from '../../../collections/bytes.js'
import { codeBytes, readCells } from '../../../sketches/cell-code.js'
import type { Ladder } from './ladder.js'
import type { WindowTable } from './window-table.js'
import type { WindowedParts } from './windowed.js'

export interface Codec {
  write(parts: WindowedParts, out: ByteWriter): void
  /** Fills an empty state. */
  read(parts: WindowedParts, input: ByteReader): void
}

export function readOffsets(table: WindowTable, slot: number, input: ByteReader): void {
  table.widenOffsets(slot, input.f64(), input.f64())
  table.widenOffsets(slot, input.f64(), input.f64())
  const inside = table.offsetsOf(slot).every((offset) => offset >= 0 && offset <= 1)
  input.check(inside, 'a point lies outside its cell')
}

/** Reads `size` cells of `bits` bits in the Elias–Fano code, as the last part of a window. */
export function readGridCells(
  ladder: Ladder,
  slot: number,
  bits: number,
  size: number,
  input: ByteReader,
): void {
  checkGrid(ladder, slot, bits, size, input)
  setGridCells(ladder, slot, readCells(size, bits, input), bits, input)
}

/** Refuses a level or a count of cells that a window on this rung cannot have. */
export function checkGrid(
  ladder: Ladder,
  slot: number,
  bits: number,
  size: number,
  input: ByteReader,
): void {
  const { maxWindowBytes } = ladder.rung
  const maxBits = ladder.maxBitsOf(slot)
  // A window leaves a level only if that level's bitmap is over the cap.
  const reachable = bits === maxBits || (bits < maxBits && 2 ** bits > 4 * maxWindowBytes)
  const fits = size > 0 && size <= 2 ** bits && codeBytes(size, bits) <= maxWindowBytes
  input.check(reachable && fits, 'a window has a grid that its options do not allow')
}

/** Completes a window, and refuses it if the state is then over its budget. */
export function setGridCells(
  ladder: Ladder,
  slot: number,
  cells: Int32Array,
  bits: number,
  input: ByteReader,
): void {
  ladder.table.gridCells.replace(slot, cells, bits)
  ladder.update(slot)
  const fits = ladder.byteCost <= ladder.table.layout.sampleBytes
  input.check(fits, 'it holds more than its options allow')
}
