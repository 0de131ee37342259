/** The table of windows in snapshot format 1. This format is released, so it must never change. */

import type { ByteReader, ByteWriter } from '../../../collections/bytes.js'
import type { WindowTable } from './window-table.js'

export const format1 = {
  write(table: WindowTable, out: ByteWriter): void {
    table.sample.write(out, (slot) => {
      for (const offset of table.offsetsOf(slot)) out.f64(offset)
      for (const word of table.latticeBitsOf(slot)) out.u32(word)
      table.gridCells.write(slot, out)
    })
  },

  read(table: WindowTable, input: ByteReader): void {
    table.sample.read(input, (slot) => {
      table.clear(slot)
      table.widenOffsets(slot, input.f64(), input.f64())
      table.widenOffsets(slot, input.f64(), input.f64())
      const inside = table.offsetsOf(slot).every((offset) => offset >= 0 && offset <= 1)
      input.check(inside, 'a point lies outside its cell')
      const latticeBits = table.latticeBitsOf(slot)
      for (let at = 0; at < latticeBits.length; at++) latticeBits[at] = input.u32()
      table.gridCells.read(slot, input)
      table.updateCost(slot)
    })
  },
}
