/** The windows in snapshot format 1. This format is released, so it must never change. */

import { writeCells } from '../../../sketches/cell-code.js'
import { readGridCells, readOffsets, type Codec } from './codec-parts.js'

export const format1: Codec = {
  write({ ladder: { table }, counts }, out) {
    for (const counter of counts.counters) counter.write(out)
    table.sample.write(out, (slot) => {
      for (const offset of table.offsetsOf(slot)) out.f64(offset)
      for (const word of table.latticeBitsOf(slot)) out.u32(word)
      out.u8(table.gridCells.bitsOf(slot))
      out.u32(table.gridCells.sizeOf(slot))
      writeCells(table.gridCells.cellsOf(slot), table.gridCells.bitsOf(slot), out)
    })
  },

  read({ ladder, counts }, input) {
    const { table } = ladder
    for (const counter of counts.counters) counter.read(input)
    table.sample.read(input, (slot) => {
      table.prepare(slot)
      readOffsets(table, slot, input)
      const latticeBits = table.latticeBitsOf(slot)
      for (let at = 0; at < latticeBits.length; at++) latticeBits[at] = input.u32()
      readGridCells(ladder, slot, input.u8(), input.u32(), input)
    })
    ladder.lowerTo(ladder.rung, table.sample.threshold)
  },
}
